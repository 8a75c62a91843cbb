package scenario

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Signal is Constant + Amplitude·sin(Frequency·t + Phase).
type Signal struct {
	Constant, Amplitude, Frequency, Phase float64
}

// At returns the signal's value at time t.
func (s Signal) At(t float64) float64 {
	if s.Amplitude == 0 {
		return s.Constant
	}
	return s.Constant + s.Amplitude*math.Sin(s.Frequency*t+s.Phase)
}

// Integral returns the signal's integral from 0 to t.
func (s Signal) Integral(t float64) float64 {
	half := s.Frequency * t / 2
	if s.Amplitude == 0 || half == 0 {
		return s.At(0) * t
	}
	// A difference of cosines would lose every digit at a low frequency.
	return t * (s.Constant + s.Amplitude*math.Sin(half+s.Phase)*math.Sin(half)/half)
}

// Velocity is a signal for each of north, east and down.
type Velocity [3]Signal

// At returns the velocity at time t.
func (v Velocity) At(t float64) r3.Vec { return r3.Vec{X: v[0].At(t), Y: v[1].At(t), Z: v[2].At(t)} }

// Integral returns the way travelled from 0 to t.
func (v Velocity) Integral(t float64) r3.Vec {
	return r3.Vec{X: v[0].Integral(t), Y: v[1].Integral(t), Z: v[2].Integral(t)}
}

// Rotation turns the group about the mean of its positions, in radians.
type Rotation struct {
	Roll, Pitch, YawRate Signal
}

// Stop is a halt of the group: it brakes evenly from At for Over seconds, rests, and takes Restart seconds to go on.
type Stop struct {
	At, Over, Rest, Restart float64
}

// Progress returns how many seconds of its route the group has covered by t, and how many it covers in a second then.
// A stop slows this clock, so the group halts on its route, and carries on along it. Stops must not overlap.
func (w World) Progress(t float64) (seconds, rate float64) {
	if t < 0 {
		return 0, 0
	}
	seconds, rate = t, 1
	for _, s := range w.Stops {
		braked := min(max(t-s.At, 0), s.Over)
		rested := min(max(t-s.At-s.Over, 0), s.Rest)
		restarted := min(max(t-s.At-s.Over-s.Rest, 0), s.Restart)
		seconds -= braked*braked/(2*s.Over) + rested + restarted*(1-restarted/(2*s.Restart))
		rate -= braked/s.Over - restarted/s.Restart
	}
	return seconds, rate
}
