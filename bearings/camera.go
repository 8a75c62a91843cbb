package bearings

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
)

// Camera is a lens at its place on the vehicle.
type Camera struct {
	Lens  calib.Lens
	Mount calib.Mount
}

// Bearing returns the unit vector in north-east-down from the lens to a marker's centre, given the
// attitude at the exposure. It returns false for corners that the lens cannot undistort.
// Four corners at one pixel stand for a centre, as from a detector that finds no outline.
func (c Camera) Bearing(corners [4]r2.Vec, bodyToNED r3.Rotation) (r3.Vec, bool) {
	ray, ok := c.Lens.Centre(corners)
	if centre := corners[0]; corners == [4]r2.Vec{centre, centre, centre, centre} {
		ray, ok = c.Lens.Unproject(centre)
	}
	if !ok {
		return r3.Vec{}, false
	}
	return c.toNED(bodyToNED).Rotate(ray), true
}

// Pixel returns where a direction from the lens falls on the image plane, which may be outside the
// image. It returns false for a direction that the lens model does not cover.
func (c Camera) Pixel(directionNED r3.Vec, bodyToNED r3.Rotation) (r2.Vec, bool) {
	return c.Lens.Project(r3.Rotation(quat.Conj(quat.Number(c.toNED(bodyToNED)))).Rotate(directionNED))
}

func (c Camera) toNED(bodyToNED r3.Rotation) r3.Rotation {
	return r3.Rotation(quat.Mul(quat.Number(bodyToNED), quat.Number(c.Mount.CameraToBody)))
}

// Range returns the distance to a square marker whose side is size. It uses the longest axis of the
// marker's image, which no slant shortens, so the two-fold doubt in a small marker's pose has no effect.
func (c Camera) Range(corners [4]r2.Vec, size float64) (float64, bool) {
	var rays [4]r3.Vec
	var middle r3.Vec
	for i, corner := range corners {
		var ok bool
		if rays[i], ok = c.Lens.Unproject(corner); !ok {
			return 0, false
		}
		middle = r3.Add(middle, rays[i])
	}
	middle = r3.Unit(middle)
	for i, ray := range rays {
		rays[i] = r3.Scale(1/r3.Dot(ray, middle), ray)
	}
	a, b := r3.Sub(rays[2], rays[0]), r3.Sub(rays[3], rays[1])
	aa, bb := r3.Norm2(a), r3.Norm2(b)
	diagonal := math.Sqrt((aa+bb)/2 + math.Hypot((aa-bb)/2, r3.Dot(a, b)))
	distance := math.Sqrt2 * size / diagonal
	return distance, distance > 0 && !math.IsInf(distance, 0)
}
