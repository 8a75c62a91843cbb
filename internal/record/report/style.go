package report

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/weber/weber/internal/record/plots"
)

var (
	ink        = color.RGBA{0x1c, 0x24, 0x30, 0xff}
	paleOrange = color.RGBA{0xfa, 0xe6, 0xb8, 0xff}

	stateColours      = []color.RGBA{plots.Grey, plots.Green, plots.Blue, plots.Purple, plots.Red}
	visibilityColours = []color.RGBA{plots.Green, plots.Orange, plots.Grey}
)

// gutter is the width left of every chart's data, so that their time axes line up.
const gutter = vg.Length(46)

func newLine(points plotter.XYs, colour color.Color) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: colour, Width: 1.1}}
}

// drawAligned draws a plot with its data beginning at the gutter.
func drawAligned(p *plot.Plot, c draw.Canvas) {
	used := p.DataCanvas(c).Min.X - c.Min.X
	p.Draw(draw.Crop(c, max(0, gutter-used), -8, 0, -4))
}
