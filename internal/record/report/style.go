package report

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
var (
	blue   = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	orange = color.RGBA{0xe6, 0x9f, 0x00, 0xff}
	green  = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	red    = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	purple = color.RGBA{0xcc, 0x79, 0xa7, 0xff}
	grey   = color.RGBA{0xb8, 0xbe, 0xc6, 0xff}
	faint  = color.RGBA{0xe6, 0xe9, 0xed, 0xff}
	ink    = color.RGBA{0x1c, 0x24, 0x30, 0xff}

	paleOrange = color.RGBA{0xfa, 0xe6, 0xb8, 0xff}

	stateColours      = []color.RGBA{grey, green, blue, purple, red}
	visibilityColours = []color.RGBA{green, orange, grey}

	sans = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10}
)

// gutter is the width left of every chart's data, so that their time axes line up.
const gutter = vg.Length(46)

// NewPlot returns an empty plot in the report's style.
func NewPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	p.Title.TextStyle.Font, p.Legend.TextStyle.Font = sans, sans
	p.Title.TextStyle.Font.Size = 12
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans, sans
		axis.Color, axis.Tick.Color, axis.Padding = grey, grey, 0
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = faint, faint
	p.Add(grid)
	return p
}

// roundTicks falls on multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) []plot.Tick {
	power := math.Floor(math.Log10((high - low) / 7))
	step := math.Pow(10, power)
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*factor) <= 7 {
			step *= factor
			break
		}
	}
	decimals := int(max(0, math.Ceil(-math.Log10(step)-1e-9)))
	var ticks []plot.Tick
	for i := range 9 {
		if v := (math.Ceil(low/step) + float64(i)) * step; v <= high {
			ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'f', min(decimals, 12), 64)})
		}
	}
	return ticks
}

func newLine(points plotter.XYs, colour color.Color) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: colour, Width: 1.1}}
}

// drawAligned draws a plot with its data beginning at the gutter.
func drawAligned(p *plot.Plot, c draw.Canvas) {
	used := p.DataCanvas(c).Min.X - c.Min.X
	p.Draw(draw.Crop(c, max(0, gutter-used), -8, 0, -4))
}
