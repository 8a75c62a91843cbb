package vehicle

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// wanderLagS gives the correlation of the estimators' errors in SITL logs: 0.9 after 1 s, 0.45 after 4 s.
const wanderLagS = 2.2

// laggedSpread is the standard deviation of wander.lagged.
const laggedSpread = 0.84

// wander is smooth noise of unit variance on each axis: white noise through two equal lags.
type wander struct {
	// rough is the noise after one lag, and lagged is walk after another.
	rough, value, lagged r3.Vec
}

func newWander(random *rand.Rand) wander {
	value := gaussian(random)
	return wander{rough: r3.Add(value, gaussian(random)), value: value, lagged: r3.Scale(laggedSpread, value)}
}

func (w *wander) step(random *rand.Rand, dt float64) {
	part := dt / wanderLagS
	w.rough = geom.AddScaled(r3.Scale(1-part, w.rough), 2*math.Sqrt(part), gaussian(random))
	w.value = geom.AddScaled(w.value, part, r3.Sub(w.rough, w.value))
	w.lagged = geom.AddScaled(w.lagged, part, r3.Sub(w.walk(), w.lagged))
}

// walk is the wander with a random walk in it, as a gyro's noise leaves in an attitude. It has unit variance too.
// PX4 SITL's gyro noise walks by 0.45 of its attitude's error in a second.
func (w *wander) walk() r3.Vec { return geom.AddScaled(r3.Scale(0.61, w.value), 0.33, w.rough) }

// integrated is what walk adds up to within wanderLagS, scaled to unit variance.
func (w *wander) integrated() r3.Vec { return r3.Scale(1/laggedSpread, w.lagged) }

func gaussian(random *rand.Rand) r3.Vec {
	return r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
}
