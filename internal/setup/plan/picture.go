package plan

import (
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/record/plots"
)

const panel = 400 // points

var (
	purple    = color.RGBA{0x9c, 0x00, 0x80, 0xff}
	paleGreen = color.NRGBA{0x00, 0x9e, 0x73, 0x30}
)

// WritePNG draws the layout from above and, where the height is free, how the margins change with it.
func (p *Plan) WritePNG(w io.Writer) error {
	charts := []*plots.Panel{p.mapChart()}
	width := vg.Length(panel)
	if p.Geometry != guidance.Space {
		charts, width = append(charts, p.heightCharts()...), 2*panel
	}
	image := vgimg.NewWith(vgimg.UseWH(width, panel), vgimg.UseDPI(120))
	areas := []vg.Rectangle{area(0, 0, panel, panel), area(panel, panel/2, panel, panel/2), area(panel, 0, panel, panel/2)}
	for i, c := range charts {
		if c.Err != nil {
			return c.Err
		}
		canvas := draw.Canvas{Canvas: image, Rectangle: areas[i]}
		if i == 0 {
			c.Equalise(canvas)
		}
		c.Draw(canvas)
	}
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
	return err
}

func area(x, y, w, h vg.Length) vg.Rectangle {
	const margin = 8
	return vg.Rectangle{Min: vg.Point{X: x + margin, Y: y + margin}, Max: vg.Point{X: x + w - margin, Y: y + h - margin}}
}

func (p *Plan) mapChart() *plots.Panel {
	view := "what the level camera sees"
	if gimbal, _ := p.mission.Gimbal(); gimbal.Present {
		view = "the picture straight down"
	}
	c := plots.NewPanel(fmt.Sprintf("The layout, and %s from %.1f m", view, p.Height), "east, m", "north, m")
	vehicle := p.hover(p.Height)
	reach := 1.0
	for _, m := range p.sight.markers {
		reach = max(reach, 1.3*math.Abs(m.centre.X-vehicle.X), 1.3*math.Abs(m.centre.Y-vehicle.Y))
	}
	for _, other := range p.Minima {
		reach = max(reach, 1.3*math.Abs(other.Point[0]-vehicle.X), 1.3*math.Abs(other.Point[1]-vehicle.Y))
	}
	widest := 2 * reach
	for _, camera := range p.sight.resting().cameras {
		footprint := p.footprint(camera.turned(down, attitude(p.heading, 0, 0)), vehicle)
		if footprint == nil {
			continue
		}
		shade(c, footprint)
		west, east, south, north := plotter.XYRange(footprint)
		// Minima lie close together, and need the larger scale.
		if len(p.Minima) < 2 {
			reach = min(widest, max(reach, 1.05*max(east-vehicle.Y, vehicle.Y-west, north-vehicle.X, vehicle.X-south)))
		}
	}
	for i, b := range p.Beacons {
		colour, text := color.Color(color.Black), fmt.Sprint(b.ID)
		if weight := p.terms[i].Weight; weight != 1 {
			text += fmt.Sprintf(" (×%v)", weight)
		}
		if !b.InView {
			colour, text = plots.Red, text+", out of view"
		}
		mark(c, p.sight.markers[i].centre, draw.BoxGlyph{}, colour, text, 4)
	}
	const below = -16 // points; the beacons' labels are above them
	for i, other := range p.Minima[min(1, len(p.Minima)):min(maxShown, len(p.Minima))] {
		place := r3.Vec{X: other.Point[0], Y: other.Point[1]}
		mark(c, place, draw.CrossGlyph{}, purple, fmt.Sprint("minimum ", i+2), below)
	}
	mark(c, vehicle, draw.PlusGlyph{}, purple, "point", below)
	c.X.Min, c.X.Max, c.Y.Min, c.Y.Max = vehicle.Y-reach, vehicle.Y+reach, vehicle.X-reach, vehicle.X+reach
	return c
}

// footprint is the image's border at the beacons' mean level, or nil if the camera sees none of that plane.
func (p *Plan) footprint(camera bearings.Camera, vehicle r3.Vec) (outline plotter.XYs) {
	const steps, horizon = 24, 0.05
	var depth float64
	for _, m := range p.sight.markers {
		depth += (m.centre.Z - vehicle.Z) / float64(len(p.sight.markers))
	}
	lens := camera.Lens
	w, h := float64(lens.Width-1), float64(lens.Height-1)
	corners, middle := []r2.Vec{{}, {X: w}, {X: w, Y: h}, {Y: h}, {}}, r2.Vec{X: lens.Cx, Y: lens.Cy}
	seen := false
	for i := range 4 * steps {
		from, to := corners[i/steps], corners[i/steps+1]
		border := r2.Sub(r2.Add(from, r2.Scale(float64(i%steps)/steps, r2.Sub(to, from))), middle)
		// A wide lens's model may end short of the image's corners.
		ray, ok := lens.Unproject(r2.Add(middle, border))
		for share := 0.98; !ok && share > 0; share -= 0.02 {
			ray, ok = lens.Unproject(r2.Add(middle, r2.Scale(share, border)))
		}
		ned := attitude(p.heading, 0, 0).Rotate(camera.Mount.CameraToBody.Rotate(ray))
		seen = seen || ned.Z > horizon
		ground := r3.Add(vehicle, r3.Scale(depth/max(ned.Z, horizon), ned))
		outline = append(outline, plotter.XY{X: ground.Y, Y: ground.X})
	}
	if !seen || depth <= 0 || p.sight.upright {
		return nil
	}
	return outline
}

func (p *Plan) heightCharts() []*plots.Panel {
	const steps = 60
	top := 2 * p.Height
	if p.Heights != nil {
		top = 1.2 * max(p.Height, p.Heights.Max)
	}
	var tilts, sides plotter.XYs
	for i := 1.0; i <= steps; i++ {
		height := top * i / steps
		vehicle := p.hover(height)
		tilts = append(tilts, plotter.XY{X: height, Y: max(0, p.sight.tiltMargin(vehicle, p.heading)*degrees)})
		if level := attitude(p.heading, 0, 0); p.sight.allFit(vehicle, level) {
			sides = append(sides, plotter.XY{X: height, Y: p.sight.leastSide(vehicle, level)})
		}
	}
	against := func(title, unit string, curve plotter.XYs, needed float64) *plots.Panel {
		c := plots.NewPanel(title, "height, m", unit)
		_, _, _, high := plotter.XYRange(curve)
		high = 1.1 * max(needed, min(high, 5*needed))
		if r := p.Heights; r != nil {
			shade(c, plotter.XYs{{X: r.Min}, {X: r.Max}, {X: r.Max, Y: high}, {X: r.Min, Y: high}})
		}
		c.Line("", plotter.XYs{{Y: needed}, {X: top, Y: needed}}, plots.Red, 4)
		c.Line("", plotter.XYs{{X: p.Height}, {X: p.Height, Y: high}}, purple)
		if len(curve) > 0 {
			c.Line("", curve, plots.Blue)
		}
		c.X.Min, c.X.Max, c.Y.Min, c.Y.Max = 0, top, 0, high
		return c
	}
	return []*plots.Panel{
		against("Tilt margin (dashed: what a moderate wind needs)", "degrees", tilts, neededTilt*degrees),
		against("The smallest marker's side (dashed: what reading needs)", "pixels", sides, p.neededPixels()),
	}
}

func shade(c *plots.Panel, outline plotter.XYs) {
	if polygon, err := plotter.NewPolygon(outline); c.OK(err) {
		polygon.Color, polygon.LineStyle.Color = paleGreen, paleGreen
		c.Add(polygon)
	}
}

// mark draws a place, with its text to the right, raised by rise.
func mark(c *plots.Panel, ned r3.Vec, shape draw.GlyphDrawer, colour color.Color, text string, rise vg.Length) {
	at := plotter.XYs{{X: ned.Y, Y: ned.X}}
	if glyph, err := plotter.NewScatter(at); c.OK(err) {
		glyph.GlyphStyle = draw.GlyphStyle{Color: colour, Radius: 5, Shape: shape}
		c.Add(glyph)
	}
	if label, err := plotter.NewLabels(plotter.XYLabels{XYs: at, Labels: []string{text}}); c.OK(err) {
		label.TextStyle[0].Font, label.TextStyle[0].Color, label.Offset = plots.Sans, colour, vg.Point{X: 5, Y: rise}
		c.Add(label)
	}
}
