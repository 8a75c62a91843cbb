package plots

import (
	"errors"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Panel is a titled plot that keeps its errors until it is drawn.
type Panel struct {
	*plot.Plot
	Err error
}

// NewPanel returns an empty one.
func NewPanel(title, xLabel, yLabel string) *Panel {
	p := &Panel{Plot: New(xLabel, yLabel)}
	p.Title.Text, p.Title.Padding, p.Legend.Top, p.Legend.Padding = title, 4, true, 3
	return p
}

// OK keeps an error, and reports whether there was none.
func (p *Panel) OK(err error) bool {
	p.Err = errors.Join(p.Err, err)
	return err == nil
}

// Line draws a curve, and lists it in the legend if it has a label.
func (p *Panel) Line(label string, points plotter.XYs, colour color.Color, dashes ...vg.Length) {
	if line, err := plotter.NewLine(points); p.OK(err) {
		line.Color, line.Width, line.Dashes = colour, 1.2, dashes
		p.add(label, line, line)
	}
}

// Marks is Line for separate points.
func (p *Panel) Marks(label string, points plotter.XYs, colour color.Color, shape draw.GlyphDrawer) {
	if marks, err := plotter.NewScatter(points); p.OK(err) {
		marks.GlyphStyle = draw.GlyphStyle{Color: colour, Radius: 3.5, Shape: shape}
		p.add(label, marks, marks)
	}
}

func (p *Panel) add(label string, drawn plot.Plotter, sample plot.Thumbnailer) {
	if p.Add(drawn); label != "" {
		p.Legend.Add(label, sample)
	}
}

// Widen adds shares of an axis's span below and above it. A constant gets a span to be drawn in.
func Widen(axis *plot.Axis, below, above float64) {
	span := max(axis.Max-axis.Min, 1e-6*max(1, axis.Max, -axis.Min))
	axis.Min, axis.Max = axis.Min-below*span, axis.Max+above*span
}

// Equalise makes a metre as long on one axis as on the other.
func (p *Panel) Equalise(c draw.Canvas) {
	size := p.DataCanvas(c).Size()
	ratio := float64(size.X/size.Y) * (p.Y.Max - p.Y.Min) / (p.X.Max - p.X.Min)
	if ratio > 1 {
		Widen(&p.X, (ratio-1)/2, (ratio-1)/2)
	} else {
		Widen(&p.Y, (1/ratio-1)/2, (1/ratio-1)/2)
	}
}
