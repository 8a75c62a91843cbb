package figure

import (
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	_ "gonum.org/v1/plot/vg/vgpdf" // registers the format
	_ "gonum.org/v1/plot/vg/vgsvg" // registers the format

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/record/plots"
)

var (
	grey    = color.RGBA{0x90, 0x96, 0x9e, 0xff}
	palette = []color.Color{plots.Blue, plots.Red, plots.Green, plots.Purple, plots.Orange, plots.Sky, color.Black, grey}
	dashed  = []vg.Length{4, 3}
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
