// Package geom holds the vector and quaternion helpers that gonum lacks.
package geom

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Gravity is the standard acceleration of free fall, in m/s².
const Gravity = 9.80665

// Length returns ‖v‖. It is r3.Norm without the costly guard against overflow.
func Length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// Horizontal returns v with Z set to zero.
func Horizontal(v r3.Vec) r3.Vec { return r3.Vec{X: v.X, Y: v.Y} }

// Clamp returns the number from low to high that is nearest to x, or high where the two cross.
func Clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// CapHorizontal shortens v's horizontal part to at most limit, and keeps its direction and Z.
func CapHorizontal(v r3.Vec, limit float64) r3.Vec {
	if size := Length(Horizontal(v)); size > limit {
		v.X, v.Y = v.X*limit/size, v.Y*limit/size
	}
	return v
}

// AddScaled returns v + scale·step.
func AddScaled(v r3.Vec, scale float64, step r3.Vec) r3.Vec { return r3.Add(v, r3.Scale(scale, step)) }

// LowPass advances a first-order lag, whose time constant is tau, by dt from v toward target.
func LowPass(v, target r3.Vec, dt, tau float64) r3.Vec {
	return AddScaled(v, dt/(dt+tau), r3.Sub(target, v))
}

// Finite reports whether no value is infinite or NaN.
func Finite(values ...float64) bool {
	for _, x := range values {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return false
		}
	}
	return true
}

// FiniteVec reports whether each vector has a finite squared length, so that it is safe to compute with.
func FiniteVec(vectors ...r3.Vec) bool {
	for _, v := range vectors {
		if !(r3.Norm2(v) < math.Inf(1)) {
			return false
		}
	}
	return true
}

// Inverse returns the rotation that undoes the unit quaternion r.
func Inverse(r r3.Rotation) r3.Rotation { return r3.Rotation(quat.Conj(quat.Number(r))) }

// Compose returns the rotation that applies inner first, and then outer.
func Compose(outer, inner r3.Rotation) r3.Rotation {
	return r3.Rotation(quat.Mul(quat.Number(outer), quat.Number(inner)))
}
