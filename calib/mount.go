package calib

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Mount is the camera's place on the vehicle.
type Mount struct {
	// CameraToBody turns the camera's right-down-forward vectors into the body's forward-right-down ones.
	CameraToBody r3.Rotation
	// Offset is the lens's position on the body, in metres forward, right and down.
	Offset r3.Vec
}

var directions = []struct {
	names []string
	body  r3.Vec
}{
	{[]string{"down", "downward", "downwards"}, r3.Vec{Z: 1}},
	{[]string{"forward", "forwards", "front"}, r3.Vec{X: 1}},
	{[]string{"up", "upward", "upwards"}, r3.Vec{Z: -1}},
	{[]string{"back", "backward", "backwards", "rear", "aft"}, r3.Vec{X: -1}},
	{[]string{"right"}, r3.Vec{Y: 1}},
	{[]string{"left"}, r3.Vec{Y: -1}},
}

func direction(word string) (r3.Vec, bool) {
	for _, d := range directions {
		for _, name := range d.names {
			if strings.EqualFold(name, strings.TrimSpace(word)) {
				return d.body, true
			}
		}
	}
	return r3.Vec{}, false
}

// NewMount returns the mount whose lens faces one way and whose image's top edge points another.
// Each is forward, back, left, right, up or down, as seen from the vehicle.
func NewMount(facing, top string) (Mount, error) {
	const fix = "use forward, back, left, right, up or down"
	lens, ok := direction(facing)
	if !ok {
		return Mount{}, fmt.Errorf("facing: %q is not a direction; %s", facing, fix)
	}
	up, ok := direction(top)
	if !ok {
		return Mount{}, fmt.Errorf("top: %q is not a direction; %s", top, fix)
	}
	if r3.Dot(lens, up) != 0 {
		return Mount{}, fmt.Errorf("a camera facing %s cannot have its top edge %s; give two directions at right "+
			"angles, "+
			"such as facing: down, top: forward", facing, top)
	}
	return Mount{CameraToBody: fromAxes(r3.Cross(lens, up), r3.Scale(-1, up), lens)}, nil
}

// Turned returns the mount after the camera is turned about the body's axes: by roll about forward,
// then pitch about right, then yaw about down. A positive pitch swings a downward lens forward.
func (m Mount) Turned(roll, pitch, yaw float64) Mount {
	tilt := geom.Compose(r3.NewRotation(pitch, r3.Vec{Y: 1}), r3.NewRotation(roll, r3.Vec{X: 1}))
	turn := geom.Compose(r3.NewRotation(yaw, r3.Vec{Z: 1}), tilt)
	m.CameraToBody = geom.Compose(turn, m.CameraToBody)
	return m
}

// Nearest returns the closest square mount and the turn that remains, so that
// NewMount(facing, top) followed by Turned(roll, pitch, yaw) gives m's rotation.
func (m Mount) Nearest() (facing, top string, roll, pitch, yaw float64) {
	var turn r3.Rotation
	for _, f := range directions {
		for _, t := range directions {
			if r3.Dot(f.body, t.body) != 0 {
				continue
			}
			square := fromAxes(r3.Cross(f.body, t.body), r3.Scale(-1, t.body), f.body)
			rest := geom.Compose(m.CameraToBody, geom.Inverse(square))
			if math.Abs(rest.Real) > math.Abs(turn.Real)+1e-9 {
				facing, top, turn = f.names[0], t.names[0], rest
			}
		}
	}
	x, y, z := turn.Rotate(r3.Vec{X: 1}), turn.Rotate(r3.Vec{Y: 1}), turn.Rotate(r3.Vec{Z: 1})
	return facing, top, math.Atan2(y.Z, z.Z), math.Atan2(-x.Z, math.Hypot(x.X, x.Y)), math.Atan2(x.Y, x.X)
}

// String describes the mount in plain words.
func (m Mount) String() string {
	facing, top, roll, pitch, yaw := m.Nearest()
	if facing == "" {
		return "no mount is set"
	}
	text := fmt.Sprintf("the lens faces %s and the image's top edge points %s", facing, top)
	if turns := amounts("%[2]s %.1[1]f°", 0.05, []amount{
		{degrees(roll), "rolled right", "rolled left"},
		{degrees(pitch), "pitched up", "pitched down"},
		{degrees(yaw), "yawed right", "yawed left"},
	}); turns != "" {
		text += ", then " + turns
	}
	if place := amounts("%.3g m %s", 0.0005, []amount{
		{m.Offset.X, "forward", "back"}, {m.Offset.Y, "right", "left"}, {m.Offset.Z, "down", "up"},
	}); place != "" {
		text += "; it sits " + place + " from the vehicle's centre"
	}
	return text
}

type amount struct {
	value              float64
	positive, negative string
}

// amounts words each value that is at least least in size.
func amounts(format string, least float64, list []amount) string {
	var parts []string
	for _, a := range list {
		switch {
		case a.value >= least:
			parts = append(parts, fmt.Sprintf(format, a.value, a.positive))
		case a.value <= -least:
			parts = append(parts, fmt.Sprintf(format, -a.value, a.negative))
		}
	}
	return strings.Join(parts, ", ")
}

func degrees(radians float64) float64 { return radians * 180 / math.Pi }

// fromAxes returns the rotation that takes the unit axes to x, y and z.
func fromAxes(x, y, z r3.Vec) r3.Rotation {
	// Each candidate is the quaternion times one of its components; the longest is the best conditioned.
	var best quat.Number
	for _, q := range []quat.Number{
		{Real: 1 + x.X + y.Y + z.Z, Imag: y.Z - z.Y, Jmag: z.X - x.Z, Kmag: x.Y - y.X},
		{Real: y.Z - z.Y, Imag: 1 + x.X - y.Y - z.Z, Jmag: x.Y + y.X, Kmag: z.X + x.Z},
		{Real: z.X - x.Z, Imag: x.Y + y.X, Jmag: 1 - x.X + y.Y - z.Z, Kmag: y.Z + z.Y},
		{Real: x.Y - y.X, Imag: z.X + x.Z, Jmag: y.Z + z.Y, Kmag: 1 - x.X - y.Y + z.Z},
	} {
		if quat.Abs(q) > quat.Abs(best) {
			best = q
		}
	}
	return r3.Rotation(quat.Scale(1/quat.Abs(best), best))
}
