package board

import (
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/vision"
)

// charucoGuesses tries both layouts, either way round, and takes the one in which the markers agree best.
func (f *Finder) charucoGuesses(img *image.Gray) ([]guess, error) {
	markers, err := f.detector.Detect(img)
	if err != nil {
		return nil, err
	}
	layouts := []Board{f.layout}
	for _, legacy := range []bool{false, true} {
		b, turned := f.board, f.board
		turned.Columns, turned.Rows = b.Rows, b.Columns
		b.Legacy, turned.Legacy = legacy, legacy
		layouts = append(layouts, b, turned)
	}
	var best []guess
	for _, layout := range layouts {
		if agreed, disputed := layout.corners(markers); len(agreed) > len(best) && disputed <= len(agreed)/5 {
			best, f.layout = agreed, layout
		}
	}
	return best, nil
}

// corners returns the inner corners on whose place both neighbouring markers agree, and counts those on which they do not.
// Each marker speaks only for its own square, so a lens's distortion matters little.
func (b Board) corners(markers []vision.Marker) (agreed []guess, disputed int) {
	squares, ratio := b.MarkerSquares(), b.Marker/b.Square
	claims := map[image.Point][]guess{}
	for _, marker := range markers {
		if marker.ID >= len(squares) {
			continue
		}
		outer := enlarge(marker.Corners, 1/ratio)
		u, v := r2.Sub(outer[1], outer[0]), r2.Sub(outer[3], outer[0])
		side := math.Abs(r2.Cross(u, v)) / max(r2.Norm(u), r2.Norm(v))
		for k, offset := range []image.Point{{0, 0}, {1, 0}, {1, 1}, {0, 1}} {
			corner := squares[marker.ID].Add(offset)
			claims[corner] = append(claims[corner], guess{pixel: outer[k], clear: side})
		}
	}
	for y := 1; y < b.Rows; y++ {
		for x := 1; x < b.Columns; x++ {
			pair := claims[image.Pt(x, y)]
			if len(pair) != 2 {
				continue
			}
			side := min(pair[0].clear, pair[1].clear)
			if !(r2.Norm(r2.Sub(pair[0].pixel, pair[1].pixel)) < 0.5*side) {
				disputed++
				continue
			}
			agreed = append(agreed, guess{
				board: r2.Vec{X: float64(x), Y: float64(y)},
				pixel: r2.Scale(0.5, r2.Add(pair[0].pixel, pair[1].pixel)),
				clear: 0.9 * side * (1 - ratio) / 2,
			})
		}
	}
	return agreed, disputed
}

// enlarge returns the corners of a square that is factor times as large, about the same centre and in the same perspective.
func enlarge(corners [4]r2.Vec, factor float64) (outer [4]r2.Vec) {
	for k, near := range corners {
		far, left, right := corners[(k+2)%4], corners[(k+1)%4], corners[(k+3)%4]
		// The other diagonal cuts this one in the ratio of its ends' depths.
		a := math.Abs(r2.Cross(r2.Sub(right, left), r2.Sub(far, left)))
		c := math.Abs(r2.Cross(r2.Sub(right, left), r2.Sub(near, left)))
		h := r3.Add(r3.Scale(a*(1+factor), r3.Vec{X: near.X, Y: near.Y, Z: 1}), r3.Scale(c*(1-factor), r3.Vec{X: far.X, Y: far.Y, Z: 1}))
		outer[k] = r2.Vec{X: h.X / h.Z, Y: h.Y / h.Z}
	}
	return outer
}
