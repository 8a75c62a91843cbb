package law

import (
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

const (
	// falseTurn is how far, in radians, one bearing may turn otherwise than the rest between two frames.
	// It is ten times a poor detector's noise; more is a false sighting.
	falseTurn = 0.02
	// ridge settles the motion along a lone bearing, which does not turn it. It is a share of the fit's weight.
	ridge = 1e-4
)

// turn is a beacon's bearing in two frames, and its distance.
type turn struct {
	from, to r3.Vec
	distance float64
}

// misfit is the part of the turn that a displacement p of the vehicle does not explain: Δg + P(g) p / d.
func (t turn) misfit(p r3.Vec) r3.Vec {
	g := r3.Unit(r3.Add(t.from, t.to))
	across := geom.AddScaled(p, -r3.Dot(g, p), g)
	return geom.AddScaled(r3.Sub(t.to, t.from), 1/t.distance, across)
}

// displacement returns how far the vehicle has moved against the beacons, from the turns that agree.
// It is false where there are none, or where no more than half agree.
func displacement(turns []turn) (r3.Vec, bool) {
	for least := len(turns)/2 + 1; len(turns) >= least; {
		p, ok := leastSquares(turns)
		if !ok {
			break
		}
		worst, most := 0, 0.0
		for i, t := range turns {
			if misfit := geom.Length(t.misfit(p)); misfit > most {
				worst, most = i, misfit
			}
		}
		if most <= falseTurn {
			return p, true
		}
		turns = slices.Delete(turns, worst, worst+1)
	}
	return r3.Vec{}, false
}

// leastSquares solves (Σ P(gᵢ)/dᵢ²) p = −Σ Δgᵢ/dᵢ.
func leastSquares(turns []turn) (r3.Vec, bool) {
	normal, right := mat.NewSymDense(3, nil), r3.Vec{}
	for _, t := range turns {
		g, weight := r3.Unit(r3.Add(t.from, t.to)), 1/(t.distance*t.distance)
		normal.SymRankOne(normal, -weight, mat.NewVecDense(3, []float64{g.X, g.Y, g.Z}))
		for axis := range 3 {
			normal.SetSym(axis, axis, normal.At(axis, axis)+(1+ridge)*weight)
		}
		right = geom.AddScaled(right, -1/t.distance, r3.Sub(t.to, t.from))
	}
	var factors mat.Cholesky
	var p mat.VecDense
	column := mat.NewVecDense(3, []float64{right.X, right.Y, right.Z})
	if !factors.Factorize(normal) || factors.SolveVecTo(&p, column) != nil {
		return r3.Vec{}, false
	}
	solved := r3.Vec{X: p.AtVec(0), Y: p.AtVec(1), Z: p.AtVec(2)}
	return solved, geom.FiniteVec(solved)
}
