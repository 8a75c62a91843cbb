package vehicle

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// wanderLagS gives the correlation of the estimators' errors in SITL logs: 0.9 after 1 s, 0.45 after 4 s.
const wanderLagS = 2.2

// wander is smooth noise of unit variance on each axis: white noise through two equal lags.
type wander struct {
	rough, value r3.Vec
}

func newWander(random *rand.Rand) wander {
	value := gaussian(random)
	return wander{rough: r3.Add(value, gaussian(random)), value: value}
}

func (w *wander) step(random *rand.Rand, dt float64) {
	part := dt / wanderLagS
	w.rough = geom.AddScaled(r3.Scale(1-part, w.rough), 2*math.Sqrt(part), gaussian(random))
	w.value = geom.AddScaled(w.value, part, r3.Sub(w.rough, w.value))
}

func gaussian(random *rand.Rand) r3.Vec {
	return r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
}
