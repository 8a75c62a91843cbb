package guidance

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

const (
	// smoothing is the distance from a beacon, in metres, within which its bearing shrinks to nothing.
	// Directly over a beacon the bearing is all noise, and flips.
	smoothing = 0.15
	// leastStiffness, in 1/m, keeps a gain finite where the sum does not change at all.
	leastStiffness = 1e-9
)

// Steer returns s = Σ ωᵢ gᵢ in this geometry for beacons placed relative to the vehicle, smoothed within
// 0.15 m of a beacon, and the offset from the vehicle to the point. Guess is the last offset, or zero.
// Along a valley so flat that the point is not unique, the offset leads to the valley's nearest part.
//
// With a negative weight it leads to the nearer of two minima, those downhill from the vehicle and from the guess,
// so that a vehicle which flies straight there never turns back. It is zero unless the weights' sum is positive.
func (g Geometry) Steer(relative []Beacon, guess r3.Vec) (sum, offset r3.Vec) {
	if len(relative) == 0 {
		return r3.Vec{}, r3.Vec{}
	}
	relative = g.project(make([]Beacon, 0, 16), relative, 0)
	sum = smoothSum(relative, r3.Vec{}, smoothing)
	if g != Space {
		sum.Z, guess.Z = 0, 0
	}
	reach, lightest := smoothing, math.Inf(1)
	for _, b := range relative {
		reach, lightest = max(reach, geom.Length(b.Position)), min(lightest, math.Abs(b.Weight))
	}
	q := problem{beacons: relative, dimensions: g.dimensions(), radius: 0.005, anchor: 0.01 * lightest / reach}
	if !repels(relative) {
		return sum, q.minimise(guess, 30, 1e-4)
	}
	if totalWeight(relative) <= 0 {
		return sum, r3.Vec{}
	}
	offset = q.settle(r3.Vec{}, reach, 60, 1e-4)
	if other := q.settle(guess, reach, 60, 1e-4); r3.Norm2(other) < r3.Norm2(offset) {
		offset = other
	}
	return sum, offset
}

// Bearings returns each gᵢ of the sum that Steer gives. Slant's keep their vertical parts, which its sum drops.
func (g Geometry) Bearings(relative []Beacon) []r3.Vec {
	bearings := make([]r3.Vec, len(relative))
	for i, b := range g.project(nil, relative, 0) {
		bearings[i] = r3.Scale(1/max(geom.Length(b.Position), smoothing), b.Position)
	}
	return bearings
}

// hessianAtPoint returns Σ ωᵢ P(gᵢ)/dᵢ at the point, which is how fast s grows with the distance from there.
func (g Geometry) hessianAtPoint(relative []Beacon) symmetric {
	_, offset := g.Steer(relative, r3.Vec{})
	return hessian(g.project(nil, relative, 0), offset, smoothing)
}
