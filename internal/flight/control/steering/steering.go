// Package steering is the stage that turns a law's command into a setpoint within the mission's limits.
// It also holds the height, searches for missing beacons, and brakes.
package steering

import (
	"cmp"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/law"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// Input is what a step of steering reads.
type Input struct {
	stage.Tick
	Estimate *estimator.Estimate
	// Wary holds the acceleration down while the camera's mount is unproven.
	Wary bool
}

// Status is what the other stages may know of steering.
type Status struct {
	// Limited says that the last command could not be followed in full, and AtSpeed that limits.speed was a cause.
	Limited, AtSpeed bool
	// Stopped is true once braking has brought the vehicle to rest, or has done all that a velocity of zero can.
	Stopped bool
	// Fruitless is how long the search has gone on with no room left to climb, in seconds.
	Fruitless float64
	// AccelerationNED is what the last setpoint asked of the vehicle.
	AccelerationNED r3.Vec
	// Ceiling is the greatest height above the take-off point.
	Ceiling float64
}

// Steering is the stage's state, which lasts for one engagement.
type Steering struct {
	mission mission.Mission
	cameras []mission.Camera
	plant   guidance.Plant
	// openLoop is true when the vehicle does not answer the setpoints.
	openLoop bool

	// height is the one to hold, from the mission's reference. viewHeight is the least above the beacons that
	// keeps them in view, or zero, and ceiling the greatest above the take-off point.
	height, viewHeight, ceiling float64
	// velocity is the reference trajectory's, or the vehicle's under an acceleration law.
	velocity r3.Vec
	// trim is the lean against the air that the autopilot's own integrator held when steering began or resumed.
	trim     r3.Vec
	observer observer
	status   Status
	// searched is how long the search has gone on, halted how long the brake has asked for no speed,
	// and still how long the vehicle has then rested, in seconds.
	searched, halted, still float64
	// cut is true while a failing link has cut the braking ramp short.
	cut bool
}

// New takes over a vehicle in its present motion.
func New(m mission.Mission, in Input, openLoop bool) *Steering {
	motion := in.Vehicle.Motion
	s := &Steering{
		mission: m, cameras: m.Cameras(),
		plant: law.Plant(m, in.Vehicle.Firmware), openLoop: openLoop,
	}
	var base float64
	if m.AboveBeacons && in.Estimate.Located {
		base = motion.Height - in.Estimate.Height
	}
	s.height = cmp.Or(m.Height, max(motion.Height-base, m.Limits.Floor))
	s.ceiling = cmp.Or(m.Limits.Ceiling, base+s.height+mission.Headroom)
	s.Resume(in)
	return s
}

// SetHeight changes the height to be held.
func (s *Steering) SetHeight(height float64) { s.height = height }

// Resume starts the reference trajectory from the vehicle's own motion, and forgets what a stop has made stale.
func (s *Steering) Resume(in Input) {
	s.velocity = geom.CapHorizontal(geom.Horizontal(in.Vehicle.Motion.VelocityNED), s.mission.Limits.Speed)
	est := in.Estimate
	s.observer, s.trim, s.halted, s.still, s.cut = observer{}, s.airLean(est), 0, 0, false
	s.status.AccelerationNED = geom.CapHorizontal(geom.Horizontal(r3.Add(est.AccelerationNED, est.Point.AccelerationNED)), s.mission.Limits.Acceleration)
}

// Status describes the last step.
func (s *Steering) Status() Status {
	status := s.status
	status.Stopped, status.Ceiling = s.still > tuning.restTime || s.halted > tuning.driftTime, s.ceiling
	return status
}

// Follow returns the setpoint for a law's command.
func (s *Steering) Follow(in Input, command law.Command, log *stage.Log) autopilot.Setpoint {
	if !command.Accelerates {
		s.observer = observer{}
	}
	sink := s.holdHeight(in)
	switch {
	case s.mission.Geometry != guidance.Space:
		s.fitView(in, log)
	case command.Accelerates:
		sink = in.Vehicle.Motion.VelocityNED.Z + tuning.climbLag*command.RelativeNED.Z
	case command.Direct:
		sink = command.RelativeNED.Z
	default:
		sink = command.RelativeNED.Z + in.Estimate.Point.VelocityNED.Z
	}
	switch {
	case command.Accelerates:
		return s.flyAcceleration(in, command, sink)
	case command.Direct:
		return s.flyDirect(in, command.RelativeNED, sink)
	}
	return s.flyVelocity(in, command.RelativeNED, sink)
}

// Search climbs, and heads gently for the middle of the known beacons, from where the others are likeliest to show.
func (s *Steering) Search(in Input) autopilot.Setpoint {
	s.widenView(in)
	var middle, velocity r3.Vec
	for _, b := range in.Estimate.Known {
		middle = geom.AddScaled(middle, 1/float64(len(in.Estimate.Known)), b.Position)
	}
	if below := middle.Z >= geom.Length(middle)/2; below {
		velocity = geom.CapHorizontal(r3.Scale(0.4, geom.Horizontal(middle)), 1)
	}
	return s.flyVelocity(in, velocity, s.holdHeight(in))
}

// Brake ramps the velocity down, and still climbs to keep clear of the beacons. On a failing link it commands
// zero at once, since this may be the last setpoint to arrive; should the link recover, the ramp goes on from the vehicle's speed.
func (s *Steering) Brake(in Input, linkFailing bool) autopilot.Setpoint {
	s.velocity = geom.CapHorizontal(s.velocity, max(0, geom.Length(s.velocity)-s.mission.Limits.Acceleration*in.Dt))
	_, lowest := s.sinkRange(in)
	sink := min(0, lowest)
	motion, velocity := in.Vehicle.Motion, s.velocity
	if linkFailing && !s.openLoop {
		velocity, sink, s.cut = r3.Vec{}, 0, true
	} else if s.cut {
		s.velocity, s.cut = geom.CapHorizontal(s.velocity, geom.Length(motion.VelocityNED)), false
		velocity = s.velocity
	}
	moves := motion.VelocityValid && !s.openLoop && geom.Length(r3.Sub(motion.VelocityNED, r3.Vec{Z: sink})) > 0.4
	s.halted, s.still = s.halted+in.Dt, s.still+in.Dt
	if velocity != (r3.Vec{}) {
		s.halted, s.still = 0, 0
	} else if moves {
		s.still = 0
	}
	return autopilot.Setpoint{Kind: autopilot.Velocity, VelocityNED: r3.Add(velocity, r3.Vec{Z: sink})}
}
