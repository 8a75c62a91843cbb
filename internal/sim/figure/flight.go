package figure

import (
	"errors"
	"fmt"
	"image/color"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/record/plots"
	"github.com/weber/weber/internal/sim"
)

// WriteFlight draws a flight in the paper's panels: the trajectories, f(p), the error's norm and, for a law
// that commands acceleration, the velocities.
func WriteFlight(path string, s scenario.Scenario, trace *Trace) error {
	const width, height, gap vg.Length = 860, 460, 10
	f := flight{scenario: s, world: sim.NewWorld(s, nil), points: trace.all()}
	paths, series := f.trajectories(), []*plots.Panel{f.cost(), f.error()}
	if s.Mission.Law.Accelerates() {
		series = append(series, f.velocities())
		for _, p := range series {
			plots.Widen(&p.X, 0, 0.2) // the legend's room, with the time axes still in line
		}
	}
	err := paths.Err
	for _, p := range series {
		err = errors.Join(err, p.Err)
	}
	if err != nil {
		return fmt.Errorf("cannot draw %s: %w", path, err)
	}
	return write(path, width, height, func(c draw.Canvas) {
		left := draw.Crop(c, gap, -width/2-gap, gap, -gap)
		paths.Equalise(left)
		paths.Draw(left)
		rows := draw.Tiles{Rows: len(series), Cols: 1, PadY: gap}
		for i, p := range series {
			p.Draw(rows.At(draw.Crop(c, width/2+gap, -gap, gap, -gap), 0, i))
		}
	})
}

type flight struct {
	scenario scenario.Scenario
	world    *sim.World
	points   []point
}

func (f flight) ideal() bool { return f.scenario.World.Agent.Model == sim.Ideal }

func (f flight) curve(of func(point) plotter.XY) plotter.XYs {
	curve := make(plotter.XYs, len(f.points))
	for i, p := range f.points {
		curve[i] = of(p)
	}
	return curve
}

func (f flight) against(of func(point) float64) plotter.XYs {
	return f.curve(func(p point) plotter.XY { return plotter.XY{X: p.t, Y: of(p)} })
}

// view returns how places are put on the page, with the axes' labels.
func (f flight) view() (project func(r3.Vec) plotter.XY, across, up string) {
	switch {
	case !f.ideal():
		return func(v r3.Vec) plotter.XY { return plotter.XY{X: v.Y, Y: v.X} }, "east, m", "north, m"
	case f.scenario.World.Dimensions == 2:
		return func(v r3.Vec) plotter.XY { return plotter.XY{X: v.X, Y: v.Y} }, "x, m", "y, m"
	}
	oblique := func(v r3.Vec) plotter.XY { return plotter.XY{X: v.X + 0.4*v.Y, Y: v.Z + 0.3*v.Y} }
	return oblique, "x + 0.4 y, m (an oblique view)", "z + 0.3 y, m"
}

func (f flight) trajectories() *plots.Panel {
	m := f.scenario.Mission
	project, across, up := f.view()
	title := fmt.Sprintf("%.40s: the %s law", m.Name, m.Law.Name)
	if !f.ideal() {
		title += fmt.Sprintf(", input: %s, on %s", m.Law.Input(), f.scenario.World.Agent.Model)
	}
	p := plots.NewPanel(title, across, up)
	path := func(label string, curve plotter.XYs, colour color.Color, dashes ...vg.Length) {
		p.Line(label, curve, colour, dashes...)
		p.Marks("", curve[:1], colour, draw.TriangleGlyph{})
		p.Marks("", curve[len(curve)-1:], colour, draw.RingGlyph{})
	}
	beacons := make([]plotter.XYs, len(m.Beacons))
	for _, at := range f.points {
		for i, place := range f.world.BeaconsNED(at.t) {
			beacons[i] = append(beacons[i], project(place))
		}
	}
	labels := map[bool]string{false: "beacons", true: "repelling"}
	for i, curve := range beacons {
		repels := m.Beacons[i].Weight < 0
		path(labels[repels], curve, map[bool]color.Color{false: grey, true: color.Black}[repels])
		delete(labels, repels)
	}
	path("vehicle", f.curve(func(at point) plotter.XY { return project(at.position) }), plots.Blue)
	path("point", f.curve(func(at point) plotter.XY { return project(at.goal) }), plots.Red, dashed...)
	p.Marks("start", nil, color.Black, draw.TriangleGlyph{})
	p.Marks("end", nil, color.Black, draw.RingGlyph{})
	plots.Widen(&p.X, 0.05, 0.3) // the legend's room
	plots.Widen(&p.Y, 0.05, 0.05)
	return p
}

func (f flight) cost() *plots.Panel {
	p := plots.NewPanel("The weighted sum of distances", "t, s", "f(p), m")
	p.Line("", f.against(func(at point) float64 { return at.cost }), plots.Blue)
	plots.Widen(&p.Y, 0.05, 0.05)
	return p
}

func (f flight) error() *plots.Panel {
	p := plots.NewPanel("The distance from the point", "t, s", "|p − p*|, m")
	p.Line("", f.against(func(at point) float64 { return at.error }), plots.Blue)
	p.Y.Min = 0
	plots.Widen(&p.Y, 0, 0.05)
	return p
}

func (f flight) velocities() *plots.Panel {
	p := plots.NewPanel("The vehicle's velocity (dashed: the beacons')", "t, s", "v, m/s")
	names := []string{"x", "y", "z"}[:f.scenario.World.Dimensions]
	if !f.ideal() {
		if names = []string{"north", "east", "down"}; f.scenario.Mission.Geometry != guidance.Space {
			names = names[:2]
		}
	}
	for axis, name := range names {
		part := func(v r3.Vec) float64 { return [...]float64{v.X, v.Y, v.Z}[axis] }
		p.Line(name, f.against(func(at point) float64 { return part(at.velocity) }), palette[axis])
		beacons := f.against(func(at point) float64 { return part(f.world.VelocityNED(at.t)) })
		p.Line("", beacons, palette[axis], dashed...)
	}
	plots.Widen(&p.Y, 0.05, 0.05)
	return p
}
