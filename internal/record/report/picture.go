package report

import (
	"context"
	"fmt"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/record/plots"
)

const headingHeight = 26

// WriteTrack writes a PNG of the flight in dir: the track among the beacons, beside the error over time.
func WriteTrack(ctx context.Context, dir, out string) error {
	s, err := summarise(ctx, dir)
	if err != nil {
		return err
	}
	maps := s.maps()
	if maps == nil {
		return fmt.Errorf("%s has no track to draw: the beacons were never located; weber report says why", dir)
	}
	img := vgimg.NewWith(vgimg.UseWH(mapSide+480, mapSide+headingHeight), vgimg.UseDPI(120))
	canvas := draw.Crop(draw.New(img), 6, -6, 6, 0)
	drawHeaded(maps[0], draw.Crop(canvas, 0, mapSide-canvas.Size().X, 0, 0))
	if c := s.errorChart(); c.draw != nil {
		drawHeaded(c, draw.Crop(canvas, mapSide+12, 0, 0, 0))
	}
	return outfile.Write(out, func(w io.Writer) error {
		_, err := vgimg.PngCanvas{Canvas: img}.WriteTo(w)
		return err
	})
}

// drawHeaded draws a chart under its title and legend, which the page sets as HTML instead.
func drawHeaded(c chart, canvas draw.Canvas) {
	c.draw(draw.Crop(canvas, 0, 0, 0, -headingHeight))
	style := draw.TextStyle{Color: ink, Font: plots.Sans, Handler: plot.DefaultTextHandler, YAlign: draw.YCenter}
	at := vg.Point{X: canvas.Min.X + gutter, Y: canvas.Max.Y - 0.65*headingHeight}
	title := style
	title.Font.Size = 12
	canvas.FillText(title, at, c.Title)
	at.X += title.Width(c.Title) + 14
	for _, k := range c.Keys {
		canvas.StrokeLine2(draw.LineStyle{Color: k.Colour, Width: 2.5}, at.X, at.Y-1, at.X+12, at.Y-1)
		at.X += 16
		canvas.FillText(style, at, k.Name)
		at.X += style.Width(k.Name) + 10
	}
}
