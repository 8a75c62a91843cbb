package geom

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func randomVec(random *rand.Rand) r3.Vec {
	return r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
}

func TestRotationsComposeAndInvert(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		a, b := r3.NewRotation(7*random.Float64(), randomVec(random)), r3.NewRotation(7*random.Float64(), randomVec(random))
		v := randomVec(random)
		if miss := Length(r3.Sub(Compose(a, b).Rotate(v), a.Rotate(b.Rotate(v)))); miss > 1e-12 {
			t.Fatalf("the composition misses by %g", miss)
		}
		if miss := Length(r3.Sub(Inverse(a).Rotate(a.Rotate(v)), v)); miss > 1e-12 {
			t.Fatalf("the inverse misses by %g", miss)
		}
	}
}

func TestCapHorizontalKeepsDirectionAndHeight(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for range 200 {
		v, limit := randomVec(random), 2*random.Float64()
		got := CapHorizontal(v, limit)
		want := min(limit, Length(Horizontal(v)))
		if math.Abs(Length(Horizontal(got))-want) > 1e-12 || got.Z != v.Z || math.Abs(r3.Cross(got, v).Z) > 1e-12 {
			t.Fatalf("%v capped to %g is %v", v, limit, got)
		}
	}
}

func TestFinite(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		if Finite(1, bad) || FiniteVec(r3.Vec{}, r3.Vec{Y: bad}) {
			t.Errorf("%v counts as finite", bad)
		}
	}
	if !Finite(0, 1e300) || !FiniteVec(r3.Vec{X: 1e9}) || FiniteVec(r3.Vec{X: 1e300}) {
		t.Error("large numbers are misjudged")
	}
}
