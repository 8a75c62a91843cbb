package vision_test

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/vision"
)

// sheet is a marker on its paper, seen from a little to one side.
type sheet struct {
	vision.Marker
	cells *image.Gray
	// middle is a pixel, and across and down are the steps of one cell.
	middle, across, down r2.Vec
	// margin is in cells.
	margin   float64
	inverted bool
}

// painting is a small picture, drawn point by point so that any margin, shadow or nesting can be.
type painting struct {
	size                 int
	black, white, ground float64
	sheets               []sheet
	// light changes the grey at a point, if it is not nil.
	light  func(p r2.Vec, grey float64) float64
	random *rand.Rand
}

func newPainting(seed uint64, size int) *painting {
	random := rand.New(rand.NewPCG(seed, 19))
	return &painting{
		size: size, black: 15 + 25*random.Float64(), white: 180 + 50*random.Float64(), ground: 110, random: random,
	}
}

func (p *painting) between(low, high float64) float64 { return low + (high-low)*p.random.Float64() }

func (p *painting) middle() r2.Vec { return r2.Vec{X: float64(p.size) / 2, Y: float64(p.size) / 2} }

// add lays a marker near the middle, at any angle.
func (p *painting) add(t testing.TB, dictionary string, style vision.MarkerStyle, id int, cellPixels, margin float64) {
	t.Helper()
	cells, err := style.MarkerCells(dictionary, id)
	if err != nil {
		t.Fatal(err)
	}
	angle := p.between(0, 2*math.Pi)
	s := sheet{
		Marker: vision.Marker{ID: id}, cells: cells, margin: margin, inverted: style.Inverted,
		middle: r2.Add(p.middle(), r2.Vec{X: p.between(0, 1), Y: p.between(0, 1)}),
		across: r2.Rotate(r2.Vec{X: cellPixels}, angle, r2.Vec{}),
		down:   r2.Rotate(r2.Vec{Y: cellPixels * p.between(0.85, 1)}, angle+p.between(-0.1, 0.1), r2.Vec{}),
	}
	half := float64(cells.Stride) / 2
	for i, c := range []r2.Vec{{X: -half, Y: -half}, {X: half, Y: -half}, {X: half, Y: half}, {X: -half, Y: half}} {
		s.Corners[i] = r2.Add(s.middle, r2.Add(r2.Scale(c.X, s.across), r2.Scale(c.Y, s.down)))
	}
	p.sheets = append(p.sheets, s)
}

// band changes the light in a straight band, which lies at an offset from the middle in any direction.
func (p *painting) band(offset, width float64, change func(grey float64) float64) {
	normal, middle := r2.Rotate(r2.Vec{X: 1}, p.between(0, 2*math.Pi), r2.Vec{}), p.middle()
	p.light = func(at r2.Vec, grey float64) float64 {
		if distance := r2.Dot(normal, r2.Sub(at, middle)) - offset; distance > 0 && distance < width {
			return change(grey)
		}
		return grey
	}
}

func (p *painting) grey(at r2.Vec) float64 {
	grey := p.ground
	for i := range p.sheets {
		s := &p.sheets[i]
		from, area, half := r2.Sub(at, s.middle), r2.Cross(s.across, s.down), float64(s.cells.Stride)/2
		u, v := r2.Cross(from, s.down)/area, r2.Cross(s.across, from)/area
		out := max(math.Abs(u), math.Abs(v)) - half
		if out >= s.margin {
			continue
		}
		if grey = p.black; out >= 0 && !s.inverted || out < 0 && s.cells.GrayAt(int(u+half), int(v+half)).Y > 0 {
			grey = p.white
		}
	}
	if p.light != nil {
		return p.light(at, grey)
	}
	return grey
}

// paint averages nine points over a little more than each pixel, and adds noise.
func (p *painting) paint() *image.Gray {
	img := image.NewGray(image.Rect(0, 0, p.size, p.size))
	for i := range img.Pix {
		sum := 0.0
		for k := range 9 {
			dx, dy := float64(k%3-1), float64(k/3-1)
			sum += p.grey(r2.Vec{X: float64(i%p.size) + 0.45*dx + 0.15*dy, Y: float64(i/p.size) + 0.45*dy - 0.15*dx})
		}
		img.Pix[i] = uint8(min(max(sum/9+1.5*p.random.NormFloat64()+0.5, 0), 255))
	}
	return img
}
