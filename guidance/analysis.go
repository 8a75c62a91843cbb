package guidance

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Analysis evaluates the paper's guarantees for the gradient law over beacons at rest.
type Analysis struct {
	beacons           []Beacon
	point             r3.Vec
	nearest, furthest float64
}

// Analyse refuses beacons that break the paper's assumptions: collinear ones, a negative weight,
// or a point on a beacon.
func Analyse(beacons []Beacon) (Analysis, error) {
	point, err := Solve(beacons)
	if err != nil {
		return Analysis{}, err
	}
	if repels(beacons) {
		return Analysis{}, errors.New("a weight is negative, which the paper's proofs do not cover")
	}
	if Collinear(beacons) {
		return Analysis{}, errors.New("the beacons are collinear; move one off the line")
	}
	if k, ok := OnBeacon(beacons); ok {
		return Analysis{}, fmt.Errorf("the point lies on beacon %d; lower its weight or move it outward", k)
	}
	a := Analysis{beacons: append([]Beacon(nil), beacons...), point: point, nearest: math.Inf(1)}
	for _, b := range beacons {
		d := geom.Length(r3.Sub(b.Position, point))
		a.nearest, a.furthest = min(a.nearest, d), max(a.furthest, d)
	}
	return a, nil
}

// Point returns p*.
func (a Analysis) Point() r3.Vec { return a.point }

// SafeRadius returns R = min dᵢ* − clearance, or zero where no such ball exists.
// An agent that starts within R of the point stays more than clearance from every beacon.
func (a Analysis) SafeRadius(clearance float64) float64 {
	return max(0, a.nearest-clearance)
}

// Rate returns σ = λmin(Σ ωᵢ P(gᵢ*)) / (‖δ(0)‖ + max dᵢ*), with which ‖δ(t)‖² ≤ ‖δ(0)‖² e^(−σt).
func (a Analysis) Rate(start r3.Vec) float64 {
	var m symmetric
	for _, b := range a.beacons {
		m.add(b.Weight, -b.Weight, r3.Unit(r3.Sub(b.Position, a.point)))
	}
	least, _ := m.spectrum(3)
	return least / (geom.Length(r3.Sub(start, a.point)) + a.furthest)
}

// UltimateBound returns √(2(1−Λ) f(p*) / (mΛ)) with Λ = cos maxError: the distance from the point
// within which the agent ends when no bearing is turned by more than maxError radians.
// m is the modulus of f's quadratic growth over the ball of the given radius round the point,
// so the result is a guarantee where it is less than radius. It is +Inf from a quarter turn on.
func (a Analysis) UltimateBound(maxError, radius float64) float64 {
	// Within radius r, f(p) − f(p*) = Σ ωᵢ dᵢ(1 − gᵢ·gᵢ*) ≥ ½ δᵀ(Σ ωᵢ P(gᵢ*)/(dᵢ*+r))δ.
	var m symmetric
	for _, b := range a.beacons {
		to := r3.Sub(b.Position, a.point)
		weight := b.Weight / (geom.Length(to) + radius)
		m.add(weight, -weight, r3.Unit(to))
	}
	least, _ := m.spectrum(3)
	if math.Abs(maxError) >= math.Pi/2 {
		return math.Inf(1)
	}
	lambda := math.Cos(maxError)
	return math.Sqrt(2 * (1 - lambda) * Cost(a.beacons, a.point) / (least * lambda))
}
