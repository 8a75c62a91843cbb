package steering

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
)

// flyVelocity turns a velocity relative to the beacons into a setpoint within the limits.
func (s *Steering) flyVelocity(in Input, relative r3.Vec, climb float64) autopilot.Setpoint {
	est := in.Estimate
	lead := s.plant.VelocityLag / (1 + velocityBoost)
	wanted := r3.Add(relative, geom.AddScaled(est.GroupVelocityNED, lead, est.GroupAccelerationNED))
	if !s.openLoop {
		wanted = geom.AddScaled(wanted, velocityBoost, r3.Sub(relative, est.VelocityNED))
	}
	wanted.Z = climb
	allowed := s.limit(in, wanted)
	next := r3.Add(s.velocity, geom.CapHorizontal(r3.Sub(allowed, s.velocity), s.maxAcceleration(est)*in.Dt))
	s.limited = geom.Length(geom.Horizontal(r3.Sub(next, wanted))) > 0.05
	s.velocity = next
	return autopilot.Setpoint{Kind: autopilot.Velocity, VelocityNED: next}
}

// flyAcceleration turns an acceleration relative to the beacons into a setpoint within the limits.
// Beneath the law it trims out whatever makes the vehicle accelerate otherwise than it was told:
// wind and drag, which PX4 leaves open-loop, and the beacons' own acceleration.
func (s *Steering) flyAcceleration(in Input, relative r3.Vec, climb float64) autopilot.Setpoint {
	est, limits, own := in.Estimate, s.mission.Limits, in.Vehicle.Motion.VelocityNED
	wanted := geom.AddScaled(own, horizon, relative)
	wanted.Z = climb
	allowed := s.limit(in, wanted)
	net := geom.CapHorizontal(geom.Horizontal(r3.Scale(1/horizon, r3.Sub(allowed, own))), s.maxAcceleration(est))
	s.limited = geom.Length(geom.Horizontal(r3.Sub(net, relative))) > 0.05
	if s.expected == (r3.Vec{}) && in.Vehicle.Firmware == autopilot.PX4 {
		// PX4 drops its own integrator here, so begin with the lean that it was holding against the wind.
		s.expected = r3.Scale(-geom.Gravity, geom.Horizontal(est.BodyToNED.Rotate(r3.Vec{Z: 1})))
		s.trim = geom.Horizontal(r3.Sub(s.expected, est.AccelerationNED))
	}
	if !s.openLoop {
		shortfall := geom.Horizontal(r3.Sub(s.expected, est.AccelerationNED))
		s.trim = geom.CapHorizontal(geom.LowPass(s.trim, shortfall, in.Dt, trimLag), maxTrim)
	}
	command := r3.Add(net, s.trim)
	if in.Vehicle.Firmware != autopilot.PX4 {
		// To PX4 the trim is mostly a lean into the wind, but ArduCopter really accelerates by all of it.
		command = geom.CapHorizontal(command, limits.Acceleration)
	}
	s.expected = geom.LowPass(s.expected, command, in.Dt, s.plant.TiltLag)
	s.velocity = geom.CapHorizontal(own, limits.Speed)
	s.velocity.Z = allowed.Z
	command.Z = geom.Clamp((allowed.Z-own.Z)/climbLag, -limits.Acceleration, limits.Acceleration)
	return autopilot.Setpoint{Kind: autopilot.Acceleration, VelocityNED: r3.Vec{Z: allowed.Z}, AccelerationNED: command}
}
