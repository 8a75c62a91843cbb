package report

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/weber/weber/internal/record/plots"
)

// chart is a drawing with what is said around it. No text of the user's goes into the drawing.
type chart struct {
	ID, Title, Caption string
	Keys               []key
	width, height      vg.Length
	draw               func(draw.Canvas)
}

// ForPhone returns a narrow copy of a chart over time, and nil for a map.
func (c chart) ForPhone() *chart {
	if c.width != chartWidth {
		return nil
	}
	c.width = phoneWidth
	return &c
}

// key is an entry of a legend.
type key struct {
	Name   string
	Colour color.RGBA
}

// A chart over time is drawn twice, so that a phone shows the whole flight in type that can be read.
const chartWidth, phoneWidth = 720, 290

// timeCharts leaves out those that the flight has no data for.
func (s *summary) timeCharts() []chart {
	axes := func(v *[3]series) []layer {
		return []layer{
			curve{key{"north", plots.Blue}, &v[0]},
			curve{key{"east", plots.Orange}, &v[1]},
			curve{key{"down", plots.Green}, &v[2]},
		}
	}
	var charts []chart
	for _, c := range []chart{
		s.stateChart(),
		s.errorChart(),
		s.lineChart("sum", "|s|",
			"The length of the weighted sum of bearings, which vanishes at the point unless that lies on a beacon.", "|s|",
			curve{key{"|s|", plots.Blue}, &s.sum}),
		s.lineChart("velocity", "Velocity commands", "", "m/s", axes(&s.velocity)...),
		s.lineChart("acceleration", "Acceleration commands", "", "m/s²", axes(&s.acceleration)...),
		s.lineChart("height", "Height", "Above the take-off point, by the autopilot.", "m",
			curve{key{"height", plots.Blue}, &s.height}),
		s.visibilityChart(),
		s.gimbalChart(),
		s.lineChart("latency", "Latency", "", "ms",
			curve{key{"exposure to step", plots.Blue}, &s.age},
			curve{key{"arrival to setpoint", plots.Orange}, &s.latency}),
	} {
		if c.draw != nil {
			charts = append(charts, c)
		}
	}
	return charts
}

func (s *summary) errorChart() chart {
	caption := "The distance from the vehicle to the Fermat-Weber point."
	if s.farthest.buckets != nil {
		caption += " The band is weber's uncertainty, which should hold the true distance 19 times in 20."
	}
	return s.lineChart("error", "Error", caption, "m", band{key{"uncertainty", paleOrange}, &s.nearest, &s.farthest},
		curve{key{"estimated", plots.Orange}, &s.distance}, curve{key{"true", plots.Blue}, &s.trueError})
}

func (s *summary) lineChart(id, title, caption, unit string, layers ...layer) chart {
	c := chart{ID: id, Title: title, Caption: caption, width: chartWidth, height: 160}
	p := plots.New("time (s)", unit)
	for _, layer := range layers {
		if key, drawn := layer.addTo(p); drawn {
			c.Keys = append(c.Keys, key)
		}
	}
	if c.Keys == nil {
		return chart{}
	}
	p.Y.Min, p.Y.Max = min(1.05*p.Y.Min, 0), max(1.05*p.Y.Max, 0.01)
	s.spanFlight(p)
	c.draw = func(canvas draw.Canvas) { drawAligned(p, canvas) }
	return c
}

func (s *summary) spanFlight(p *plot.Plot) {
	first, last := 0.0, 0.0
	if b := s.state.buckets; len(b) > 0 {
		first, last = b[0].first, b[len(b)-1].last
	}
	p.X.Min, p.X.Max = first, max(last, first+0.1)
}

func (s *summary) stateChart() chart {
	c := s.stripChart("state", "State", []string{""}, []*series{&s.state}, stateColours)
	if s.header.DryRun {
		c.Title, c.Caption = "State in the dry run", "What weber would have done. Nothing was commanded."
	}
	for level, state := range states {
		c.Keys = append(c.Keys, key{string(state), stateColours[level]})
	}
	return c
}

func (s *summary) visibilityChart() chart {
	var names []string
	var rows []*series
	for i := range s.beacons {
		names, rows = append(names, fmt.Sprint(s.beacons[i].ID)), append(rows, &s.beacons[i].sight.visibility)
	}
	c := s.stripChart("visibility", "Visibility of each beacon", names, rows, visibilityColours)
	c.Caption = fmt.Sprintf("An inferred beacon is hidden, and placed by the formation's shape. "+
		"Gaps under %g s count only in the table of beacons.", shortestLoss)
	for level, visibility := range visibilities {
		c.Keys = append(c.Keys, key{string(visibility), visibilityColours[level]})
	}
	return c
}

func (s *summary) stripChart(id, title string, names []string, rows []*series, colours []color.RGBA) chart {
	if s.steps == 0 || len(rows) == 0 {
		return chart{}
	}
	p := plots.New("time (s)", "")
	p.Add(strips{rows, colours})
	var ticks plot.ConstantTicks
	for row, name := range names {
		ticks = append(ticks, plot.Tick{Value: -float64(row), Label: name})
	}
	p.Y.Tick.Marker, p.Y.Tick.Length = ticks, 0
	p.Y.Min, p.Y.Max = 0.5-float64(len(rows)), 0.5
	s.spanFlight(p)
	return chart{
		ID: id, Title: title, width: chartWidth, height: vg.Length(42 + 16*len(rows)),
		draw: func(canvas draw.Canvas) { drawAligned(p, canvas) },
	}
}

// strips draws series of levels as coloured bars, one under another.
type strips struct {
	rows    []*series
	colours []color.RGBA
}

func (s strips) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for row, series := range s.rows {
		top, bottom := y(0.38-float64(row)), y(-0.38-float64(row))
		for _, r := range series.runs() {
			left, right := x(r.from), max(x(r.to), x(r.from)+0.5)
			bar := []vg.Point{{X: left, Y: top}, {X: right, Y: top}, {X: right, Y: bottom}, {X: left, Y: bottom}}
			c.FillPolygon(s.colours[r.level], bar)
		}
	}
}
