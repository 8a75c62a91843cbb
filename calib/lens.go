package calib

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Model is a lens model, under its ROS name.
type Model string

// The lens models.
const (
	PlumbBob           Model = "plumb_bob"           // k1, k2, p1, p2[, k3]
	RationalPolynomial Model = "rational_polynomial" // k1, k2, p1, p2, k3, k4, k5, k6[, s1…s4[, τx, τy]]
	Equidistant        Model = "equidistant"         // k1…k4
)

// Lens maps between pixels and rays in the camera's frame: x right, y down, z forward.
type Lens struct {
	Model Model
	// Width and Height are the calibrated image size, or zero where the file gave none.
	Width, Height  int
	Fx, Fy, Cx, Cy float64
	// Distortion is in OpenCV's order; missing coefficients are zero.
	Distortion []float64
}

// Project returns the pixel at which a ray of any length lands, which may lie outside the image.
// It refuses a ray behind a pinhole lens, and one past the angle at which the distortion folds back.
func (l Lens) Project(ray r3.Vec) (r2.Vec, bool) {
	var p r2.Vec
	var ok bool
	if l.Model == Equidistant {
		p, ok = newFisheye(l.Distortion).project(ray)
	} else {
		model := newPinhole(l.Distortion)
		p, ok = model.project(ray)
	}
	px := r2.Vec{X: l.Fx*p.X + l.Cx, Y: l.Fy*p.Y + l.Cy}
	if !ok || !geom.Finite(px.X, px.Y) {
		return r2.Vec{}, false
	}
	return px, true
}

// Unproject returns the unit ray that lands on a pixel. It iterates until it has converged,
// and refuses a pixel that no ray accepted by Project reaches.
func (l Lens) Unproject(px r2.Vec) (r3.Vec, bool) {
	p := r2.Vec{X: (px.X - l.Cx) / l.Fx, Y: (px.Y - l.Cy) / l.Fy}
	if !geom.Finite(p.X, p.Y) {
		return r3.Vec{}, false
	}
	if l.Model == Equidistant {
		return newFisheye(l.Distortion).unproject(p)
	}
	model := newPinhole(l.Distortion)
	return model.unproject(p)
}

// Centre returns the unit ray to the centre of a square, given its corners in order around it:
// the crossing of the undistorted diagonals, which perspective does not move.
// It refuses corners that Unproject refuses, and diagonals that do not cross between their ends.
func (l Lens) Centre(corners [4]r2.Vec) (r3.Vec, bool) {
	var rays [4]r3.Vec
	for i, corner := range corners {
		var ok bool
		if rays[i], ok = l.Unproject(corner); !ok {
			return r3.Vec{}, false
		}
	}
	first, second := r3.Cross(rays[0], rays[2]), r3.Cross(rays[1], rays[3])
	a, c := r3.Dot(second, rays[0]), r3.Dot(second, rays[2])
	if a*c >= 0 || r3.Dot(first, rays[1])*r3.Dot(first, rays[3]) >= 0 {
		return r3.Vec{}, false
	}
	return r3.Unit(r3.Add(r3.Scale(math.Abs(c), rays[0]), r3.Scale(math.Abs(a), rays[2]))), true
}

// ForSize returns the lens for frames of the given size. Another size of the same aspect is rescaled,
// with a warning; another aspect is an error. A lens without a size takes this one, with a warning
// if its centre does not suit it, and an error if its centre lies outside it.
func (l Lens) ForSize(width, height int) (lens Lens, warning string, err error) {
	if width <= 0 || height <= 0 {
		return Lens{}, "", fmt.Errorf("a frame size of %dx%d is not possible", width, height)
	}
	if l.Width == width && l.Height == height {
		return l, "", nil
	}
	if l.Width <= 0 || l.Height <= 0 {
		l.Width, l.Height = width, height
		if l.Cx >= float64(width) || l.Cy >= float64(height) {
			return Lens{}, "", fmt.Errorf("the calibration gives no image size, and its centre (%.0f, %.0f) lies "+
				"outside the %dx%d frames; "+
				"add its image_width and image_height, or run \"weber calib intrinsics\" at %[3]dx%[4]d", l.Cx, l.Cy,
				width, height)
		}
		if warning = l.centreWarning(); warning != "" {
			warning = "the calibration gives no image size, and " + warning
		}
		return l, warning, nil
	}
	sx, sy := float64(width)/float64(l.Width), float64(height)/float64(l.Height)
	// Sizes such as 854x480 and 1296x730 miss their nominal aspect by up to a pixel.
	if math.Abs(sx*float64(l.Height)-float64(height)) > 1.01 {
		return Lens{}, "", fmt.Errorf("the lens was calibrated at %dx%d, but the frames are %dx%d, another aspect; "+
			"set camera.size to %[1]dx%[2]d, or run \"weber calib intrinsics\" at %[3]dx%[4]d", l.Width, l.Height,
			width, height)
	}
	warning = fmt.Sprintf("the calibration was rescaled from %dx%d to %dx%d; that is wrong if this sensor mode crops "+
		"rather than scales: calibrate at %[3]dx%[4]d to be sure", l.Width, l.Height, width, height)
	l.Fx, l.Fy = l.Fx*sx, l.Fy*sy
	l.Cx, l.Cy = (l.Cx+0.5)*sx-0.5, (l.Cy+0.5)*sy-0.5
	l.Width, l.Height = width, height
	return l, warning, nil
}
