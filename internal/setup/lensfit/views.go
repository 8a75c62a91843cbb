package lensfit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// View is the board's corners in one picture.
type View struct {
	// Name is the file's name or the frame's number.
	Name string
	// Board has each corner's place on the board, in squares, and Pixels its place in the picture.
	Board, Pixels []r2.Vec
}

// The grid over the image on which coverage is counted.
const (
	Columns = 12
	Rows    = 8
)

// Coverage counts the views that have a corner in each cell of the image.
type Coverage [Rows][Columns]int

func cover(views []View, width, height int) (c Coverage) {
	for _, view := range views {
		var seen [Rows][Columns]bool
		for _, px := range view.Pixels {
			row, column := min(max(int(px.Y)*Rows/height, 0), Rows-1), min(max(int(px.X)*Columns/width, 0), Columns-1)
			if !seen[row][column] {
				seen[row][column] = true
				c[row][column]++
			}
		}
	}
	return c
}

// Share is the part of the cells that some view has reached.
func (c Coverage) Share() float64 {
	var reached float64
	for _, row := range c {
		for _, count := range row {
			reached += float64(min(count, 1))
		}
	}
	return reached / (Rows * Columns)
}

// String draws the grid: a dot for a cell that no view reached, else the number of views, or # for ten and more.
func (c Coverage) String() string {
	var text []byte
	for _, row := range c {
		for _, count := range row {
			text = append(text, ' ', ' ', ".123456789#"[min(count, 10)])
		}
		text = append(text, '\n')
	}
	return string(text)
}

const maxKept = 400

// Collector keeps one view of each pose of the board: the one in which the board moved least.
type Collector struct {
	Width, Height int
	// Photos says that each picture was taken on purpose, so that only near copies are passed over.
	Photos   bool
	views    []View
	motions  []float64
	previous View
}

// Add takes the next picture's view, which is empty if it showed no board, and reports whether its pose is new.
func (c *Collector) Add(view View) bool {
	motion := c.distance(view, c.previous)
	if c.previous = view; len(view.Pixels) == 0 {
		return false
	}
	// The corners of two poses lie this far apart, as a share of the image's diagonal.
	distinct := 0.02
	if c.Photos {
		distinct = 0.003
	}
	for i, kept := range c.views {
		if c.distance(view, kept) < distinct {
			// Only a near twin may take its place, or a slowly moving board would drag one view along.
			if motion < c.motions[i] && len(view.Pixels) >= len(kept.Pixels) && c.distance(view, kept) < distinct/2 {
				c.views[i], c.motions[i] = view, motion/2
			}
			return false
		}
	}
	if len(c.views) == maxKept {
		c.keep(maxKept / 2)
	}
	c.views, c.motions = append(c.views, view), append(c.motions, motion)
	return true
}

// Count is the number of distinct poses so far.
func (c *Collector) Count() int { return len(c.views) }

// Coverage is that of all the poses so far.
func (c *Collector) Coverage() Coverage { return cover(c.views, c.Width, c.Height) }

// Pick returns at most count views that differ as much as possible, in the order in which they came.
func (c *Collector) Pick(count int) []View {
	picked := *c
	picked.keep(count)
	return picked.views
}

// keep takes, time after time, the view farthest from all that it has taken.
func (c *Collector) keep(count int) {
	if len(c.views) <= count {
		return
	}
	gaps := slices.Repeat([]float64{math.Inf(1)}, len(c.views))
	for range count {
		next := slices.Index(gaps, slices.Max(gaps))
		for i, view := range c.views {
			gaps[i] = min(gaps[i], c.distance(view, c.views[next]))
		}
		gaps[next] = -1
	}
	views, motions := c.views, c.motions
	c.views, c.motions = nil, nil
	for i, gap := range gaps {
		if gap < 0 {
			c.views, c.motions = append(c.views, views[i]), append(c.motions, motions[i])
		}
	}
}

// distance is the mean shift of the corners that two views share, as a share of the diagonal; 1 if they share none.
// Corners are in row order, and a chessboard's may be numbered from either end.
func (c *Collector) distance(a, b View) float64 {
	var sum, reversed, shared float64
	for i, j := 0, 0; i < len(a.Board) && j < len(b.Board); {
		switch p, q := a.Board[i], b.Board[j]; {
		case p == q:
			sum += r2.Norm(r2.Sub(a.Pixels[i], b.Pixels[j]))
			reversed += r2.Norm(r2.Sub(a.Pixels[i], b.Pixels[len(b.Pixels)-1-j]))
			i, j, shared = i+1, j+1, shared+1
		case p.Y < q.Y || p.Y == q.Y && p.X < q.X:
			i++
		default:
			j++
		}
	}
	if shared == 0 {
		return 1
	}
	return min(sum, reversed) / shared / math.Hypot(float64(c.Width), float64(c.Height))
}
