package monitor

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// fence follows the vehicle's way from the place of engagement.
type fence struct {
	// travelled leads from there to the vehicle; position is the autopilot's at the last step.
	travelled, position r3.Vec
	positioned          bool
}

// travel goes by the autopilot's position, or by its velocity where it has none, or where its position jumps.
func (f *fence) travel(tick stage.Tick) {
	motion := tick.Vehicle.Motion
	step := geom.Horizontal(r3.Sub(motion.PositionNED, f.position))
	if !f.positioned || !motion.PositionValid || geom.Length(step) > 1+geom.Length(motion.VelocityNED) {
		step = r3.Scale(tick.Dt, geom.Horizontal(motion.VelocityNED))
	}
	f.travelled, f.position, f.positioned = r3.Add(f.travelled, step), motion.PositionNED, motion.PositionValid
}

func (m *Monitors) fenceFault(in Input) string {
	limits, velocity := m.mission.Limits, geom.Horizontal(in.Vehicle.Motion.VelocityNED)
	// A vehicle that is gaining speed goes on doing so until it has tilted back.
	const tiltBack = 0.7 // s
	if gain := in.Steering.AccelerationNED; r3.Dot(gain, velocity) > 0 {
		velocity = geom.AddScaled(velocity, tiltBack, gain)
	}
	stopsAt := geom.AddScaled(m.flight.fence.travelled, 1+geom.Length(velocity)/(2*limits.Acceleration), velocity)
	switch {
	case geom.Length(stopsAt) > limits.Distance-min(0.5, limits.Distance/4):
		return fmt.Sprintf("the vehicle is reaching %g m from where it engaged; to follow further, raise limits.distance",
			limits.Distance)
	case m.reckoning.adrift:
		return fmt.Sprintf("without GPS, the vehicle's lean shows that the beacons have carried it toward limits.distance, %g m, "+
			"unless the wind has changed", limits.Distance)
	}
	return ""
}

// leanTest holds what the lean is judged by.
var leanTest = struct {
	// memory, in seconds, averages out manoeuvres and gusts.
	memory float64
	// An implied speed under faint, in m/s, is what an error of the attitude could give, and one under clear
	// what a change of the wind often does.
	faint, clear float64
	// leastDrag, in 1/s, keeps a poor estimate of the drag from turning a small lean into a great speed.
	leastDrag float64
	// stopTime is how long the vehicle goes on, in seconds, between the verdict and the autopilot's failsafe.
	stopTime float64
}{memory: 4, faint: 0.7, clear: 2, leastDrag: 0.25, stopTime: 8}

// reckoning is what is left of the fence when the autopilot's only position comes from the beacons. If they move,
// the vehicle goes with them, and nothing in its estimate shows it. But it must lean into the drag, so a lasting
// change of its lean is a speed over the ground, as long as the wind stays the same.
type reckoning struct {
	// age is how long the lean has been watched, in seconds; lean is its mean, less what the vehicle's
	// own motion among the beacons explains, and reference that mean when the beacons were last known to rest.
	age             float64
	lean, reference r3.Vec
	// drag is the vehicle's as it was known then, erring low. Motion that the estimator cannot see spoils what it learns later.
	drag      float64
	travelled r3.Vec
	// said is true once the loss of GPS has been announced, and adrift from the verdict until GPS is back.
	said, adrift bool
}

func (r *reckoning) watch(m mission.Mission, in Input, log *stage.Log) {
	est, gps := in.Estimate, in.Vehicle.GPS.Good
	if gps {
		r.travelled, r.said, r.adrift = r3.Vec{}, false, false
	}
	if !in.Vehicle.InAir {
		*r = reckoning{}
	}
	if !m.VisionAiding || !in.Vehicle.InAir || !est.Located {
		return
	}
	if !gps && !r.said {
		r.said = true
		log.Say(true, "there is no GPS, so limits.distance no longer holds: if the beacons move, "+
			"the vehicle goes with them, and only its lean can show it")
	}
	down := est.BodyToNED.Rotate(r3.Vec{Z: 1})
	own := geom.AddScaled(est.AccelerationNED, est.Drag, est.VelocityNED)
	lean := geom.Horizontal(r3.Sub(r3.Scale(-geom.Gravity/max(down.Z, 0.5), down), own))
	r.age += in.Dt
	r.lean = geom.LowPass(r.lean, lean, in.Dt, min(r.age, leanTest.memory))
	if gps || r.age < 2*leanTest.memory {
		r.reference, r.drag = r.lean, max(est.Drag-est.DragSigma, leanTest.leastDrag)
		return
	}
	velocity := r3.Scale(1/r.drag, r3.Sub(r.lean, r.reference))
	speed := geom.Length(velocity)
	if speed < leanTest.faint {
		r.travelled = geom.LowPass(r.travelled, r3.Vec{}, in.Dt, 10*leanTest.memory)
		return
	}
	r.travelled = geom.AddScaled(r.travelled, in.Dt, velocity)
	if speed > leanTest.clear {
		log.Warn("adrift", "the vehicle leans as if it flew at %.1f m/s: the beacons move, or the wind has changed; "+
			"at limits.distance, weber will stop its vision aiding", speed)
		ahead := geom.AddScaled(r.travelled, leanTest.memory+leanTest.stopTime, velocity)
		r.adrift = r.adrift || (geom.Length(ahead) > m.Limits.Distance && geom.Length(r.travelled) > m.Limits.Distance/2)
	}
}
