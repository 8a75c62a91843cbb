package calib

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// tolerance is the residual, in focal lengths, at which an inverse has converged.
	tolerance = 1e-12
	maxRounds = 100
)

// pinhole is OpenCV's model of up to 14 coefficients: radial, tangential, thin prism and sensor tilt.
type pinhole struct {
	// above/below is the radial gain, in r². growth has the sign of d(r·gain)/dr.
	above, below, growth   polynomial
	p1, p2, s1, s2, s3, s4 float64
	tauX, tauY             float64
}

func newPinhole(distortion []float64) pinhole {
	var k [14]float64
	copy(k[:], distortion)
	m := pinhole{
		above: polynomial{1, k[0], k[1], k[4]},
		below: polynomial{1, k[5], k[6], k[7]},
		p1:    k[2], p2: k[3], s1: k[8], s2: k[9], s3: k[10], s4: k[11], tauX: k[12], tauY: k[13],
	}
	for i := range 4 {
		for j := range 4 {
			m.growth[i+j] += float64(1+2*i-2*j) * m.above[i] * m.below[j]
		}
	}
	return m
}

// distort moves a point of the plane z = 1, and gives the derivatives along x and y.
// It fails where the model has folded back or passed a pole, anywhere between the axis and the point.
func (m *pinhole) distort(p r2.Vec) (q, alongX, alongY r2.Vec, ok bool) {
	x, y := p.X, p.Y
	s := x*x + y*y
	a, b := &m.above, &m.below
	below := 1 + s*(b[1]+s*(b[2]+s*b[3]))
	gain := (1 + s*(a[1]+s*(a[2]+s*a[3]))) / below
	slope := (a[1] + s*(2*a[2]+s*3*a[3]) - gain*(b[1]+s*(2*b[2]+s*3*b[3]))) / below
	q = r2.Vec{
		X: x*gain + 2*m.p1*x*y + m.p2*(s+2*x*x) + s*(m.s1+s*m.s2),
		Y: y*gain + 2*m.p2*x*y + m.p1*(s+2*y*y) + s*(m.s3+s*m.s4),
	}
	// u and v are twice the derivatives of q by r².
	u, v := 2*(x*slope+m.p2+m.s1+2*s*m.s2), 2*(y*slope+m.p1+m.s3+2*s*m.s4)
	alongX = r2.Vec{X: gain + u*x + 2*m.p1*y + 4*m.p2*x, Y: v*x + 2*m.p2*y}
	alongY = r2.Vec{X: u*y + 2*m.p1*x, Y: gain + v*y + 2*m.p2*x + 4*m.p1*y}
	ok = r2.Cross(alongX, alongY) > 0 && alongX.X+alongY.Y > 0 && m.growth.positiveUpTo(s) && m.below.positiveUpTo(s)
	return q, alongX, alongY, ok
}

func (m *pinhole) project(ray r3.Vec) (r2.Vec, bool) {
	if !(ray.Z > 0) {
		return r2.Vec{}, false
	}
	q, _, _, ok := m.distort(r2.Vec{X: ray.X / ray.Z, Y: ray.Y / ray.Z})
	if !ok || m.tauX == 0 && m.tauY == 0 {
		return q, ok
	}
	sinX, cosX := math.Sincos(m.tauX)
	sinY, cosY := math.Sincos(m.tauY)
	w := sinY*q.X - cosY*sinX*q.Y + cosY*cosX
	return r2.Vec{X: cosX * q.X / w, Y: (cosY*q.Y - sinX*sinY*q.X) / w}, w > 0
}

// untilt undoes the sensor's tilt.
func (m *pinhole) untilt(p r2.Vec) (r2.Vec, bool) {
	sinX, cosX := math.Sincos(m.tauX)
	sinY, cosY := math.Sincos(m.tauY)
	x := p.X / cosX
	y := (p.Y + sinX*sinY*x) / cosY
	w := (1 - sinY*x + cosY*sinX*y) / (cosY * cosX)
	return r2.Vec{X: x / w, Y: y / w}, w > 0
}

// unproject is Newton's method from the axis, with steps halved until they stay in the one-to-one range and gain.
func (m *pinhole) unproject(target r2.Vec) (r3.Vec, bool) {
	if m.tauX != 0 || m.tauY != 0 {
		var ok bool
		if target, ok = m.untilt(target); !ok {
			return r3.Vec{}, false
		}
	}
	var p r2.Vec
	step, miss, share := target, r2.Norm2(target), 1.0
	for range maxRounds {
		if miss < tolerance*tolerance {
			return r3.Scale(1/math.Sqrt(r2.Norm2(p)+1), r3.Vec{X: p.X, Y: p.Y, Z: 1}), true
		}
		trial := r2.Add(p, r2.Scale(share, step))
		q, alongX, alongY, ok := m.distort(trial)
		residual := r2.Sub(target, q)
		if !ok || !(r2.Norm2(residual) < miss) {
			share /= 2
			continue
		}
		step = r2.Scale(1/r2.Cross(alongX, alongY),
			r2.Vec{X: r2.Cross(residual, alongY), Y: r2.Cross(alongX, residual)})
		p, miss, share = trial, r2.Norm2(residual), 1
	}
	return r3.Vec{}, false
}
