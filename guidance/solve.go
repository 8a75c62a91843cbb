package guidance

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Solve returns the Fermat-Weber point, the reference against which the laws are judged.
// Where the point is not unique, it returns one of them. With a negative weight, it is the least of the minima.
func Solve(beacons []Beacon) (r3.Vec, error) {
	return Space.Point(beacons, 0)
}

// OnBeacon tests the condition of the paper's Lemma 1. The point lies on beacon k when the
// others' pull there, ‖Σ ωᵢ gᵢ‖, is at most ωₖ; ok is false when that holds for none.
func OnBeacon(beacons []Beacon) (index int, ok bool) {
	for k, b := range beacons {
		var weight float64
		for _, other := range beacons {
			if other.Position == b.Position {
				weight += other.Weight
			}
		}
		if geom.Length(Sum(beacons, b.Position)) <= weight {
			return k, true
		}
	}
	return 0, false
}

// problem is the minimisation of Σ ωᵢ dᵢ + ½·anchor·‖p‖², with each cone rounded within radius of its tip.
type problem struct {
	beacons []Beacon
	// dimensions is 2 to keep Z as it starts, or 3.
	dimensions     int
	radius, anchor float64
}

func (q problem) cost(p r3.Vec) float64 {
	cost := q.anchor * r3.Norm2(p) / 2
	for _, b := range q.beacons {
		d := geom.Length(r3.Sub(b.Position, p))
		if d < q.radius {
			d = (d*d/q.radius + q.radius) / 2
		}
		cost += b.Weight * d
	}
	return cost
}

// pull is the cost's gradient, negated.
func (q problem) pull(p r3.Vec) r3.Vec {
	pull := r3.Sub(smoothSum(q.beacons, p, q.radius), r3.Scale(q.anchor, p))
	if q.dimensions == 2 {
		pull.Z = 0
	}
	return pull
}

func (q problem) hessian(p r3.Vec) symmetric {
	h := hessian(q.beacons, p, q.radius)
	h.add(q.anchor, 0, r3.Vec{})
	return h
}

// minimise runs Weiszfeld's iteration from p, for positive weights. That crawls near a beacon and along a
// flat valley, so each round takes a damped Newton step instead where that lowers the cost more.
func (q problem) minimise(p r3.Vec, rounds int, tolerance float64) r3.Vec {
	for range rounds {
		pull, stiffness := q.pull(p), q.anchor
		for _, b := range q.beacons {
			stiffness += b.Weight / max(geom.Length(r3.Sub(b.Position, p)), q.radius)
		}
		h := hessian(q.beacons, p, q.radius)
		h.add(q.anchor+1e-12*stiffness, 0, r3.Vec{})
		step, newton := r3.Scale(1/stiffness, pull), h.solve(pull, q.dimensions)
		if geom.Length(newton) <= tolerance {
			return r3.Add(p, newton)
		}
		p = q.backtrack(p, newton, step)
	}
	return p
}

// backtrack moves p by the bold step, halved until it costs no more than the safe one, or else by the safe one.
func (q problem) backtrack(p, bold, safe r3.Vec) r3.Vec {
	for cost := q.cost(r3.Add(p, safe)); geom.Length(bold) > geom.Length(safe); bold = r3.Scale(0.5, bold) {
		if q.cost(r3.Add(p, bold)) <= cost {
			return r3.Add(p, bold)
		}
	}
	return r3.Add(p, safe)
}
