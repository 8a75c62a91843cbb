package steering

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/law"
)

// observer learns whatever makes the vehicle accelerate otherwise than it was told: wind and drag, which PX4 leaves open-loop.
type observer struct {
	started bool
	// expected is what the commands so far should have given, and trim what it takes to make up the difference.
	expected, trim r3.Vec
	// velocity is the autopilot's at the last step.
	velocity r3.Vec
}

// flyAcceleration turns a law's acceleration into a setpoint within the limits.
func (s *Steering) flyAcceleration(in Input, command law.Command, sink float64) autopilot.Setpoint {
	est, limits, own, o := in.Estimate, s.mission.Limits, in.Vehicle.Motion.VelocityNED, &s.observer
	if !o.started {
		o.velocity = own
	}
	demand, most := command.RelativeNED, limits.Acceleration
	measured := r3.Scale(1/max(in.Dt, 1e-3), r3.Sub(own, o.velocity))
	if !command.Direct {
		demand, most = r3.Add(demand, s.feedForward(est)), s.maxAcceleration(in)
		measured = r3.Add(est.AccelerationNED, est.Point.AccelerationNED)
	}
	wanted := geom.AddScaled(own, tuning.horizon, demand)
	wanted.Z = sink
	allowed := s.limit(in, wanted)
	net := geom.CapHorizontal(geom.Horizontal(r3.Scale(1/tuning.horizon, r3.Sub(allowed, own))), most)
	s.note(wanted, geom.AddScaled(own, tuning.horizon, net))

	s.status.AccelerationNED = net

	px4 := in.Vehicle.Firmware == autopilot.PX4
	if !o.started && px4 {
		// PX4 drops its own integrator here, so begin with the lean that it was holding against the wind.
		o.expected = r3.Scale(-geom.Gravity, geom.Horizontal(est.BodyToNED.Rotate(r3.Vec{Z: 1})))
		o.trim = geom.Horizontal(r3.Sub(o.expected, measured))
	}
	if !s.openLoop {
		shortfall := geom.Horizontal(r3.Sub(o.expected, measured))
		o.trim = geom.CapHorizontal(geom.LowPass(o.trim, shortfall, in.Dt, tuning.trimLag), tuning.maxTrim)
	}
	total := r3.Add(net, o.trim)
	if !px4 {
		// To PX4 the trim is mostly a lean into the wind, but ArduCopter really accelerates by all of it.
		total = geom.CapHorizontal(total, limits.Acceleration)
	}
	o.started, o.velocity, o.expected = true, own, geom.LowPass(o.expected, total, in.Dt, s.plant.TiltLag)
	s.velocity = geom.CapHorizontal(geom.Horizontal(own), limits.Speed)
	total.Z = geom.Clamp((allowed.Z-own.Z)/tuning.climbLag, -limits.Acceleration, limits.Acceleration)
	return autopilot.Setpoint{Kind: autopilot.Acceleration, VelocityNED: r3.Vec{Z: allowed.Z}, AccelerationNED: total}
}
