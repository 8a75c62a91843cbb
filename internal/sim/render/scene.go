package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/geom"
)

// Pose is the vehicle's state in the middle of an exposure. The ground is the plane down = 0.
type Pose struct {
	PositionNED r3.Vec
	// BodyToNED is level and facing north when zero.
	BodyToNED r3.Rotation
	// VelocityNED and RatesBody (rad/s about forward, right and down) cause motion blur.
	VelocityNED, RatesBody r3.Vec
}

// Marker is a printed marker with its white quiet zone. Its back is blank.
type Marker struct {
	ID        int
	CentreNED r3.Vec
	// Size is the black square's side in metres.
	Size float64
	// MarkerToNED turns the marker's axes (towards its top edge, towards its right edge, into
	// the paper) into north, east, down. When zero, the marker lies face up with its top to the north.
	MarkerToNED r3.Rotation
	// VelocityNED causes motion blur.
	VelocityNED r3.Vec
}

// Flat is the orientation of a marker that lies face up, its top edge towards heading
// (radians clockwise from north).
func Flat(heading float64) r3.Rotation {
	return r3.NewRotation(heading, r3.Vec{Z: 1})
}

// Facing is the orientation of an upright marker at centreNED whose face is towards lensNED.
func Facing(centreNED, lensNED r3.Vec) r3.Rotation {
	d := r3.Sub(centreNED, lensNED)
	return geom.Compose(Flat(math.Atan2(d.Y, d.X)), r3.NewRotation(math.Atan2(math.Hypot(d.X, d.Y), d.Z), r3.Vec{Y: 1}))
}

// view is the camera's place in the world at one instant.
type view struct {
	lensNED     r3.Vec
	nedToCamera r3.Rotation
}

// view returns the camera's place dt seconds after the middle of the exposure.
func (p Pose) view(mount calib.Mount, dt float64) view {
	bodyToNED := orIdentity(p.BodyToNED)
	if angle := r3.Norm(p.RatesBody) * dt; angle != 0 {
		bodyToNED = geom.Compose(bodyToNED, r3.NewRotation(angle, p.RatesBody))
	}
	return view{
		lensNED:     r3.Add(r3.Add(p.PositionNED, r3.Scale(dt, p.VelocityNED)), bodyToNED.Rotate(mount.Offset)),
		nedToCamera: geom.Inverse(geom.Compose(bodyToNED, orIdentity(mount.CameraToBody))),
	}
}

// placement is a marker in the camera's frame: its centre, and unit vectors along its rows and columns.
type placement struct {
	centre, right, down r3.Vec
}

func (m Marker) place(v view, dt float64) placement {
	toCamera := geom.Compose(v.nedToCamera, orIdentity(m.MarkerToNED))
	return placement{
		centre: v.nedToCamera.Rotate(r3.Sub(r3.Add(m.CentreNED, r3.Scale(dt, m.VelocityNED)), v.lensNED)),
		right:  toCamera.Rotate(r3.Vec{Y: 1}),
		down:   toCamera.Rotate(r3.Vec{X: -1}),
	}
}

// corners lists the corners of a square of that side, clockwise from the top left.
func (p placement) corners(side float64) (corners [4]r3.Vec) {
	for i, s := range [4][2]float64{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}} {
		corners[i] = r3.Add(p.centre, r3.Add(r3.Scale(s[0]*side/2, p.right), r3.Scale(s[1]*side/2, p.down)))
	}
	return corners
}

// faceUp reports whether the camera sees the printed side.
func (p placement) faceUp() bool {
	return r3.Dot(p.centre, r3.Cross(p.right, p.down)) > 0
}

func orIdentity(r r3.Rotation) r3.Rotation {
	if r == (r3.Rotation{}) {
		return r3.Rotation{Real: 1}
	}
	return r
}
