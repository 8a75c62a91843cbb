// Package steering is the stage that turns a law's command into a setpoint within the mission's limits.
// It also holds the height, searches for missing beacons, and brakes.
package steering

import (
	"cmp"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/law"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

const (
	// heightGain closes the height loop, and climbLag the vertical speed loop within it.
	heightGain = 0.8
	climbLag   = 0.5
	// horizon is the time in which an acceleration is taken to change the velocity, for the limits' sake.
	horizon = 0.7
	// velocityBoost stiffens the autopilot's velocity loop by that share, with the camera's velocity.
	velocityBoost = 0.6
	// trimLag is the time constant with which a steady disturbance is learned, and maxTrim bounds it in m/s².
	trimLag = 0.5
	maxTrim = 4.0
)

// Input is what a step of steering reads.
type Input struct {
	stage.Tick
	Estimate *estimator.Estimate
}

// Status is what the other stages may know of steering.
type Status struct {
	// Limited says that the last command could not be followed in full.
	Limited bool
	// Stopped is true once braking has brought the vehicle to rest.
	Stopped bool
	// Fruitless is how long the search has gone on with no room left to climb, in seconds.
	Fruitless float64
}

// Steering is the stage's state, which lasts for one engagement.
type Steering struct {
	mission mission.Mission
	camera  bearings.Camera
	plant   guidance.Plant
	// openLoop is true when the vehicle does not answer the setpoints.
	openLoop bool

	// height is the one being held: nominal, or more to keep the beacons in view, up to ceiling.
	height, nominal, ceiling float64
	// velocity is the last velocity setpoint, or the vehicle's velocity under an acceleration law.
	velocity r3.Vec
	// expected is what the commands so far should have given, and trim what it takes to make up the difference.
	expected, trim r3.Vec
	limited        bool
	// searched and fruitless are the search's times, and still is how long the braked vehicle has rested, in seconds.
	searched, fruitless, still float64
}

// New takes over a vehicle in the given motion.
func New(m mission.Mission, vehicle autopilot.State, openLoop bool) *Steering {
	s := &Steering{
		mission: m, camera: bearings.Camera{Lens: m.Camera.Lens, Mount: m.Camera.Mount},
		plant: law.Plant(m, vehicle.Firmware), openLoop: openLoop,
		nominal:  cmp.Or(m.Height, max(vehicle.Motion.Height, m.Limits.Floor)),
		velocity: geom.CapHorizontal(vehicle.Motion.VelocityNED, m.Limits.Speed),
	}
	s.ceiling = cmp.Or(m.Limits.Ceiling, s.nominal+10)
	s.SetHeight(s.nominal)
	return s
}

// SetHeight changes the height to be held, as far as the ceiling allows.
func (s *Steering) SetHeight(height float64) {
	s.nominal = min(height, s.ceiling)
	s.height = s.nominal
}

// Resume forgets what a stop has made stale.
func (s *Steering) Resume() { s.expected, s.trim, s.still = r3.Vec{}, r3.Vec{}, 0 }

// Status describes the last step.
func (s *Steering) Status() Status {
	return Status{Limited: s.limited, Stopped: s.still > 0.3, Fruitless: s.fruitless}
}

// Follow returns the setpoint for a law's command.
func (s *Steering) Follow(in Input, command law.Command, log *stage.Log) autopilot.Setpoint {
	s.fitView(in, log)
	climb := s.holdHeight(in)
	switch {
	case s.mission.Geometry != guidance.Space:
	case command.Accelerates:
		climb = in.Vehicle.Motion.VelocityNED.Z + climbLag*command.RelativeNED.Z
	default:
		climb = command.RelativeNED.Z + in.Estimate.GroupVelocityNED.Z
	}
	if command.Accelerates {
		return s.flyAcceleration(in, command.RelativeNED, climb)
	}
	return s.flyVelocity(in, command.RelativeNED, climb)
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

// Brake ramps the velocity down. On a failing link it goes to zero at once, since this may be the last setpoint to arrive.
func (s *Steering) Brake(in Input, linkFailing bool) autopilot.Setpoint {
	level := geom.Horizontal(s.velocity)
	s.velocity = geom.CapHorizontal(level, max(0, geom.Length(level)-s.mission.Limits.Acceleration*in.Dt))
	if linkFailing && !s.openLoop {
		s.velocity = r3.Vec{}
	}
	motion := in.Vehicle.Motion
	s.still += in.Dt
	if s.velocity != (r3.Vec{}) || (motion.VelocityValid && !s.openLoop && geom.Length(motion.VelocityNED) > 0.4) {
		s.still = 0
	}
	return autopilot.Setpoint{Kind: autopilot.Velocity, VelocityNED: s.velocity}
}

func (s *Steering) holdHeight(in Input) float64 {
	if !in.Vehicle.Motion.HeightValid {
		return 0
	}
	return heightGain * (in.Vehicle.Motion.Height - s.height)
}
