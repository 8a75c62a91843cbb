package bearings

import (
	"cmp"
	"math"

	"github.com/weber/weber/internal/base/geom"
)

// learning says how fast the logarithm of a variance follows the ratio of its corrections to what they should be.
var learning = struct {
	// gain is the change, for each unit of the ratio, within the sum's memory.
	gain float64
	// steadyRise, in 1/s, bounds the growth of a noise that is a property of the vehicle or the camera.
	steadyRise float64
	// An abrupt noise also grows by abruptGain a second for each unit past a ratio that chance rarely gives.
	abruptGain, significant float64
}{gain: 0.7, steadyRise: 2, abruptGain: 1.5, significant: 14}

// level describes a learned noise.
type level struct {
	// least, first and most are standard deviations.
	least, first, most float64
	// memory is the time, in seconds, over which its corrections are summed. Zero is for a noise that is new in each frame.
	memory float64
	// abrupt is true for a noise of the world, which may set in at any moment.
	abrupt bool
	// target is the ratio at which the variance rests, and 1 is unbiased. One wrong attitude looks just like
	// a deck that rolls together with a group that sways to match, so the world's noises must earn their place,
	// and the autopilot's get the benefit of the doubt.
	target float64
	// earned, if set, is the standard deviation past which the noise has earned its place, and its target nears 1.
	earned float64
}

// noise is a process noise whose strength is learned by covariance matching.
//
// If the strength is right, the filter's corrections to the states that it drives are white, and their variance
// is what the corrections take from the covariance. If it is too weak, the estimate lags, and the corrections add
// up to more than that; if too strong, they chase the measurements' noise, and cancel. So the corrections are summed
// over a fading memory, and the variance grows or shrinks with the sum's square over what it should be.
type noise struct {
	level
	// It drives count states from state on.
	state, count int
	variance     float64

	sum      [3]float64
	expected float64
}

func newNoise(state, count int, l level) noise {
	return noise{level: l, state: state, count: count, variance: square(l.first)}
}

// drive adds the noise of dt seconds to the covariance.
func (n *noise) drive(k *kalman, dt float64) {
	for i := n.state; i < n.state+n.count; i++ {
		k.p[i][i] += n.variance * dt
	}
}

// learn reads the corrections of a frame that came dt seconds after the last.
func (n *noise) learn(k *kalman, dt float64) {
	if dt <= 0 {
		return
	}
	keep := n.memory / (n.memory + dt)
	n.expected *= keep * keep
	var squares float64
	for axis := range n.count {
		n.sum[axis] = keep*n.sum[axis] + k.moved[n.state+axis]
		n.expected += k.explained[n.state+axis]
		squares += n.sum[axis] * n.sum[axis]
	}
	if !(n.expected > 0) {
		return
	}
	ratio := squares / n.expected
	target := n.target
	if n.earned > 0 {
		target = 1 + (target-1)/(1+square(n.variance/square(n.earned)))
	}
	rate := learning.gain / cmp.Or(n.memory, 1) * (ratio - target)
	if n.abrupt {
		rate += learning.abruptGain * max(0, ratio*float64(n.count)-learning.significant)
	} else {
		rate = min(rate, learning.steadyRise)
	}
	n.scale(math.Exp(min(rate*min(dt, 0.2), 1)))
}

func (n *noise) scale(factor float64) {
	n.variance = geom.Clamp(n.variance*factor, square(n.least), square(n.most))
}
