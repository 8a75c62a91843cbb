package guidance

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Beacon is one term of the weighted sum of distances.
type Beacon struct {
	Position r3.Vec
	// Weight is negative for a beacon that repels. The weights' sum must be positive.
	Weight float64
}

// Cost returns f(p) = Σ ωᵢ ‖pᵢ − p‖.
func Cost(beacons []Beacon, p r3.Vec) float64 {
	var cost float64
	for _, b := range beacons {
		cost += b.Weight * geom.Length(r3.Sub(b.Position, p))
	}
	return cost
}

// Sum returns s = Σ ωᵢ gᵢ, where gᵢ is the unit bearing from p to beacon i.
// A beacon at p has no bearing, and adds nothing.
func Sum(beacons []Beacon, p r3.Vec) r3.Vec {
	return smoothSum(beacons, p, 0)
}

// smoothSum is Sum with each bearing shrinking in proportion within radius of its beacon.
func smoothSum(beacons []Beacon, p r3.Vec, radius float64) r3.Vec {
	var sum r3.Vec
	for _, b := range beacons {
		to := r3.Sub(b.Position, p)
		if d := max(geom.Length(to), radius); d > 0 {
			sum = r3.Add(sum, r3.Scale(b.Weight/d, to))
		}
	}
	return sum
}

// Collinear reports whether the beacons lie on one line, to within a millionth of their spread.
// The paper assumes that they do not: the point then lies on a beacon, or is not unique.
func Collinear(beacons []Beacon) bool {
	var axis r3.Vec
	for _, b := range beacons {
		if to := r3.Sub(b.Position, beacons[0].Position); r3.Norm2(to) > r3.Norm2(axis) {
			axis = to
		}
	}
	for _, b := range beacons {
		if geom.Length(r3.Cross(axis, r3.Sub(b.Position, beacons[0].Position))) > 1e-6*r3.Norm2(axis) {
			return false
		}
	}
	return true
}

func checkBeacons(beacons []Beacon) error {
	if len(beacons) == 0 {
		return errors.New("there are no beacons; give at least one")
	}
	weights := make([]float64, len(beacons))
	for i, b := range beacons {
		if !geom.FiniteVec(b.Position) {
			return fmt.Errorf("beacon %d is at %v; give a finite position", i, b.Position)
		}
		weights[i] = b.Weight
	}
	return CheckWeights(weights)
}

// CheckWeights refuses weights for which the sum of distances has no minimum to hold.
// A controller's Step does not check its weights, so call this before changing them in flight.
func CheckWeights(weights []float64) error {
	var total, magnitude float64
	for i, w := range weights {
		if w == 0 || !geom.Finite(w) {
			return fmt.Errorf("beacon %d has weight %v; give a finite number other than 0", i, w)
		}
		total, magnitude = total+w, magnitude+math.Abs(w)
	}
	// Weights such as 0.1, 0.2 and −0.3 add up to a rounding error.
	if math.Abs(total) <= 1e-9*magnitude {
		total = 0
	}
	if total <= 0 {
		return fmt.Errorf("the weights' sum is %.6g, but must be positive, or the vehicle would be driven away "+
			"for good; raise the positive weights, or make the negative ones smaller", total)
	}
	return nil
}

func repels(beacons []Beacon) bool {
	return slices.ContainsFunc(beacons, func(b Beacon) bool { return b.Weight < 0 })
}

func totalWeight(beacons []Beacon) float64 {
	var total float64
	for _, b := range beacons {
		total += b.Weight
	}
	return total
}

// each applies f to each component.
func each(v r3.Vec, f func(float64) float64) r3.Vec {
	return r3.Vec{X: f(v.X), Y: f(v.Y), Z: f(v.Z)}
}
