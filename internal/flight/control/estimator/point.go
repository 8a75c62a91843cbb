package estimator

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
)

const (
	// coverage turns the RMS of an error in the plane into the radius that holds it 19 times in 20.
	coverage = 1.73
	// scaleSigma is the error of the markers' size that may go unnoticed, as a share of it. It stretches the way to the point.
	scaleSigma = 0.1
)

// sensitivity is how the point answers to the beacons. The point is where s = 0, so a shift of beacon i by b
// shifts it by H⁻¹Hᵢb, where Hᵢ = ωᵢ(I − gᵢgᵢᵀ)/dᵢ and H = ΣHᵢ.
type sensitivity struct {
	// terms parallels the beacons of the sum, and rows are those of H along the axes on which the vehicle is free.
	terms []stiffness
	rows  [3]r3.Vec
	axes  int
	// point leads from the vehicle to the point.
	point r3.Vec
	// residual is s at the point as it was solved, and spread the farthest beacon's distance from there.
	residual r3.Vec
	spread   float64
	// scale is Σ|ωᵢ|/spread, a usual size for H.
	scale float64
}

// stiffness is the matrix size·(I − ggᵀ), which in the plane geometry ignores Z.
type stiffness struct {
	size  float64
	g     r3.Vec
	plane bool
}

func (s stiffness) times(v r3.Vec) r3.Vec {
	if s.plane {
		v.Z = 0
	}
	return r3.Scale(s.size, geom.AddScaled(v, -r3.Dot(s.g, v), s.g))
}

var units = [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}

func newSensitivity(geometry guidance.Geometry, known []guidance.Beacon, point r3.Vec) sensitivity {
	// Within tip metres, the point counts as on a beacon, and goes wherever that does.
	const tip = 0.005
	s := sensitivity{terms: make([]stiffness, len(known)), axes: 2, spread: tip, point: point}
	if geometry == guidance.Space {
		s.axes = 3
	}
	for i, b := range known {
		to := r3.Sub(b.Position, point)
		if geometry == guidance.Plane {
			to.Z = 0
		}
		distance := max(geom.Length(to), tip)
		s.terms[i] = stiffness{size: b.Weight / distance, plane: geometry == guidance.Plane}
		if distance > tip {
			s.terms[i].g = r3.Scale(1/distance, to)
		}
		for axis := range s.axes {
			s.rows[axis] = r3.Add(s.rows[axis], s.terms[i].times(units[axis]))
		}
		s.residual = geom.AddScaled(s.residual, b.Weight/distance, to)
		s.spread, s.scale = max(s.spread, distance), s.scale+math.Abs(b.Weight)
	}
	s.scale /= s.spread
	return s
}

// solve returns (H + share·scale·I)⁻¹b along the free axes.
func (s *sensitivity) solve(b r3.Vec, share float64) r3.Vec {
	var m [3]r3.Vec
	for axis := range m {
		m[axis] = geom.AddScaled(s.rows[axis], share*s.scale, units[axis])
	}
	if s.axes == 2 {
		m[0].Z, m[1].Z, m[2], b.Z = 0, 0, units[2], 0
	}
	yz := r3.Cross(m[1], m[2])
	x := r3.Vec{X: r3.Dot(b, yz), Y: r3.Dot(b, r3.Cross(m[2], m[0])), Z: r3.Dot(b, r3.Cross(m[0], m[1]))}
	return r3.Scale(1/r3.Dot(m[0], yz), x)
}

// drift is the point's velocity relative to the middle of the beacons. Along a valley in which
// the point is barely defined, it would race to and fro, and is held back.
func (s *sensitivity) drift(places []bearings.Place, members []int) r3.Vec {
	const holdBack = 0.03
	var pull r3.Vec
	for term, i := range members {
		pull = r3.Add(pull, s.terms[term].times(places[i].VelocityNED))
	}
	return s.solve(pull, holdBack)
}

// uncertainty is the radius about the estimated point that holds the true one, given the variance of any weighted
// sum of the beacons' coordinates. To it is added the way that the solver has left along a flat valley,
// twice over, since a valley is flatter at its lowest than on the way there.
func (s *sensitivity) uncertainty(places []bearings.Place, members []int, variance func([]r3.Vec) float64) float64 {
	const tiny = 1e-9
	weights := make([]r3.Vec, len(places))
	total, most := scaleSigma*scaleSigma*r3.Norm2(s.point), 0.0
	for _, unit := range units[:s.axes] {
		row := s.solve(unit, tiny)
		for term, i := range members {
			weights[i], most = s.terms[term].times(row), max(most, places[i].Sigma)
		}
		total += variance(weights)
	}
	radius := coverage*math.Sqrt(total) + 2*geom.Length(s.solve(s.residual, tiny))
	// However flat the valley, the point lies among the beacons.
	if bound := s.spread + coverage*(most+scaleSigma*geom.Length(s.point)); !(radius < bound) {
		return bound
	}
	return radius
}

// contributions gives the variance of the point that each of so many beacons would cause by itself.
func (s *sensitivity) contributions(beacons int, members []int, variance func([]r3.Vec) float64) []float64 {
	// Along a valley the point would hang on every beacon without bound.
	const holdBack = 0.03
	each, weights := make([]float64, beacons), make([]r3.Vec, beacons)
	for _, unit := range units[:s.axes] {
		row := s.solve(unit, holdBack)
		for term, i := range members {
			weights[i] = s.terms[term].times(row)
			each[i] += variance(weights)
			weights[i] = r3.Vec{}
		}
	}
	return each
}

// slope estimates a signal's rate of change with a critically damped second-order filter.
type slope struct{ value, rate r3.Vec }

func (s *slope) follow(signal r3.Vec, pole, dt float64) r3.Vec {
	s.value = geom.AddScaled(s.value, dt, s.rate)
	miss, keep := r3.Sub(signal, s.value), math.Exp(-pole*dt)
	s.value = geom.AddScaled(s.value, 1-keep*keep, miss)
	s.rate = geom.AddScaled(s.rate, (1-keep)*(1-keep)/max(dt, 1e-6), miss)
	return s.rate
}
