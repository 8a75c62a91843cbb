// Package plots gives the report, the plan and the simulator's figures one style.
package plots

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
)

// The hues are Okabe and Ito's, which colour-blind readers can tell apart.
var (
	Blue   = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	Sky    = color.RGBA{0x56, 0xb4, 0xe9, 0xff}
	Orange = color.RGBA{0xe6, 0x9f, 0x00, 0xff}
	Green  = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	Red    = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	Purple = color.RGBA{0xcc, 0x79, 0xa7, 0xff}
	Grey   = color.RGBA{0xb8, 0xbe, 0xc6, 0xff}
	faint  = color.RGBA{0xe6, 0xe9, 0xed, 0xff}
)

// Sans is the font of labels.
var Sans = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10}

// New returns an empty plot.
func New(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	p.Title.TextStyle.Font, p.Legend.TextStyle.Font = Sans, Sans
	p.Title.TextStyle.Font.Size = 12
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = Sans, Sans
		axis.Color, axis.Tick.Color, axis.Padding = Grey, Grey, 0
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
