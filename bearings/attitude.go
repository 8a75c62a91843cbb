package bearings

import (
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
