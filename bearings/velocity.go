package bearings

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// velocitySample is the autopilot's estimate of its own velocity.
type velocitySample struct {
	boot  time.Duration
	ned   r3.Vec
	sigma float64
}

// AddVelocity records the autopilot's own velocity at a time on its clock. The estimator needs none, but with it
// tells the beacons' motion from the vehicle's, and learns how far to trust it. A sigma, in m/s, trusts this sample
// less than that; pass 0 unless the velocity depends on the formation's own estimate, as when that is sent as odometry.
func (f *Formation) AddVelocity(boot time.Duration, velocityNED r3.Vec, sigma float64) {
	const fastest = 200 // m/s
	n := len(f.velocities)
	switch {
	case !(geom.Length(velocityNED) < fastest && sigma < fastest) || (n > 0 && boot == f.velocities[n-1].boot):
		return
	case n > 0 && boot < f.velocities[n-1].boot:
		f.velocities = nil
	}
	for len(f.velocities) > 0 && boot-f.velocities[0].boot > historySpan {
		f.velocities = f.velocities[1:]
	}
	f.velocities = append(f.velocities, velocitySample{boot, velocityNED, max(sigma, model.velocityNoise)})
}

// applyVelocity corrects the filter by the newest sample that is no later than the filter's time, once.
func (f *Formation) applyVelocity() {
	taken := 0
	for taken < len(f.velocities) && f.velocities[taken].boot <= f.at {
		taken++
	}
	if taken == 0 {
		return
	}
	sample := f.velocities[taken-1]
	f.velocities = f.velocities[taken:]
	if f.at-sample.boot > maxGap {
		return
	}
	k := &f.filter
	f.navigated = f.at
	// The sample is turned into the filter's frame, where a change of ψ moves it across the vehicle's course.
	v := f.vehicleMotion(sample.boot).velocity
	miss := r3.Sub(r3.Sub(r3.NewRotation(-k.x[headingError], r3.Vec{Z: 1}).Rotate(sample.ned), v), k.vec(velocityBias))
	course := r3.Add(v, k.vec(velocityBias))
	across := [3]float64{-course.Y, course.X, 0}
	for axis, innovation := range [3]float64{miss.X, miss.Y, miss.Z} {
		h := [...]term{{velocity + axis, 1}, {velocityBias + axis, 1}, {headingError, across[axis]}}
		if square(innovation) > gate*(k.variance(h[:])+square(sample.sigma)) {
			// No vehicle changes its speed so suddenly: the autopilot's estimate has jumped.
			k.p[velocityBias+axis][velocityBias+axis] += square(innovation)
		}
		k.correct(h[:], innovation, square(sample.sigma))
	}
}
