package vehicle

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// PX4's default multicopter gains, under its MPC_ parameters' names.
const (
	mpcXYP, mpcZP                   = 0.95, 1.0
	mpcXYVelP, mpcXYVelI, mpcXYVelD = 1.8, 0.4, 0.2
	mpcZVelP, mpcZVelI              = 4.0, 2.0
	mpcXYVelMax                     = 12.0
	mpcZVelMaxUp, mpcZVelMaxDown    = 3.0, 1.5
	// filterLagS is the 5 Hz low-pass filter that both autopilots put in their velocity loops.
	filterLagS = 1 / (2 * math.Pi * 5)
)

// px4Control is PX4's cascade: a P loop on position, then a PID loop on velocity. A loop whose
// setpoint is absent adds nothing, so an acceleration alone becomes open-loop tilt.
type px4Control struct {
	integral, smoothed r3.Vec
}

func (c *px4Control) reset(e *estimate, lean r3.Vec) {
	*c = px4Control{integral: lean, smoothed: e.velocity}
}

func (c *px4Control) step(s setpoint, e *estimate, dt float64) r3.Vec {
	derivative := r3.Scale(1/filterLagS, r3.Sub(e.velocity, c.smoothed))
	c.smoothed = geom.AddScaled(c.smoothed, dt, derivative)
	away := orZeros(r3.Sub(s.local, e.local))
	wanted := orZeros(s.velocity)
	accel := orZeros(s.accel)

	if given(s.local.X) || given(s.velocity.X) {
		capped := shorten(geom.Horizontal(geom.AddScaled(wanted, mpcXYP, away)), mpcXYVelMax)
		miss := geom.Horizontal(r3.Sub(capped, e.velocity))
		accel = geom.AddScaled(r3.Add(accel, geom.Horizontal(c.integral)), mpcXYVelP, miss)
		accel = geom.AddScaled(accel, -mpcXYVelD, geom.Horizontal(derivative))
		if r3.Norm2(geom.Horizontal(accel)) < geom.Gravity*geom.Gravity {
			c.integral = geom.AddScaled(c.integral, mpcXYVelI*dt, miss)
		}
	} else {
		c.integral.X, c.integral.Y = 0, 0
	}
	if given(s.local.Z) || given(s.velocity.Z) {
		miss := max(-mpcZVelMaxUp, min(wanted.Z+mpcZP*away.Z, mpcZVelMaxDown)) - e.velocity.Z
		accel.Z += mpcZVelP*miss + c.integral.Z
		c.integral.Z = geom.Clamp(c.integral.Z+mpcZVelI*miss*dt, -geom.Gravity/4, geom.Gravity/4)
	}
	lean := shorten(geom.Horizontal(accel), geom.Gravity) // 45° of tilt
	lean.Z = accel.Z
	return lean
}

// px4Follows reports whether PX4's controller takes the setpoint: every axis needs
// a term, and north and east must come in pairs.
func px4Follows(s setpoint) bool {
	var horizontal, vertical bool
	for _, v := range [...]r3.Vec{s.local, s.velocity, s.accel} {
		if given(v.X) != given(v.Y) {
			return false
		}
		horizontal, vertical = horizontal || given(v.X), vertical || given(v.Z)
	}
	return horizontal && vertical
}
