package guidance

import (
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// symmetric is a symmetric 3×3 matrix that needs no allocation, for use at frame rate.
type symmetric struct{ xx, xy, xz, yy, yz, zz float64 }

// add adds identity·I + outer·vvᵀ.
func (m *symmetric) add(identity, outer float64, v r3.Vec) {
	m.xx += identity + outer*v.X*v.X
	m.yy += identity + outer*v.Y*v.Y
	m.zz += identity + outer*v.Z*v.Z
	m.xy += outer * v.X * v.Y
	m.xz += outer * v.X * v.Z
	m.yz += outer * v.Y * v.Z
}

// solve returns m⁻¹b, over X and Y alone when dimensions is 2. It is not finite for a singular m.
func (m symmetric) solve(b r3.Vec, dimensions int) r3.Vec {
	if dimensions == 2 {
		m.xz, m.yz, m.zz, b.Z = 0, 0, 1, 0
	}
	x, y, z := r3.Vec{X: m.xx, Y: m.xy, Z: m.xz}, r3.Vec{X: m.xy, Y: m.yy, Z: m.yz}, r3.Vec{X: m.xz, Y: m.yz, Z: m.zz}
	yz := r3.Cross(y, z)
	return r3.Scale(1/r3.Dot(x, yz), r3.Vec{X: r3.Dot(b, yz), Y: r3.Dot(b, r3.Cross(z, x)), Z: r3.Dot(b, r3.Cross(x, y))})
}

// positive reports whether the leading block is positive definite, by Sylvester's criterion.
func (m symmetric) positive(dimensions int) bool {
	minor := m.xx*m.yy - m.xy*m.xy
	determinant := m.zz*minor - m.xx*m.yz*m.yz - m.yy*m.xz*m.xz + 2*m.xy*m.xz*m.yz
	return m.xx > 0 && minor > 0 && (dimensions == 2 || determinant > 0)
}

func (m symmetric) block(dimensions int) mat.Symmetric {
	return mat.NewSymDense(3, []float64{m.xx, m.xy, m.xz, m.xy, m.yy, m.yz, m.xz, m.yz, m.zz}).SliceSym(0, dimensions)
}

// principal returns the leading block's eigenvalues, the least first, and their unit eigenvectors.
// All are zero where m is not finite.
func (m symmetric) principal(dimensions int) (values []float64, axes []r3.Vec) {
	values, axes = make([]float64, dimensions), make([]r3.Vec, dimensions)
	var eigen mat.EigenSym
	if !geom.Finite(m.xx, m.xy, m.xz, m.yy, m.yz, m.zz) || !eigen.Factorize(m.block(dimensions), true) {
		return values, axes
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i := range axes {
		var v [3]float64
		mat.Col(v[:dimensions], i, &vectors)
		axes[i] = r3.Vec{X: v[0], Y: v[1], Z: v[2]}
	}
	return eigen.Values(values), axes
}

// toward returns m moved by a share of the way to target.
func (m symmetric) toward(target symmetric, share float64) symmetric {
	mix := func(from, to float64) float64 { return from + share*(to-from) }
	return symmetric{
		mix(m.xx, target.xx), mix(m.xy, target.xy), mix(m.xz, target.xz),
		mix(m.yy, target.yy), mix(m.yz, target.yz), mix(m.zz, target.zz),
	}
}

// spectrum returns the least and greatest eigenvalues of the leading block, or zeros where m is not finite.
func (m symmetric) spectrum(dimensions int) (least, greatest float64) {
	var eigen mat.EigenSym
	if !eigen.Factorize(m.block(dimensions), false) {
		return 0, 0
	}
	values := eigen.Values(nil)
	return values[0], values[dimensions-1]
}

// hessian returns Σ ωᵢ P(gᵢ)/dᵢ at p, the derivative of −smoothSum, where P(g) = I − ggᵀ.
func hessian(beacons []Beacon, p r3.Vec, radius float64) symmetric {
	var h symmetric
	for _, b := range beacons {
		to := r3.Sub(b.Position, p)
		if d := geom.Length(to); d > radius {
			h.add(b.Weight/d, -b.Weight/(d*d*d), to)
		} else if radius > 0 {
			h.add(b.Weight/radius, 0, to)
		}
	}
	return h
}
