package figure

import (
	"errors"
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	_ "gonum.org/v1/plot/vg/vgpdf" // registers the format
	_ "gonum.org/v1/plot/vg/vgsvg" // registers the format

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/record/report"
)

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
var (
	blue    = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	red     = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	green   = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	grey    = color.RGBA{0x90, 0x96, 0x9e, 0xff}
	palette = []color.Color{
		blue, red, green, color.RGBA{0xcc, 0x79, 0xa7, 0xff}, color.RGBA{0xe6, 0x9f, 0x00, 0xff},
		color.RGBA{0x56, 0xb4, 0xe9, 0xff}, color.Black, grey,
	}
	dashed = []vg.Length{4, 3}
)

var formats = []string{"png", "svg", "pdf"}

func formatOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// CheckName refuses a file whose ending names no format that can be drawn.
func CheckName(path string) error {
	if !slices.Contains(formats, formatOf(path)) {
		return fmt.Errorf("%s: give a name that ends in .png, .svg or .pdf", path)
	}
	return nil
}

// write paints a page of that size in points, in the format that the file's name gives.
func write(path string, width, height vg.Length, paint func(draw.Canvas)) error {
	var page vg.CanvasWriterTo
	var err error
	if format := formatOf(path); format == "png" {
		page = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(110))}
	} else if page, err = draw.NewFormattedCanvas(width, height, format); err != nil {
		return err
	}
	canvas := draw.New(page)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	paint(canvas)
	return outfile.Write(path, func(w io.Writer) error {
		_, err := page.WriteTo(w)
		return err
	})
}

// panel is a plot that keeps its errors until it is drawn.
type panel struct {
	*plot.Plot
	err error
}

func newPanel(title, x, y string) *panel {
	p := &panel{Plot: report.NewPlot(x, y)}
	p.Title.Text, p.Title.Padding, p.Legend.Top, p.Legend.Padding = title, 4, true, 3
	return p
}

// line draws a curve, and lists it in the legend if it has a label.
func (p *panel) line(label string, points plotter.XYs, colour color.Color, dashes ...vg.Length) {
	line, err := plotter.NewLine(points)
	if p.err = errors.Join(p.err, err); err != nil {
		return
	}
	line.Color, line.Width, line.Dashes = colour, 1.2, dashes
	if p.Add(line); label != "" {
		p.Legend.Add(label, line)
	}
}

func (p *panel) marks(label string, points plotter.XYs, colour color.Color, shape draw.GlyphDrawer) {
	marks, err := plotter.NewScatter(points)
	if p.err = errors.Join(p.err, err); err != nil {
		return
	}
	marks.GlyphStyle = draw.GlyphStyle{Color: colour, Radius: 3.5, Shape: shape}
	if p.Add(marks); label != "" {
		p.Legend.Add(label, marks)
	}
}

// widen adds shares of an axis's span below and above it. A constant gets a span to be drawn in.
func widen(axis *plot.Axis, below, above float64) {
	span := max(axis.Max-axis.Min, 1e-6*max(1, axis.Max, -axis.Min))
	axis.Min, axis.Max = axis.Min-below*span, axis.Max+above*span
}

// equalise makes a metre as long on one axis as on the other.
func (p *panel) equalise(c draw.Canvas) {
	size := p.DataCanvas(c).Size()
	ratio := float64(size.X/size.Y) * (p.Y.Max - p.Y.Min) / (p.X.Max - p.X.Min)
	if ratio > 1 {
		widen(&p.X, (ratio-1)/2, (ratio-1)/2)
	} else {
		widen(&p.Y, (1/ratio-1)/2, (1/ratio-1)/2)
	}
}
