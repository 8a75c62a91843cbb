package report

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/weber/weber/internal/record/plots"
)

const (
	mapSide = 360
	// movingBeacons is how far, in metres, the point must travel for the map over the ground to be worth showing.
	movingBeacons = 2
)

// maps gives the track among the beacons and, if they moved, over the ground.
func (s *summary) maps() []chart {
	if s.track.seen == 0 && s.trueTrack.seen == 0 {
		return nil
	}
	charts := []chart{s.trackChart()}
	west, east, south, north := plotter.XYRange(s.pointOverGround.line())
	if max(east-west, north-south) > movingBeacons {
		charts = append(charts, s.groundChart())
	}
	return charts
}

func (s *summary) trackChart() chart {
	c := chart{ID: "track", Title: "Track among the beacons"}
	c.Caption = "From above, centred on the point (cross). " +
		"The ring is the start, the dot the end, and the squares are beacons."
	p := plots.New("east (m)", "north (m)")
	c.addPath(p, key{"estimated", plots.Orange}, &s.track, s.trueTrack.seen == 0)
	c.addPath(p, key{"true", plots.Blue}, &s.trueTrack, true)
	labels := &plotter.Labels{Offset: vg.Point{X: 6, Y: 3}}
	for _, b := range s.beacons {
		if b.placed && plottable(b.place.X, b.place.Y) {
			labels.XYs = append(labels.XYs, plotter.XY{X: b.place.Y, Y: b.place.X})
			labels.Labels = append(labels.Labels, fmt.Sprint(b.ID))
			labels.TextStyle = append(labels.TextStyle, p.Legend.TextStyle)
		}
	}
	p.Add(glyphs(draw.BoxGlyph{}, ink, 4.5, labels.XYs...), labels)
	p.Add(glyphs(draw.PlusGlyph{}, plots.Red, 8, plotter.XY{}))
	return c.asMap(p)
}

func (s *summary) groundChart() chart {
	c := chart{ID: "ground", Title: "Track over the ground", Caption: "In the autopilot's own frame, which may drift."}
	if s.trueTrack.seen > 0 {
		c.Caption = "As the simulator had it."
	}
	p := plots.New("east (m)", "north (m)")
	c.addPath(p, key{"point", plots.Red}, &s.pointOverGround, false)
	c.addPath(p, key{"vehicle", plots.Blue}, &s.vehicleOverGround, true)
	return c.asMap(p)
}

func (c *chart) addPath(p *plot.Plot, k key, track *path, withEnds bool) {
	line := track.line()
	if line == nil {
		return
	}
	c.Keys = append(c.Keys, k)
	p.Add(newLine(line, k.Colour))
	if withEnds {
		p.Add(glyphs(draw.RingGlyph{}, k.Colour, 4, line[0]), glyphs(draw.CircleGlyph{}, k.Colour, 2.5, track.last))
	}
}

func glyphs(shape draw.GlyphDrawer, colour color.Color, radius vg.Length, at ...plotter.XY) *plotter.Scatter {
	return &plotter.Scatter{XYs: at, GlyphStyle: draw.GlyphStyle{Shape: shape, Color: colour, Radius: radius}}
}

// asMap gives both axes one scale, whatever the canvas's shape.
func (c chart) asMap(p *plot.Plot) chart {
	east, north := (p.X.Min+p.X.Max)/2, (p.Y.Min+p.Y.Max)/2
	reach := 0.58 * max(p.X.Max-p.X.Min, p.Y.Max-p.Y.Min, 1)
	span := func(width, height float64) {
		scale := reach / math.Min(width, height)
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = east-scale*width, east+scale*width, north-scale*height, north+scale*height
	}
	c.width, c.height = mapSide, mapSide
	c.draw = func(canvas draw.Canvas) {
		canvas = draw.Crop(canvas, 0, -8, 0, -4)
		span(1, 1)
		area := p.DataCanvas(canvas).Size()
		span(float64(area.X), float64(area.Y))
		p.Draw(canvas)
	}
	return c
}
