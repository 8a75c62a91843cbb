package monitor

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
)

const (
	// A loop is unstable when it accelerates against the beacons by maxSwing m/s² RMS for about swingMemory seconds.
	maxSwing, swingMemory = 1.0, 10.0
	// searchPatience is how long a search may go on with no room to climb, in seconds.
	searchPatience = 15.0
)

// flightGuard is the evidence about one engagement. It outlasts a stop, since a vehicle that swings
// or runs away is just the one that keeps losing sight of the beacons.
type flightGuard struct {
	// travelled leads from the place of engagement to the vehicle; position is the autopilot's at the last step.
	travelled, position r3.Vec
	positioned          bool
	// closest is the least distance to the point so far, and losing how far the vehicle has since fallen from it.
	closest, losing float64
	// swing is the mean square of the acceleration against the beacons, over the last few seconds.
	swing float64
}

func newFlightGuard() flightGuard { return flightGuard{closest: math.Inf(1)} }

// Flown adds a step in which weber has steered, in the given state, to the evidence.
func (m *Monitors) Flown(tick stage.Tick, est *estimator.Estimate, state stage.State) {
	f := &m.flight
	f.travel(tick)
	if state == stage.Braking {
		f.closest = math.Inf(1)
	}
	if state != stage.Guiding {
		return
	}
	if slices.ContainsFunc(est.Beacons, func(place bearings.Place) bool { return place.Moving }) {
		f.closest, f.losing = math.Inf(1), 0
	}
	distance := geom.Length(est.OffsetNED)
	if math.IsInf(f.closest, 1) {
		f.closest = distance - f.losing
	}
	f.closest = min(f.closest, distance)
	f.losing = distance - f.closest
	f.swing += (min(r3.Norm2(geom.Horizontal(est.AccelerationNED)), 2*maxSwing*maxSwing) - f.swing) * tick.Dt / swingMemory
}

// travel follows the vehicle's way from the place of engagement: by the autopilot's position, or
// by its velocity where it has none, or where its position jumps.
func (f *flightGuard) travel(tick stage.Tick) {
	motion := tick.Vehicle.Motion
	step := geom.Horizontal(r3.Sub(motion.PositionNED, f.position))
	if !f.positioned || !motion.PositionValid || geom.Length(step) > 1+geom.Length(motion.VelocityNED) {
		step = r3.Scale(tick.Dt, geom.Horizontal(motion.VelocityNED))
	}
	f.travelled, f.position, f.positioned = r3.Add(f.travelled, step), motion.PositionNED, motion.PositionValid
}

// flightFault returns the gravest reason to stop a fit vehicle.
func (m *Monitors) flightFault(in Input) Fault {
	f, limits, est := &m.flight, m.mission.Limits, in.Estimate
	velocity := geom.Horizontal(in.Vehicle.Motion.VelocityNED)
	stopsAt := geom.AddScaled(f.travelled, 1+geom.Length(velocity)/(2*limits.Acceleration), velocity)
	switch {
	case !in.Vehicle.InAir && !m.dryRun:
		return Fault{Reason: "the vehicle is on the ground"}
	case geom.Length(stopsAt) > limits.Distance-min(0.5, limits.Distance/4):
		return Fault{Reason: fmt.Sprintf(
			"the vehicle is reaching %g m from where it engaged; to follow further, raise limits.distance", limits.Distance)}
	case est.Blind || !est.Located:
		return Fault{NoBeacon, true}
	case m.dryRun:
	case f.losing > 2+0.2*est.Depth():
		return Fault{Reason: "the vehicle is falling ever further from the point; check camera.mount, the gains and limits.speed"}
	case f.swing > maxSwing*maxSwing:
		return Fault{Reason: "the vehicle is swinging about the point; check the gains, the calibration, camera.mount and camera.delay"}
	case in.Steering.Fruitless > searchPatience:
		return Fault{Reason: est.Missing() + " cannot be found from as high as the vehicle may go; check the ids, or raise limits.ceiling"}
	}
	return Fault{}
}
