package bearings

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// tieAttitude keeps the attitude's noise in proportion to the velocity's.
func (n *noises) tieAttitude() {
	velocity := n.navigation.variance
	n.attitude.variance = geom.Clamp(n.attitude.variance, square(model.leastTilt)*velocity, square(model.mostTilt)*velocity)
}

// reviewAttitude ties the attitude's noise to the velocity's, while that is being measured.
//
// Where down is, in the shape, comes from the mean of the attitude so far. When the attitude proves worse than was
// thought, so is that mean: the shape is then freed to turn about the vehicle, and δ the other way, which no bearing sees.
func (f *Formation) reviewAttitude() {
	k, n := &f.filter, &f.noises
	if f.navigated != 0 && f.at-f.navigated < maxBlind {
		n.tieAttitude()
	}
	worse := square(stationary(&n.attitude)) - f.worstTilt
	if worse <= 0 {
		return
	}
	f.worstTilt += worse
	// A mean of this process over a time is as good as one sample for each four of its correlation times.
	samples := 1 + f.level.age/(4*model.errorMemory)
	for axis, about := range [2]r3.Vec{{X: 1}, {Y: 1}} {
		clear(k.scratch)
		k.scratch[tiltError+axis] = -1
		for i := range f.tracks {
			if shift := r3.Cross(about, f.toward(i, r3.Vec{})); f.tracks[i].known {
				copy(k.scratch[offsetState(i):], []float64{shift.X, shift.Y, shift.Z})
			}
		}
		k.addOuter(worse/samples, k.scratch)
	}
}

// predictErrors moves on the errors of the autopilot and the camera.
func (f *Formation) predictErrors(dt float64) {
	k, keep := &f.filter, fade(dt, model.errorMemory)
	k.p[headingError][headingError] += square(model.headingWalk) * dt
	spread := min(stationary(&f.noises.attitude), model.mostTilt*stationary(&f.noises.navigation))
	walk := model.gyroWalk * max(0, spread-priors.soundWander)
	// The autopilot integrates its accelerometer through the wrong tilt.
	for axis, tilt := range [2]term{{tiltError + 1, -geom.Gravity * dt}, {tiltError, geom.Gravity * dt}} {
		k.x[velocityBias+axis] += tilt.value * k.x[tilt.state]
		k.mix(velocityBias+axis, tilt)
		k.p[tiltError+axis][tiltError+axis] += square(walk) * dt
	}
	for i := range errorStates {
		k.x[velocityBias+i] += dt * k.x[errorRates+i]
		k.mix(velocityBias+i, term{errorRates + i, dt})
		k.decay(velocityBias+i, keep)
		k.decay(errorRates+i, keep)
	}
	for i := range f.views {
		v := &f.views[i]
		v.meanAxis = geom.LowPass(v.meanAxis, v.axis, dt, model.swingMemory)
	}
	tilting := f.noises.stamps.variance*r3.Norm2(f.turnRate) + square(model.swingNoise)*r3.Norm2(f.swing())
	for axis := range 2 {
		k.x[jitter+axis] = 0
		k.forget(jitter+axis, f.noises.vibration.variance+tilting)
	}
}

// mistimed is the share of this frame's learned jitter that is put down to its timestamp.
func (f *Formation) mistimed() float64 {
	stamps := f.noises.stamps.variance * r3.Norm2(f.turnRate)
	return stamps / (stamps + f.noises.vibration.variance)
}

// measureTurn sets the rate of turn at an exposure, from as much of the history round it as there is.
func (f *Formation) measureTurn(exposure time.Duration) {
	const half = 20 * time.Millisecond
	for _, span := range [...][2]time.Duration{{-half, half}, {-half, 0}, {0, half}} {
		before, okBefore := f.history.At(exposure + span[0])
		if after, ok := f.history.At(exposure + span[1]); ok && okBefore {
			turn := geom.Compose(after, geom.Inverse(before))
			rate := math.Copysign(2, turn.Real) / (span[1] - span[0]).Seconds()
			f.turnRate = r3.Scale(rate, r3.Vec{X: turn.Imag, Y: turn.Jmag, Z: turn.Kmag})
			return
		}
	}
}
