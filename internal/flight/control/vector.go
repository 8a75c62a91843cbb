package control

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

const gravity = 9.80665

func length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

func horizontal(v r3.Vec) r3.Vec { return r3.Vec{X: v.X, Y: v.Y} }

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// capped shortens v's horizontal part to at most limit.
func capped(v r3.Vec, limit float64) r3.Vec {
	if size := length(horizontal(v)); size > limit {
		v.X, v.Y = v.X*limit/size, v.Y*limit/size
	}
	return v
}

// along returns v + scale·step.
func along(v r3.Vec, scale float64, step r3.Vec) r3.Vec { return r3.Add(v, r3.Scale(scale, step)) }

// follow advances a first-order lag, whose time constant is tau, from v toward target.
func follow(v, target r3.Vec, dt, tau float64) r3.Vec {
	return along(v, dt/(dt+tau), r3.Sub(target, v))
}

func finite(vectors ...r3.Vec) bool {
	for _, v := range vectors {
		if !(r3.Norm2(v) < math.Inf(1)) {
			return false
		}
	}
	return true
}
