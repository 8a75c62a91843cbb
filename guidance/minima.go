package guidance

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Minima returns the local minima of the geometry's sum for a vehicle at z (down), the least first.
// With positive weights there is one. A negative weight makes the sum non-convex, and they are then found by
// descending from a grid over all the places where one can be, and from each beacon. A basin much narrower
// than the grid may be missed, and a valley with a level floor gives several of its points.
func (g Geometry) Minima(beacons []Beacon, z float64) ([]r3.Vec, error) {
	if err := errors.Join(g.check(), checkBeacons(beacons)); err != nil {
		return nil, err
	}
	beacons = g.project(nil, beacons, z)
	if !repels(beacons) {
		return []r3.Vec{g.convexMinimum(beacons, z)}, nil
	}
	const sameMinimum = 1e-4 // of the spread
	centre, spread := g.extent(beacons, z)
	var minima []r3.Vec
	for _, start := range g.starts(beacons, centre, spread) {
		p := g.downhill(beacons, start, spread)
		known := func(other r3.Vec) bool { return geom.Length(r3.Sub(other, p)) <= sameMinimum*spread }
		if !slices.ContainsFunc(minima, known) {
			minima = append(minima, p)
		}
	}
	slices.SortStableFunc(minima, func(a, b r3.Vec) int { return cmp.Compare(Cost(beacons, a), Cost(beacons, b)) })
	return minima, nil
}

// Descend returns the minimum that lies downhill from a vehicle, which is the one that the laws lead it to.
// With positive weights that is Point.
func (g Geometry) Descend(beacons []Beacon, vehicle r3.Vec) (r3.Vec, error) {
	if err := errors.Join(g.check(), checkBeacons(beacons)); err != nil {
		return r3.Vec{}, err
	}
	beacons = g.project(nil, beacons, vehicle.Z)
	if !repels(beacons) {
		return g.convexMinimum(beacons, vehicle.Z), nil
	}
	_, spread := g.extent(beacons, vehicle.Z)
	return g.downhill(beacons, vehicle, spread), nil
}

func (g Geometry) downhill(beacons []Beacon, start r3.Vec, spread float64) r3.Vec {
	return g.exactProblem(beacons, spread).settle(start, spread, 2000, 1e-10*spread)
}

// extent returns the centre and the radius of a ball that holds the beacons. The vehicle can reach its centre.
func (g Geometry) extent(beacons []Beacon, z float64) (centre r3.Vec, spread float64) {
	for _, b := range beacons {
		centre = geom.AddScaled(centre, 1/float64(len(beacons)), b.Position)
	}
	if g != Space {
		centre.Z = z
	}
	spread = 1e-6 // beacons that coincide still need a scale
	for _, b := range beacons {
		spread = max(spread, geom.Length(r3.Sub(b.Position, centre)))
	}
	return centre, spread
}

// starts returns the beacons, and a grid that is finest near the centre. From a distance r the beacons lie within
// θ = asin(spread/r) of one direction, so s cannot vanish where W₊ cos θ > W₋, the sums of the weights of each sign.
func (g Geometry) starts(beacons []Beacon, centre r3.Vec, spread float64) (starts []r3.Vec) {
	var attracting, repelling float64
	for _, b := range beacons {
		attracting, repelling = attracting+max(b.Weight, 0), repelling+max(-b.Weight, 0)
		if g != Space {
			b.Position.Z = centre.Z
		}
		starts = append(starts, b.Position)
	}
	share := repelling / attracting
	reach := math.Asinh(1 / math.Sqrt(1-share*share))
	across, layers := 7, 0
	if g == Space {
		across, layers = 3, 3
	}
	line := func(i int) float64 { return spread * math.Sinh(reach*float64(i)/float64(across)) }
	for x := -across; x <= across; x++ {
		for y := -across; y <= across; y++ {
			for z := -layers; z <= layers; z++ {
				starts = append(starts, r3.Add(centre, r3.Vec{X: line(x), Y: line(y), Z: line(z)}))
			}
		}
	}
	return starts
}

// settle descends from p to a local minimum. Symmetry can lead a descent to a saddle or a peak, where the
// pull vanishes too; it then goes on from a lower place nearby.
func (q problem) settle(p r3.Vec, spread float64, rounds int, tolerance float64) r3.Vec {
	const escapes = 4
	for range escapes {
		p = q.descend(p, rounds, tolerance)
		lower, ok := q.lowerNearby(p, 1e-3*spread)
		if !ok {
			break
		}
		p = lower
	}
	return p
}

// lowerNearby tries a step each way along the direction of least curvature.
func (q problem) lowerNearby(p r3.Vec, step float64) (r3.Vec, bool) {
	h := q.hessian(p)
	if h.positive(q.dimensions) {
		return p, false
	}
	_, axes := h.principal(q.dimensions)
	for _, way := range []float64{step, -step} {
		if next := geom.AddScaled(p, way, axes[0]); q.cost(next) < q.cost(p) {
			return next, true
		}
	}
	return p, false
}

// descend lowers a cost that need not be convex. Weiszfeld's step on the attracting terms, with the repelling
// ones replaced by their tangent planes, minimises an upper bound, and so always goes downhill. It crawls along a
// valley, so a longer step is taken where that is lower still: Newton's where the cost is convex, and else one
// down the slope. No such step goes over half way to a beacon, which keeps it within the valley.
func (q problem) descend(p r3.Vec, rounds int, tolerance float64) r3.Vec {
	for range rounds {
		pull, stiffness, nearest := q.pull(p), q.anchor, math.Inf(1)
		for _, b := range q.beacons {
			d := max(geom.Length(r3.Sub(b.Position, p)), q.radius)
			stiffness, nearest = stiffness+max(b.Weight, 0)/d, min(nearest, d)
		}
		step := r3.Scale(1/stiffness, pull)
		long := r3.Scale(1e3, step)
		if h := q.hessian(p); h.positive(q.dimensions) {
			long = h.solve(pull, q.dimensions)
		}
		length := geom.Length(long)
		if length <= tolerance {
			break
		}
		long = r3.Scale(min(1, nearest/2/length), long)
		p = q.backtrack(p, long, step)
	}
	return p
}
