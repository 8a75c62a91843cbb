package autopilot

import (
	"math"
	"time"

	"github.com/weber/weber/internal/base/geom"
)

// clockFilter is a Kalman filter on the offset and the rate of the autopilot's clock.
// A crystal's rate is steady, and earns long averaging. A simulator's clock stalls and
// hurries, so a reading that the estimate cannot explain reopens the filter.
type clockFilter struct {
	clock Clock
	// The covariance of offset (s) and rate.
	offsetVar, cross, rateVar float64
}

const (
	// stampError covers the steps in which autopilots count time, in seconds.
	stampError = 0.002
	// rateWander is the rate's random walk, as variance a second.
	rateWander       = 1e-7
	minRate, maxRate = 0.02, 100
)

// add takes a reading of the autopilot's clock that was made within uncertainty of the given host time.
func (f *clockFilter) add(host, boot, uncertainty time.Duration) {
	if !f.clock.Synced {
		*f = clockFilter{clock: Clock{Synced: true, Host: host, Boot: boot, Rate: 1}, rateVar: 1e-4}
		f.offsetVar = square(uncertainty.Seconds() + stampError)
		return
	}
	if host < f.clock.Host {
		return
	}
	dt := (host - f.clock.Host).Seconds()
	f.offsetVar += dt * (2*f.cross + dt*f.rateVar)
	f.cross += dt * f.rateVar
	f.rateVar += dt * rateWander

	predicted := f.clock.BootAt(host)
	innovation := (boot - predicted).Seconds()
	bound := uncertainty.Seconds()*f.clock.Rate + stampError
	if excess := math.Abs(innovation) - bound - stampError; excess > 0 {
		// Blame half on a step, and half on a change of rate within the last second or so.
		span := max(dt, 1)
		f.offsetVar += 2 * square(excess)
		f.cross += square(excess) / span
		f.rateVar += square(excess / span)
	}
	total := f.offsetVar + square(bound)
	offsetGain, rateGain := f.offsetVar/total, f.cross/total
	f.clock.Host, f.clock.Boot = host, predicted+time.Duration(offsetGain*innovation*float64(time.Second))
	f.clock.Rate = geom.Clamp(f.clock.Rate+rateGain*innovation, minRate, maxRate)
	f.rateVar -= rateGain * f.cross
	f.offsetVar *= 1 - offsetGain
	f.cross *= 1 - offsetGain
}

func square(x float64) float64 { return x * x }
