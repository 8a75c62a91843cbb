package printout

import (
	"fmt"
	"math"
	"strings"
)

// Lengths on the page, in millimetres.
const (
	// margin is what printers may leave blank, with room for the cut marks.
	margin = 10
	// footer holds the label and the ruler.
	footer = 24
	// overlap is printed beyond a tile's right and lower edges, to lie under the next tile.
	overlap = 6
)

// Paper is a page's size in millimetres.
type Paper struct{ Width, Height float64 }

// ParsePaper reads a4, letter or a3.
func ParsePaper(name string) (Paper, error) {
	paper, ok := map[string]Paper{"a4": {210, 297}, "letter": {215.9, 279.4}, "a3": {297, 420}}[strings.ToLower(name)]
	if !ok {
		return paper, fmt.Errorf("--paper %q: use a4, letter or a3", name)
	}
	return paper, nil
}

// layout is how one sheet lies on pages.
type layout struct {
	paper         Paper
	columns, rows int
}

func (l layout) pages() int { return l.columns * l.rows }

// layout takes the paper upright or on its side, whichever needs fewer pages.
func (s Sheet) layout(paper Paper) layout {
	upright, turned := s.layoutOn(paper), s.layoutOn(Paper{paper.Height, paper.Width})
	if turned.pages() < upright.pages() {
		return turned
	}
	return upright
}

func (s Sheet) layoutOn(p Paper) layout {
	// On a single page, the paper's own margin is part of the quiet zone.
	around := max(s.quiet, margin)
	if s.width+2*around <= p.Width+1e-6 && s.height+around+s.quiet+footer <= p.Height+1e-6 {
		return layout{p, 1, 1}
	}
	count := func(length, room float64) int { return int(math.Ceil((length + 2*s.quiet) / (room - overlap))) }
	return layout{p, count(s.width, p.Width-2*margin), count(s.height, p.Height-margin-footer-cutMark)}
}

// Pages is the number that the sheet takes.
func (s Sheet) Pages(paper Paper) int { return s.layout(paper).pages() }

// tile returns the part of the sheet on one page, measured from the pattern's top left, and that part's place on the page.
func (s Sheet) tile(l layout, column, row int) (part box, pageX, pageY float64) {
	w, h := (s.width+2*s.quiet)/float64(l.columns), (s.height+2*s.quiet)/float64(l.rows)
	part = box{w*float64(column) - s.quiet, h*float64(row) - s.quiet, w, h}
	if l.pages() > 1 {
		return part, margin, margin
	}
	return part, (l.paper.Width - w) / 2, max((l.paper.Height-footer-h)/2, margin-s.quiet)
}
