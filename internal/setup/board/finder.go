package board

import (
	"fmt"
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/internal/setup/lensfit"
	"github.com/weber/weber/vision"
)

// Finder finds one board in pictures.
type Finder struct {
	board    Board
	detector *vision.Detector
	// layout is the ChArUco layout that was last recognised.
	layout Board
}

// NewFinder returns a finder, which must be closed.
func NewFinder(b Board) (*Finder, error) {
	f := &Finder{board: b, layout: b}
	var err error
	if b.Dictionary != "" {
		f.detector, err = vision.NewDetector(b.Dictionary)
	}
	return f, err
}

// Close frees the detector.
func (f *Finder) Close() {
	if f.detector != nil {
		f.detector.Close()
	}
}

// Layout returns the board as it was last seen, which may be in the legacy layout, or have its sides swapped.
func (f *Finder) Layout() Board { return f.layout }

// guess is a corner before refinement, and the distance in pixels to the nearest other edge.
type guess struct {
	board, pixel r2.Vec
	clear        float64
}

// Find returns the board's inner corners in row order, or an empty view if they are too few to give a pose.
func (f *Finder) Find(img *image.Gray) (view lensfit.View, err error) {
	var guesses []guess
	if f.detector == nil {
		guesses, err = chessboardGuesses(img, f.board.Columns-1, f.board.Rows-1)
	} else {
		guesses, err = f.charucoGuesses(img)
	}
	largest := max(7, max(img.Rect.Dx(), img.Rect.Dy())/120)
	for _, g := range guesses {
		if px, ok := vision.RefineCorner(img, g.pixel, min(max(int(g.clear), 2), largest)); ok {
			view.Board, view.Pixels = append(view.Board, g.board), append(view.Pixels, px)
		}
	}
	if len(view.Board) < lensfit.MinCorners || !spread(view.Board) {
		return lensfit.View{}, err
	}
	return view, err
}

// spread reports whether at least two points lie off every line, as a homography needs.
func spread(points []r2.Vec) bool {
	// A line that holds all points but one holds two of the first three.
	for i := range 3 {
		a, b, off := points[i], points[(i+1)%3], 0
		for _, p := range points {
			if r2.Cross(r2.Sub(b, a), r2.Sub(p, a)) != 0 {
				off++
			}
		}
		if off < 2 {
			return false
		}
	}
	return true
}

func chessboardGuesses(img *image.Gray, columns, rows int) (guesses []guess, err error) {
	corners, err := vision.FindChessboard(img, columns, rows)
	for i, px := range corners {
		x, y := i%columns, i/columns
		along, across := i+1, i+columns
		if x == columns-1 {
			along = i - 1
		}
		if y == rows-1 {
			across = i - columns
		}
		u, v := r2.Sub(corners[along], px), r2.Sub(corners[across], px)
		height := math.Abs(r2.Cross(u, v)) / max(r2.Norm(u), r2.Norm(v))
		guesses = append(guesses, guess{r2.Vec{X: float64(x + 1), Y: float64(y + 1)}, px, 0.35 * height})
	}
	return guesses, err
}

// Hint says why a picture in which Find saw nothing may have been described wrongly.
func (f *Finder) Hint(img *image.Gray) string {
	b := f.board
	if f.detector != nil {
		if markers, err := f.detector.Detect(img); err == nil && len(markers) > 3 {
			return fmt.Sprintf("%d markers were seen, but not where %s puts them; count the squares again, and check --marker against --square", len(markers), b)
		}
		return "hardly a marker of " + b.Dictionary + " was seen; check --dictionary, and that the image is sharp and not mirrored"
	}
	if corners, err := vision.FindChessboard(img, b.Columns-2, b.Rows-2); err == nil && corners != nil {
		return fmt.Sprintf("a chessboard is counted by its inner corners, not its squares: try --board chessboard:%dx%d", b.Columns-2, b.Rows-2)
	}
	return "count the inner corners again, and keep the whole board in view, sharp and with a white margin"
}
