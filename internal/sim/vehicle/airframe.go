package vehicle

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

const (
	tiltDamping = 0.85
	thrustLagS  = 0.06
	yawLagS     = 0.15
)

// demand is what a position controller asks of the attitude and thrust loops.
type demand struct {
	// accelNED is the wanted acceleration, drag aside. Its horizontal part is made by leaning.
	accelNED r3.Vec
	yawRate  float64
}

// airframe is a point mass with linear drag, whose tilt follows its demand as a second-order lag.
type airframe struct {
	position, velocity r3.Vec
	// lean is the horizontal acceleration that the tilt makes at hover thrust.
	lean, leanRate r3.Vec
	// sink is the downward acceleration that the thrust leaves.
	sink         float64
	yaw, yawRate float64

	// ground is the down coordinate of the ground beneath.
	ground        float64
	drag          float64
	tiltFrequency float64
}

func (a *airframe) landed() bool { return a.position.Z >= a.ground }

func (a *airframe) step(d demand, windNED r3.Vec, dt float64) {
	if a.landed() && d.accelNED.Z >= 0 {
		a.position.Z, a.sink, a.yawRate = a.ground, 0, 0
		a.velocity, a.lean, a.leanRate = r3.Vec{}, r3.Vec{}, r3.Vec{}
		return
	}
	w := a.tiltFrequency
	pull := r3.Scale(w*w, r3.Sub(geom.Horizontal(d.accelNED), a.lean))
	a.leanRate = geom.AddScaled(a.leanRate, dt, geom.AddScaled(pull, -2*tiltDamping*w, a.leanRate))
	a.lean = geom.AddScaled(a.lean, dt, a.leanRate)
	a.sink += (geom.Clamp(d.accelNED.Z, -0.8*geom.Gravity, 0.8*geom.Gravity) - a.sink) * dt / thrustLagS
	a.yawRate += (d.yawRate - a.yawRate) * dt / yawLagS
	a.yaw = wrap(a.yaw + a.yawRate*dt)

	accel := r3.Scale(1-a.sink/geom.Gravity, a.lean)
	accel.Z = a.sink
	accel = geom.AddScaled(accel, -a.drag, r3.Sub(a.velocity, windNED))
	a.velocity = geom.AddScaled(a.velocity, dt, accel)
	a.position = geom.AddScaled(a.position, dt, a.velocity)
	a.position.Z = min(a.position.Z, a.ground)
}

// bodyToNED turns to the heading, and then tips the thrust axis toward the lean.
func (a *airframe) bodyToNED() r3.Rotation {
	down := r3.Unit(r3.Vec{X: -a.lean.X, Y: -a.lean.Y, Z: geom.Gravity})
	tip := quat.Number{Real: 1 + down.Z, Imag: -down.Y, Jmag: down.X}
	sin, cos := math.Sincos(a.yaw / 2)
	return r3.Rotation(quat.Mul(quat.Scale(1/quat.Abs(tip), tip), quat.Number{Real: cos, Kmag: sin}))
}

// ratesNED is the angular velocity, to first order in the tilt.
func (a *airframe) ratesNED() r3.Vec {
	return r3.Vec{X: a.leanRate.Y / geom.Gravity, Y: -a.leanRate.X / geom.Gravity, Z: a.yawRate}
}
