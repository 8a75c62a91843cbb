package vehicle

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// ArduCopter's default gains and limits, under its PSC_ and WPNAV_ parameters' names.
const (
	pscPosP                         = 1.0
	pscVelXYP, pscVelXYI, pscVelXYD = 2.0, 1.0, 0.25
	pscVelZP                        = 5.0
	pscJerk                         = 5.0
	wpnavAccel, wpnavAccelZ         = 2.5, 1.0
	wpnavSpeed, wpnavSpeedZ         = 10.0, 1.5
	// arduLeanMax is the acceleration at ANGLE_MAX, 30°.
	arduLeanMax = geom.Gravity * 0.57735
	// arduLeash bounds how far the position target may lead the vehicle.
	arduLeash = 3.0
)

// arduControl is ArduCopter's position controller. Every setpoint is shaped into a jerk-limited
// acceleration and integrated into velocity and position targets, which the loops then follow.
// So wind is rejected even under acceleration setpoints, and zero acceleration holds the velocity.
type arduControl struct {
	local, velocity, accel r3.Vec
	integral, miss, slope  r3.Vec
}

func (c *arduControl) reset(e *estimate, lean r3.Vec) {
	*c = arduControl{local: e.local, velocity: e.velocity, integral: lean}
}

// approach is the rate that closes a gap: proportional when near, and at constant deceleration when far.
func approach(gap r3.Vec, gain, deceleration float64) r3.Vec {
	size, linear := r3.Norm(gap), deceleration/(gain*gain)
	if size <= linear {
		return r3.Scale(gain, gap)
	}
	return r3.Scale(math.Sqrt(2*deceleration*(size-linear/2))/size, gap)
}

// shape returns the acceleration that the targets should have along the axes that part keeps.
func (c *arduControl) shape(s setpoint, part func(r3.Vec) r3.Vec, speed, accel float64) r3.Vec {
	wanted := part(orZeros(s.accel))
	if !given(s.local.X) && !given(s.velocity.X) {
		return wanted
	}
	gain := pscJerk / accel
	velocity := r3.Add(part(orZeros(s.velocity)), shorten(approach(part(orZeros(r3.Sub(s.local, c.local))), gain/2, accel/2), speed))
	return r3.Add(wanted, shorten(approach(r3.Sub(velocity, part(c.velocity)), gain, pscJerk), accel))
}

func vertical(v r3.Vec) r3.Vec { return r3.Vec{Z: v.Z} }

func (c *arduControl) step(s setpoint, e *estimate, dt float64) r3.Vec {
	c.local = geom.AddScaled(c.local, dt, c.velocity)
	c.velocity = geom.AddScaled(c.velocity, dt, c.accel)
	c.accel = r3.Add(c.accel, r3.Add(
		shorten(r3.Sub(c.shape(s, geom.Horizontal, wpnavSpeed, wpnavAccel), geom.Horizontal(c.accel)), pscJerk*dt),
		shorten(r3.Sub(c.shape(s, vertical, wpnavSpeedZ, wpnavAccelZ), vertical(c.accel)), pscJerk*dt)))

	away := shorten(r3.Sub(c.local, e.local), arduLeash)
	c.local = r3.Add(e.local, away)
	miss := r3.Sub(geom.AddScaled(c.velocity, pscPosP, away), e.velocity)
	change := r3.Scale(1/filterLagS, r3.Sub(miss, c.miss))
	c.miss = geom.AddScaled(c.miss, dt, change)
	c.slope = geom.AddScaled(c.slope, dt/filterLagS, r3.Sub(change, c.slope))

	wanted := geom.AddScaled(r3.Add(c.accel, c.integral), pscVelXYP, c.miss)
	wanted = geom.Horizontal(geom.AddScaled(wanted, pscVelXYD, c.slope))
	lean := shorten(wanted, arduLeanMax)
	if lean == wanted {
		c.integral = geom.AddScaled(c.integral, pscVelXYI*dt, geom.Horizontal(c.miss))
	} else if r3.Dot(geom.Horizontal(c.accel), wanted) > 0 {
		c.velocity = geom.AddScaled(c.velocity, -dt, geom.Horizontal(c.accel))
	}
	lean.Z = c.accel.Z + pscVelZP*c.miss.Z
	return lean
}

// wholeVectors drops each vector that lacks a component, as ArduCopter does, and
// reports whether it takes what is left.
func wholeVectors(s setpoint) (setpoint, bool) {
	for _, v := range [...]*r3.Vec{&s.local, &s.velocity, &s.accel} {
		if !geom.FiniteVec(*v) {
			*v = unsetVec
		}
	}
	position, velocity, accel := given(s.local.X), given(s.velocity.X), given(s.accel.X)
	return s, velocity || position != accel
}
