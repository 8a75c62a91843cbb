package bearings

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func randomKalman(random *rand.Rand, n int) kalman {
	k := newKalman(n)
	for range 2 * n {
		for i := range n {
			k.x[i] = random.NormFloat64()
		}
		k.addOuter(1, k.x)
	}
	return k
}

func dense(k *kalman) *mat.Dense { return mat.NewDense(len(k.p), len(k.p), slices.Concat(k.p...)) }

func TestSparseStepsMatchTheMatrixEquations(t *testing.T) {
	const n = 5
	random := rand.New(rand.NewPCG(1, 0))
	for range 50 {
		k, a, b, angle := randomKalman(random, n), random.NormFloat64(), random.NormFloat64(), 4*random.NormFloat64()
		sin, cos := math.Sincos(angle)
		mixed := mat.NewDense(n, n, []float64{1, 0, 0, 0, 0, 0, 1 + a, 0, b, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1})
		turned := mat.NewDense(n, n, []float64{1, 0, 0, 0, 0, 0, cos, -sin, 0, 0, 0, sin, cos, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1})
		var want mat.Dense
		want.Product(turned, mixed, dense(&k), mixed.T(), turned.T())
		k.mix(1, term{1, a}, term{3, b})
		k.turn(1, angle)
		if !mat.EqualApprox(dense(&k), &want, 1e-9) {
			t.Fatalf("the covariance is\n%v\nwant\n%v", mat.Formatted(dense(&k)), mat.Formatted(&want))
		}
	}
}

func TestANoiseLearnsItsStrength(t *testing.T) {
	const dt = 0.04
	for _, truth := range []float64{0.05, 1} {
		random, k := rand.New(rand.NewPCG(2, 0)), newKalman(2)
		n := newNoise(0, 2, level{least: 0.001, first: 0.2, most: 10, memory: 1, target: 1})
		var walk [2]float64
		var meanLog float64
		for step := range 20000 {
			n.drive(&k, dt)
			k.beginFrame()
			for i := range walk {
				walk[i] += truth * math.Sqrt(dt) * random.NormFloat64()
				k.correct([]term{{i, 1}}, walk[i]+0.05*random.NormFloat64()-k.x[i], 0.05*0.05)
			}
			if n.learn(&k, dt); step >= 10000 {
				meanLog += math.Log(n.variance) / 2 / 10000
			}
		}
		atMost(t, fmt.Sprint("the logarithm's error for a walk of ", truth), math.Abs(meanLog-math.Log(truth)), 0.3)
	}
}
