package estimator

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
)

func randomGroup(random *rand.Rand) (known []guidance.Beacon) {
	count := 4 + random.IntN(4)
	for i := range count {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + random.Float64()/2) / float64(count))
		position := r3.Vec{X: 2 * cos, Y: 3 * sin, Z: 6 + 2*random.Float64()}
		known = append(known, guidance.Beacon{Position: position, Weight: 0.8 + 0.4*random.Float64()})
	}
	return known
}

func TestSensitivityPredictsThePointsShift(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for n := range 60 {
		geometry, known := []guidance.Geometry{guidance.Plane, guidance.Slant, guidance.Space}[n%3], randomGroup(random)
		point, err := geometry.Point(known, 0)
		if err != nil {
			t.Fatal(err)
		}
		s := newSensitivity(geometry, known, point)
		var pull r3.Vec
		for i := range known {
			shift := r3.Scale(1e-4, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
			pull, known[i].Position = r3.Add(pull, s.terms[i].times(shift)), r3.Add(known[i].Position, shift)
		}
		moved, _ := geometry.Point(known, 0)
		if miss := r3.Norm(r3.Sub(r3.Sub(moved, point), s.solve(pull, 0))); !(miss < 1e-6) {
			t.Errorf("%s, group %d: the shift is mispredicted by %g m", geometry, n, miss)
		}
	}
}

func TestSlopeFindsARampAtAnyStep(t *testing.T) {
	for _, dt := range []float64{0.004, 0.02, 0.1} {
		var s slope
		var rate r3.Vec
		for at := 0.0; at < 5; at += dt {
			rate = s.follow(r3.Vec{X: 3 + 2*at}, 4, dt)
		}
		if math.Abs(rate.X-2) > 1e-3 {
			t.Errorf("with steps of %v s, the slope is %v", dt, rate.X)
		}
	}
}
