package bearings

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
)

// kalman is a state and its covariance. Each measurement touches a few states, and each is applied
// on its own, so there is no matrix to invert and nothing to allocate at frame rate.
type kalman struct {
	x []float64
	// p holds the covariance's rows.
	p [][]float64
	// moved sums each state's corrections in this frame, and explained what they took from its variance.
	moved, explained []float64
	scratch          []float64
}

// term is one entry of a sparse row.
type term struct {
	state int
	value float64
}

func newKalman(n int) kalman {
	k := kalman{x: make([]float64, n), p: make([][]float64, n), scratch: make([]float64, n)}
	k.moved, k.explained = make([]float64, n), make([]float64, n)
	cells := make([]float64, n*n)
	for i := range k.p {
		k.p[i] = cells[i*n : (i+1)*n]
	}
	return k
}

func (k *kalman) vec(i int) r3.Vec { return r3.Vec{X: k.x[i], Y: k.x[i+1], Z: k.x[i+2]} }

func (k *kalman) setVec(i int, v r3.Vec) { k.x[i], k.x[i+1], k.x[i+2] = v.X, v.Y, v.Z }

// mix carries the covariance through x[to] += Σ value·x[state]. Only the first term may be of that state itself.
func (k *kalman) mix(to int, terms ...term) {
	changed := k.p[to]
	for _, t := range terms {
		floats.AddScaled(changed, t.value, k.p[t.state])
	}
	var own float64
	for _, t := range terms {
		own += t.value * changed[t.state]
	}
	changed[to] += own
	for i, row := range k.p {
		row[to] = changed[i]
	}
}

// decay multiplies a state by a factor.
func (k *kalman) decay(i int, factor float64) {
	k.x[i] *= factor
	k.mix(i, term{i, factor - 1})
}

// turn rotates the pair of states from i on, by half the angle twice, each time as three shears.
func (k *kalman) turn(i int, angle float64) {
	angle = math.Remainder(angle, 2*math.Pi) / 2
	along, across := -math.Tan(angle/2), math.Sin(angle)
	for range 2 {
		for _, shear := range [...]struct {
			to   int
			from term
		}{{i, term{i + 1, along}}, {i + 1, term{i, across}}, {i, term{i + 1, along}}} {
			k.x[shear.to] += shear.from.value * k.x[shear.from.state]
			k.mix(shear.to, shear.from)
		}
	}
}

// forget makes a state independent of the others, with the given variance.
func (k *kalman) forget(i int, variance float64) {
	k.mix(i, term{i, -1})
	k.p[i][i] = variance
}

// beginFrame starts the sums of the corrections anew.
func (k *kalman) beginFrame() {
	clear(k.moved)
	clear(k.explained)
}

// addOuter adds variance·vvᵀ to the covariance.
func (k *kalman) addOuter(variance float64, v []float64) {
	for i, vi := range v {
		if vi != 0 {
			floats.AddScaled(k.p[i], variance*vi, v)
		}
	}
}

// variance returns hPhᵀ.
func (k *kalman) variance(h []term) float64 {
	var sum float64
	for _, a := range h {
		for _, b := range h {
			sum += a.value * b.value * k.p[a.state][b.state]
		}
	}
	return sum
}

// correct applies a measurement with the given innovation and noise variance.
func (k *kalman) correct(h []term, innovation, noise float64) {
	gain := k.scratch
	clear(gain)
	for _, t := range h {
		floats.AddScaled(gain, t.value, k.p[t.state])
	}
	total := noise
	for _, t := range h {
		total += t.value * gain[t.state]
	}
	for i, g := range gain {
		k.moved[i] += g * innovation / total
		k.explained[i] += g * g / total
	}
	floats.AddScaled(k.x, innovation/total, gain)
	k.addOuter(-1/total, gain)
}

// symmetrise removes the asymmetry that rounding leaves, which would otherwise grow.
func (k *kalman) symmetrise() {
	for i, row := range k.p {
		for j := range i {
			row[j] = (row[j] + k.p[j][i]) / 2
			k.p[j][i] = row[j]
		}
	}
}
