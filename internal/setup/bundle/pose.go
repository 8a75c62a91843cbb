package bundle

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Pose takes points of an object's frame into the camera's: first Rotation, then Translation.
type Pose struct {
	Rotation    r3.Rotation
	Translation r3.Vec
}

// Apply returns the point in the camera's frame.
func (p Pose) Apply(point r3.Vec) r3.Vec {
	axis := r3.Vec{X: p.Rotation.Imag, Y: p.Rotation.Jmag, Z: p.Rotation.Kmag}
	twice := r3.Scale(2, r3.Cross(axis, point))
	return r3.Add(r3.Add(point, p.Translation), r3.Add(r3.Scale(p.Rotation.Real, twice), r3.Cross(axis, twice)))
}

// After returns the pose that applies first and then p.
func (p Pose) After(first Pose) Pose {
	return Pose{geom.Compose(p.Rotation, first.Rotation), p.Apply(first.Translation)}
}

// Inverse returns the pose that undoes p.
func (p Pose) Inverse() Pose {
	back := geom.Inverse(p.Rotation)
	return Pose{back, back.Rotate(r3.Scale(-1, p.Translation))}
}

// Moved returns the pose after a turn by step[0:3] about the object's origin and a shift by step[3:6].
func (p Pose) Moved(step []float64) Pose {
	turn, shift := r3.Vec{X: step[0], Y: step[1], Z: step[2]}, r3.Vec{X: step[3], Y: step[4], Z: step[5]}
	return Pose{geom.Compose(Exp(turn), p.Rotation), r3.Add(p.Translation, shift)}
}

// Exp returns the rotation about v by its length.
func Exp(v r3.Vec) r3.Rotation {
	angle := geom.Length(v)
	if angle == 0 {
		return r3.Rotation{Real: 1}
	}
	sin, cos := math.Sincos(angle / 2)
	v = r3.Scale(sin/angle, v)
	return r3.Rotation{Real: cos, Imag: v.X, Jmag: v.Y, Kmag: v.Z}
}

// Log returns the shortest vector v for which Exp(v) turns as r does.
func Log(r r3.Rotation) r3.Vec {
	axis := r3.Vec{X: r.Imag, Y: r.Jmag, Z: r.Kmag}
	sin := geom.Length(axis)
	if sin == 0 {
		return r3.Vec{}
	}
	return r3.Scale(math.Copysign(2*math.Atan2(sin, math.Abs(r.Real)), r.Real)/sin, axis)
}

// Align returns the rotation that best takes each of from to its partner in to, by Horn's quaternion method.
func Align(from, to []r3.Vec) r3.Rotation {
	var x, y, z r3.Vec
	for i, f := range from {
		x, y, z = r3.Add(x, r3.Scale(f.X, to[i])), r3.Add(y, r3.Scale(f.Y, to[i])), r3.Add(z, r3.Scale(f.Z, to[i]))
	}
	q, ok := eigenvector(mat.NewSymDense(4, []float64{
		x.X + y.Y + z.Z, y.Z - z.Y, z.X - x.Z, x.Y - y.X,
		0, x.X - y.Y - z.Z, x.Y + y.X, z.X + x.Z,
		0, 0, y.Y - x.X - z.Z, y.Z + z.Y,
		0, 0, 0, z.Z - x.X - y.Y,
	}), 3)
	if !ok {
		return r3.Rotation{Real: 1}
	}
	return r3.Rotation{Real: q[0], Imag: q[1], Jmag: q[2], Kmag: q[3]}
}

// eigenvector returns the one of the given rank, counted from the least eigenvalue.
func eigenvector(m *mat.SymDense, rank int) ([]float64, bool) {
	var eigen mat.EigenSym
	if !geom.Finite(mat.Sum(m)) || !eigen.Factorize(m, true) {
		return nil, false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	return mat.Col(nil, rank, &vectors), true
}

// PlanePose returns a first pose for four or more points of the plane z = 0, from the homography to their unit rays.
// It works on rays rather than pixels, so that it serves past 90° from the axis too.
func PlanePose(points []r2.Vec, rays []r3.Vec) (Pose, bool) {
	var middle r2.Vec
	var ahead r3.Vec
	for i, p := range points {
		middle, ahead = r2.Add(middle, r2.Scale(1/float64(len(points)), p)), r3.Add(ahead, rays[i])
	}
	var spread float64
	for _, p := range points {
		spread += r2.Norm(r2.Sub(p, middle)) / float64(len(points))
	}
	normal := make([]float64, 81)
	for i, p := range points {
		p = r2.Scale(1/spread, r2.Sub(p, middle))
		h, r := [3]float64{p.X, p.Y, 1}, [3]float64{rays[i].X, rays[i].Y, rays[i].Z}
		for a := range 9 {
			for b := a; b < 9; b++ {
				across := -r[a%3] * r[b%3]
				if a%3 == b%3 {
					across++
				}
				normal[9*a+b] += h[a/3] * h[b/3] * across
			}
		}
	}
	h, ok := eigenvector(mat.NewSymDense(9, normal), 0)
	if !ok {
		return Pose{}, false
	}
	x, y, origin := r3.Vec{X: h[0], Y: h[1], Z: h[2]}, r3.Vec{X: h[3], Y: h[4], Z: h[5]}, r3.Vec{X: h[6], Y: h[7], Z: h[8]}
	scale := math.Copysign(2/(r3.Norm(x)+r3.Norm(y)), r3.Dot(origin, ahead))
	rotation := Align([]r3.Vec{{X: 1}, {Y: 1}}, []r3.Vec{r3.Scale(scale, x), r3.Scale(scale, y)})
	translation := r3.Sub(r3.Scale(scale*spread, origin), rotation.Rotate(r3.Vec{X: middle.X, Y: middle.Y}))
	return Pose{rotation, translation}, r3.Norm(translation) < math.Inf(1)
}
