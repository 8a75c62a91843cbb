package steering

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
)

// flyVelocity turns a velocity relative to the point into a setpoint within the limits.
//
// It runs a reference trajectory, whose acceleration is the point's own, led by the tilt's lag, plus what takes its
// velocity to the wanted one. The autopilot gets that velocity and that acceleration, so its own loop only has
// to reject disturbances, and both can be held to the limits exactly.
func (s *Steering) flyVelocity(in Input, relative r3.Vec, sink float64) autopilot.Setpoint {
	est := in.Estimate
	acceleration := s.feedForward(est)
	if !s.openLoop {
		boost := r3.Scale(tuning.damping, r3.Sub(relative, est.VelocityNED))
		acceleration = r3.Add(acceleration, geom.CapHorizontal(boost, tuning.maxBoost))
	}
	wanted := geom.AddScaled(r3.Add(relative, est.Point.VelocityNED), 1/tuning.pace, acceleration)
	wanted.Z = sink
	allowed := s.limit(in, wanted)
	acceleration = geom.CapHorizontal(r3.Scale(tuning.pace, geom.Horizontal(r3.Sub(allowed, s.velocity))), s.maxAcceleration(in))
	acceleration = s.lessCatchingUp(in, acceleration)
	s.note(wanted, geom.AddScaled(s.velocity, 1/tuning.pace, acceleration))
	if last := s.status.AccelerationNED; in.Vehicle.Firmware == autopilot.ArduPilot {
		acceleration = r3.Add(last, geom.CapHorizontal(r3.Sub(acceleration, last), tuning.maxJerk*in.Dt))
	}
	s.velocity = geom.CapHorizontal(geom.AddScaled(s.velocity, in.Dt, acceleration), s.mission.Limits.Speed)
	s.status.AccelerationNED = acceleration

	setpoint := autopilot.Setpoint{Kind: autopilot.Trajectory, VelocityNED: s.velocity, AccelerationNED: acceleration}
	switch timeout := in.Vehicle.SetpointTimeout; {
	case in.Vehicle.Firmware == autopilot.PX4:
		// PX4 turns an acceleration into tilt, and its integrator is too slow for a gust or the drag of a changing speed.
		// That drag is led by the tilt's lag, and what PX4's own derivative term takes away is put back.
		lean := geom.AddScaled(r3.Sub(s.airLean(est), s.trim), tuning.px4Derivative+est.Drag*s.plant.TiltLag, acceleration)
		setpoint.AccelerationNED = r3.Add(acceleration, geom.CapHorizontal(lean, tuning.maxDrag))
	case timeout == 0 || timeout > MaxSetpointTimeout:
		// ArduCopter would go on accelerating for too long if weber died, so the lead goes into the velocity.
		led := geom.AddScaled(s.velocity, 1/tuning.autopilotGain, acceleration)
		setpoint = autopilot.Setpoint{Kind: autopilot.Velocity, VelocityNED: geom.CapHorizontal(led, s.mission.Limits.Speed)}
	}
	setpoint.VelocityNED.Z = allowed.Z
	return setpoint
}

// lessCatchingUp shortens the reference's acceleration by what the autopilot adds while the vehicle trails the
// reference, as far as the two together would pass limits.acceleration.
func (s *Steering) lessCatchingUp(in Input, acceleration r3.Vec) r3.Vec {
	size, motion := geom.Length(acceleration), in.Vehicle.Motion
	if s.openLoop || !motion.VelocityValid || size == 0 {
		return acceleration
	}
	added := tuning.autopilotGain * r3.Dot(r3.Sub(s.velocity, motion.VelocityNED), acceleration) / size
	return geom.CapHorizontal(acceleration, max(0, s.mission.Limits.Acceleration-added))
}

// airLean is the acceleration that it takes to hold the reference velocity against the air.
func (s *Steering) airLean(est *estimator.Estimate) r3.Vec {
	return geom.AddScaled(r3.Scale(-1, est.DisturbanceNED), est.Drag, s.velocity)
}

// feedForward is the point's acceleration by the time that the vehicle has tilted.
func (s *Steering) feedForward(est *estimator.Estimate) r3.Vec {
	return r3.Add(est.Point.AccelerationNED, geom.CapHorizontal(r3.Scale(s.plant.TiltLag, est.Point.JerkNED), tuning.maxLead))
}

// flyDirect sends a velocity over the ground as it is, within the limits.
func (s *Steering) flyDirect(in Input, wanted r3.Vec, sink float64) autopilot.Setpoint {
	wanted.Z = sink
	allowed := s.limit(in, wanted)
	change := geom.CapHorizontal(geom.Horizontal(r3.Sub(allowed, s.velocity)), s.mission.Limits.Acceleration*in.Dt)
	s.velocity, s.status.AccelerationNED = r3.Add(s.velocity, change), r3.Scale(1/max(in.Dt, 1e-3), change)
	s.note(wanted, s.velocity)
	return autopilot.Setpoint{Kind: autopilot.Velocity, VelocityNED: r3.Add(s.velocity, r3.Vec{Z: allowed.Z})}
}

// note records how far the limits have changed a wanted velocity.
func (s *Steering) note(wanted, given r3.Vec) {
	s.status.Limited = geom.Length(geom.Horizontal(r3.Sub(given, wanted))) > 0.05
	s.status.AtSpeed = geom.Length(geom.Horizontal(wanted)) > s.mission.Limits.Speed
}
