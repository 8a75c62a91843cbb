package render

import (
	"image"

	"github.com/weber/weber/vision"
)

const (
	inkGrey   = 28
	paperGrey = 228
	// quietCells is the width of the white margin round the black square.
	quietCells = 1.5
	// padCells is how many cells of paper a sheet stores on each side: the margin, and one to interpolate towards.
	padCells = 3
)

// sheet is a printed marker, one grey a cell.
type sheet struct {
	// cells is the black square's side.
	cells int
	greys []float64
}

// prints keeps the sheets of one dictionary.
type prints struct {
	dictionary string
	style      vision.MarkerStyle
	sheets     map[int]*sheet
	blank      *sheet
}

func newPrints(dictionary string, style vision.MarkerStyle) (*prints, error) {
	first, err := style.MarkerCells(dictionary, 0)
	if err != nil {
		return nil, err
	}
	blank := blankSheet(first.Rect.Dx(), style.Inverted)
	return &prints{dictionary: dictionary, style: style, sheets: map[int]*sheet{}, blank: blank}, nil
}

func (p *prints) sheet(id int) *sheet {
	if p.sheets[id] == nil {
		p.sheets[id] = p.blank
		if cells, err := p.style.MarkerCells(p.dictionary, id); err == nil {
			p.sheets[id] = printSheet(cells, p.style.Inverted)
		}
	}
	return p.sheets[id]
}

// SetStyle prints the markers in another style than the usual one.
func (c *Camera) SetStyle(style vision.MarkerStyle) error {
	prints, err := newPrints(c.prints.dictionary, style)
	if err == nil {
		c.prints = prints
	}
	return err
}

func grey(inked bool) float64 {
	if inked {
		return inkGrey
	}
	return paperGrey
}

func blankSheet(cells int, inverted bool) *sheet {
	s := &sheet{cells: cells, greys: make([]float64, (cells+2*padCells)*(cells+2*padCells))}
	for i := range s.greys {
		s.greys[i] = grey(inverted)
	}
	return s
}

func printSheet(cells *image.Gray, inverted bool) *sheet {
	s := blankSheet(cells.Rect.Dx(), inverted)
	for y := range s.cells {
		for x := range s.cells {
			s.greys[(y+padCells)*(s.cells+2*padCells)+x+padCells] = grey(cells.GrayAt(x, y).Y < 128)
		}
	}
	return s
}

// reach is the distance in cells from the sheet's centre to its edges.
func (s *sheet) reach() float64 { return float64(s.cells)/2 + quietCells }
