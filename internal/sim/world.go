package sim

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim/render"
)

// defaultHeight is where a vehicle starts when its scenario names no height.
const defaultHeight = 7

var downward = r3.Vec{Z: 1}

// World says where a scenario's beacons and their point truly are. They rest until t = 0.
type World struct {
	scenario scenario.Scenario
	faults   Faults
	// centre is the mean of the beacons' first positions, and radius the farthest one's distance from it.
	centre r3.Vec
	radius float64
	// route holds the common travel every routeStep so far, and turned the last rotation asked for.
	route  []r3.Vec
	turned struct {
		t  float64
		by r3.Rotation
	}

	// weights parallels the beacons, and has an operator's changes.
	weights []float64
	// sighted says when the detector last found each beacon, once there is a detector.
	sighted map[int]float64

	// solved is the last optimum, found for that shape of the beacons and that height above them.
	solved struct {
		shape []guidance.Beacon
		z     float64
		point r3.Vec
	}
}

// NewWorld returns a scenario's world, with the faults that move or cover beacons.
func NewWorld(scenario scenario.Scenario, faults Faults) *World {
	w := &World{scenario: scenario, faults: faults, weights: scenario.Mission.Weights()}
	w.turned.t = math.NaN()
	beacons := scenario.World.Beacons
	for _, b := range beacons {
		w.centre = geom.AddScaled(w.centre, 1/float64(len(beacons)), b.PositionNED)
	}
	for _, b := range beacons {
		w.radius = max(w.radius, geom.Length(r3.Sub(b.PositionNED, w.centre)))
	}
	return w
}

// StartNED is where the vehicle hovers when guidance engages.
func (w *World) StartNED() r3.Vec {
	start := w.scenario.World.Agent.PositionNED
	if start.Z >= 0 {
		start.Z = -cmp.Or(w.scenario.Mission.Height, defaultHeight)
	}
	return start
}

// travel is how far the beacons have moved together.
func (w *World) travel(t float64) r3.Vec {
	seconds, _ := w.scenario.World.Progress(t)
	return w.scenario.World.BeaconVelocity.Integral(seconds)
}

// VelocityNED is the beacons' common velocity.
func (w *World) VelocityNED(t float64) r3.Vec {
	seconds, rate := w.scenario.World.Progress(t)
	return r3.Scale(rate, w.scenario.World.BeaconVelocity.At(seconds))
}

// GroupToNED is the group's rotation, which turns its markers too.
func (w *World) GroupToNED(t float64) r3.Rotation {
	r := w.scenario.World.BeaconRotation
	seconds, _ := w.scenario.World.Progress(t)
	roll, pitch := r3.NewRotation(r.Roll.At(max(t, 0)), r3.Vec{X: 1}), r3.NewRotation(r.Pitch.At(max(t, 0)), r3.Vec{Y: 1})
	return geom.Compose(r3.NewRotation(r.YawRate.Integral(seconds), downward), geom.Compose(pitch, roll))
}

// inFormation is a beacon's position, less the common travel.
func (w *World) inFormation(i int, t float64) r3.Vec {
	beacon := &w.scenario.World.Beacons[i]
	position := r3.Add(beacon.PositionNED, beacon.Velocity.Integral(max(t, 0)))
	if w.scenario.World.BeaconRotation != (scenario.Rotation{}) {
		if w.turned.t != t {
			w.turned.t, w.turned.by = t, w.GroupToNED(t)
		}
		position = r3.Add(w.centre, w.turned.by.Rotate(r3.Sub(position, w.centre)))
	}
	for _, f := range w.faults {
		if f.Kind == CarryBeacon && f.Beacon == i && t > f.From {
			position = r3.Add(position, r3.Scale(min(t, f.To)-f.From, f.VelocityNED))
		}
	}
	return position
}

// BeaconsNED lists the beacons' positions in the mission's order.
func (w *World) BeaconsNED(t float64) []r3.Vec {
	travel := w.travel(t)
	positions := make([]r3.Vec, len(w.scenario.World.Beacons))
	for i := range positions {
		positions[i] = r3.Add(w.inFormation(i, t), travel)
	}
	return positions
}

// PointNED is the optimum of the mission's geometry for a vehicle at z (down).
func (w *World) PointNED(t, z float64) (r3.Vec, error) {
	return w.optimum(w.scenario.Mission.Geometry, t, z)
}

// optimum solves again only when the problem has changed, since the common travel just carries the point along.
func (w *World) optimum(geometry guidance.Geometry, t, z float64) (r3.Vec, error) {
	const sameHeight = 0.002
	travel, last := w.travel(t), &w.solved
	above := z - travel.Z
	changed := last.shape == nil || (geometry == guidance.Slant && max(above-last.z, last.z-above) > sameHeight)
	if last.shape == nil {
		last.shape = make([]guidance.Beacon, len(w.scenario.World.Beacons))
	}
	for i := range last.shape {
		beacon := guidance.Beacon{Position: w.inFormation(i, t), Weight: w.weights[i]}
		changed = changed || beacon != last.shape[i]
		last.shape[i] = beacon
	}
	if changed {
		point, err := geometry.Point(last.shape, above)
		if err != nil {
			return r3.Vec{}, fmt.Errorf("finding the true point: %w", err)
		}
		last.point, last.z = point, above
	}
	point := r3.Add(last.point, travel)
	if geometry != guidance.Space {
		point.Z = z
	}
	return point, nil
}

// covered reports whether a beacon is hidden. One that is hidden at t = 0 was hidden before.
func (w *World) covered(i int, t float64) bool {
	for _, span := range w.scenario.World.Beacons[i].Hidden {
		if span[0] <= max(t, 0) && max(t, 0) < span[1] {
			return true
		}
	}
	for _, f := range w.faults {
		if f.active(t) && (f.Kind == CoverAll || (f.Kind == CoverBeacon && f.Beacon == i)) {
			return true
		}
	}
	return false
}

// misdirect turns the line from a lens to a beacon by that beacon's bearing error.
func (w *World) misdirect(i int, t float64, line r3.Vec) r3.Vec {
	if angle := w.scenario.World.Beacons[i].BearingError.At(max(t, 0)); angle != 0 {
		return r3.Rotate(line, angle, downward)
	}
	return line
}

// Markers lists what a camera at lensNED may see. Markers lie flat in the group, each turned its own way;
// in the space geometry they face the camera, like a beacon with one on every side.
func (w *World) Markers(t float64, lensNED r3.Vec) []render.Marker {
	var markers []render.Marker
	const instant = 0.002 // s
	groupToNED, next := w.GroupToNED(t), w.BeaconsNED(t+instant)
	for i, position := range w.BeaconsNED(t) {
		if w.covered(i, t) {
			continue
		}
		marker := render.Marker{
			ID:          w.scenario.Mission.Beacons[i].ID,
			CentreNED:   r3.Add(lensNED, w.misdirect(i, t, r3.Sub(position, lensNED))),
			Size:        w.markerSize(i),
			MarkerToNED: geom.Compose(groupToNED, render.Flat(0.7*float64(i))),
			VelocityNED: r3.Scale(1/instant, r3.Sub(next[i], position)),
		}
		if w.scenario.Mission.Geometry == guidance.Space {
			marker.MarkerToNED = render.Facing(marker.CentreNED, lensNED)
		}
		markers = append(markers, marker)
	}
	for _, f := range w.faults {
		if f.Kind == FalseMarker && f.active(t) {
			markers = append(markers, render.Marker{ID: f.ID, CentreNED: r3.Add(f.PositionNED, w.travel(t)), Size: w.markerSize(0)})
		}
	}
	return markers
}

// markerSize has a default for a mission that takes its scale from the height, and so names no size.
func (w *World) markerSize(i int) float64 {
	const usual = 0.4
	return cmp.Or(w.scenario.World.Beacons[i].Size, w.scenario.Mission.MarkerSize(i), usual)
}
