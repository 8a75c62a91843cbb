package overlay

import (
	"image"
	"image/color"
	"math"
	"strconv"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/font/gofont/gobold"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/bearings"
)

var (
	beaconColour   = color.RGBA{0x2e, 0xe6, 0x6b, 0xff}
	strangerColour = color.RGBA{0xc8, 0xc8, 0xc8, 0xff}
	inferredColour = color.RGBA{0xff, 0xa5, 0x1f, 0xff}
	targetColour   = color.RGBA{0xff, 0x4f, 0xd8, 0xff}
	vehicleColour  = color.RGBA{0x3d, 0xd6, 0xff, 0xff}
	backingColour  = color.RGBA{A: 0xb4}
)

// Painter draws scenes into one reused image. Its zero value is ready, for one goroutine.
type Painter struct {
	canvas *image.RGBA
	pen    *gg.Context
	// unit is the width of a line, which grows with the frame.
	unit float64
}

// Paint returns the frame with the scene over it. The result is valid until the next call.
func (p *Painter) Paint(frame *image.Gray, scene Scene) *image.RGBA {
	p.prepare(frame.Rect.Size())
	for y := range frame.Rect.Dy() {
		spreadGray(p.canvas.Pix[y*p.canvas.Stride:], frame.Pix[y*frame.Stride:][:frame.Rect.Dx()])
	}
	for _, s := range scene.Strangers {
		p.outline(s, strangerColour)
	}
	for _, s := range scene.Beacons {
		p.outline(s, beaconColour)
	}
	for _, spot := range scene.Inferred {
		if p.square(&spot.Pixel, 9*p.unit, inferredColour) {
			p.label(strconv.Itoa(spot.ID)+"?", spot.Pixel.X+11*p.unit, spot.Pixel.Y-9*p.unit, inferredColour)
		}
	}
	// The shapes are those of the live page.
	p.cross(scene.Target, 9*p.unit, targetColour)
	p.ring(scene.Beneath, 6*p.unit, vehicleColour)
	y := 3 * p.unit
	for _, text := range scene.Lines {
		for _, line := range p.pen.WordWrap(text, float64(p.pen.Width())-10*p.unit) {
			y += p.label(line, 3*p.unit, y, color.White)
		}
	}
	return p.canvas
}

func (p *Painter) prepare(size image.Point) {
	if p.canvas != nil && p.canvas.Rect.Size() == size {
		return
	}
	p.canvas = image.NewRGBA(image.Rectangle{Max: size})
	p.pen = gg.NewContextForRGBA(p.canvas)
	p.unit = math.Max(1.25, float64(size.X)/560)
	p.pen.SetLineWidth(p.unit)
	if err := p.pen.LoadFontFaceFromBytes(gobold.TTF, 10*p.unit); err != nil {
		p.pen.SetFontFace(basicfont.Face7x13)
	}
}

// spreadGray is kept from the race detector, which would slow it tenfold.
//
//go:norace
func spreadGray(rgba, gray []byte) {
	for i, v := range gray {
		px := rgba[4*i : 4*i+4 : 4*i+4]
		px[0], px[1], px[2], px[3] = v, v, v, 0xff
	}
}

// near keeps far and non-finite positions from the rasteriser, whose work grows with distance.
func (p *Painter) near(at *r2.Vec) bool {
	w, h := float64(p.pen.Width()), float64(p.pen.Height())
	return at != nil && at.X > -w && at.X < 2*w && at.Y > -h && at.Y < 2*h
}

// outline draws round a marker, with a dot on its first corner.
func (p *Painter) outline(s bearings.Sighting, ink color.Color) {
	right, top := math.Inf(-1), math.Inf(1)
	for _, c := range s.Corners {
		if !p.near(&c) {
			return
		}
		right, top = math.Max(right, c.X), math.Min(top, c.Y)
	}
	p.pen.SetColor(ink)
	for _, c := range s.Corners {
		// OpenCV puts whole numbers at pixels' centres, and the pen at their corners.
		p.pen.LineTo(c.X+0.5, c.Y+0.5)
	}
	p.pen.ClosePath()
	p.pen.Stroke()
	p.pen.DrawCircle(s.Corners[0].X+0.5, s.Corners[0].Y+0.5, 1.6*p.unit)
	p.pen.Fill()
	p.label(strconv.Itoa(s.ID), right+3*p.unit, top, ink)
}

func (p *Painter) square(at *r2.Vec, reach float64, ink color.Color) bool {
	if !p.near(at) {
		return false
	}
	p.pen.SetColor(ink)
	p.pen.DrawRectangle(at.X+0.5-reach, at.Y+0.5-reach, 2*reach, 2*reach)
	p.pen.Stroke()
	return true
}

func (p *Painter) ring(at *r2.Vec, radius float64, ink color.Color) {
	if !p.near(at) {
		return
	}
	p.pen.SetColor(ink)
	p.pen.DrawCircle(at.X+0.5, at.Y+0.5, radius)
	p.pen.Stroke()
}

func (p *Painter) cross(at *r2.Vec, arm float64, ink color.Color) {
	if !p.near(at) {
		return
	}
	x, y := at.X+0.5, at.Y+0.5
	p.pen.SetColor(ink)
	p.pen.DrawLine(x-arm, y, x+arm, y)
	p.pen.DrawLine(x, y-arm, x, y+arm)
	p.pen.Stroke()
}

// label writes text on a dark backing whose top left is at x, y, and returns its height.
func (p *Painter) label(text string, x, y float64, ink color.Color) float64 {
	width, _ := p.pen.MeasureString(text)
	x, y, height := math.Round(x), math.Round(y), math.Round(13*p.unit)
	p.pen.SetColor(backingColour)
	p.pen.DrawRectangle(x, y, width+4*p.unit, height)
	p.pen.Fill()
	p.pen.SetColor(ink)
	p.pen.DrawString(text, math.Round(x+2*p.unit), math.Round(y+10*p.unit))
	return height
}
