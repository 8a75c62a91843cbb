package printout

import (
	"fmt"
	"image"
	"image/draw"

	"github.com/weber/weber/internal/setup/board"
	"github.com/weber/weber/vision"
)

// box is a rectangle in millimetres, with y down.
type box struct{ x, y, w, h float64 }

// Sheet is one thing to print, on as many pages as it takes.
type Sheet struct {
	label, note string
	// width and height are those of the pattern, around which lies a white quiet zone, all in millimetres.
	width, height, quiet float64
	black                []box
	// pitch is the side of a marker's cell or a board's square.
	pitch float64
	id    int
}

// Marker returns the sheet of a marker whose black square has a side of size metres.
func Marker(dictionary string, style vision.MarkerStyle, id int, size float64) (Sheet, error) {
	cells, err := style.MarkerCells(dictionary, id)
	if err != nil {
		return Sheet{}, err
	}
	side := 1000 * size
	s := Sheet{
		label: fmt.Sprintf("%s  id %d  %.4g mm", dictionary, id, side),
		width: side, height: side, quiet: side / float64(cells.Rect.Dx()),
	}
	s.pitch, s.id = side/float64(cells.Rect.Dx()), id
	s.note = fmt.Sprintf("Keep %.0f mm of white around the black square.", s.quiet)
	if style.Inverted {
		// The black margin is part of the pattern.
		n := cells.Rect.Dx()
		framed := image.NewGray(image.Rect(0, 0, n+2, n+2))
		draw.Draw(framed, cells.Rect.Add(image.Pt(1, 1)), cells, image.Point{}, draw.Src)
		cells, side = framed, side+2*s.quiet
		s.width, s.height, s.quiet, s.note = side, side, 0, "The size is the white square's. Keep the black around it."
	}
	s.addCells(cells, 0, 0, side)
	return s, nil
}

// Board returns the sheet of a calibration board, labelled with the flags that describe it.
func Board(b board.Board) (Sheet, error) {
	square, marker := 1000*b.Square, 1000*b.Marker
	s := Sheet{
		label: fmt.Sprintf("--board %s --square %g", b, b.Square), note: "Glue it to something rigid and flat.",
		width: square * float64(b.Columns), height: square * float64(b.Rows), quiet: 0.4 * square, pitch: square,
	}
	for i := range b.Columns * b.Rows {
		if at := image.Pt(i%b.Columns, i/b.Columns); b.Black(at) {
			s.black = append(s.black, box{square * float64(at.X), square * float64(at.Y), square, square})
		}
	}
	if b.Dictionary != "" {
		s.label += fmt.Sprintf(" --marker %g --dictionary %s", b.Marker, b.Dictionary)
	}
	for id, at := range b.MarkerSquares() {
		cells, err := vision.MarkerCells(b.Dictionary, id)
		if err != nil {
			return Sheet{}, err
		}
		s.addCells(cells, square*float64(at.X)+(square-marker)/2, square*float64(at.Y)+(square-marker)/2, marker)
	}
	if s.width > s.height { // stood on end, a wide board leaves the page's short side for the label
		for i, b := range s.black {
			s.black[i] = box{s.height - b.y - b.h, b.x, b.h, b.w}
		}
		s.width, s.height = s.height, s.width
	}
	return s, nil
}

func (s *Sheet) addCells(cells *image.Gray, x, y, side float64) {
	n := cells.Rect.Dx()
	cell := side / float64(n)
	for i := range n * n {
		if column, row := i%n, i/n; cells.GrayAt(column, row).Y == 0 {
			s.black = append(s.black, box{x + cell*float64(column), y + cell*float64(row), cell, cell})
		}
	}
}

// Ghostly reports whether a marker is little more than one white blob in a dark square, as shadows,
// windows and gaps in foliage are: the outline of its white cells is short.
// That picks out the ids that OpenCV finds in plain scenes, such as 17 of the 4x4 dictionaries and 0 of the original one.
func Ghostly(dictionary string, id int) (bool, error) {
	cells, err := vision.MarkerCells(dictionary, id)
	if err != nil {
		return false, err
	}
	n, outline := cells.Rect.Dx(), 0
	for i := range (n - 1) * (n - 1) {
		x, y := i%(n-1), i/(n-1)
		for _, next := range []image.Point{{x + 1, y}, {x, y + 1}} {
			if cells.GrayAt(x, y) != cells.GrayAt(next.X, next.Y) {
				outline++
			}
		}
	}
	return outline <= 2*n+2, nil
}
