package calib

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

func near(a, b r3.Vec) bool { return r3.Norm(r3.Sub(a, b)) < 1e-9 }

func TestEverySquareMount(t *testing.T) {
	ways := map[string]r3.Vec{"forward": {X: 1}, "BACK": {X: -1}, "right": {Y: 1}, "Left": {Y: -1}, "down": {Z: 1},
		"up": {Z: -1}}
	for facing, lens := range ways {
		for top, edge := range ways {
			m, err := NewMount(facing, top)
			if (err == nil) != (r3.Dot(lens, edge) == 0) {
				t.Errorf("%s, %s: %v", facing, top, err)
			}
			if err == nil && (!near(m.CameraToBody.Rotate(r3.Vec{Z: 1}), lens) ||
				!near(m.CameraToBody.Rotate(r3.Vec{Y: -1}), edge)) {
				t.Errorf("%s, %s: %v", facing, top, m)
			}
		}
	}
	if _, err := NewMount("north", "up"); err == nil {
		t.Error("north is a direction")
	}
}

func TestTurnedGoesAboutTheBodysAxes(t *testing.T) {
	down, _ := NewMount("down", "forward")
	for want, m := range map[string]Mount{
		"the lens faces forward and the image's top edge points up":    down.Turned(0, math.Pi/2, 0),
		"the lens faces left and the image's top edge points forward":  down.Turned(math.Pi/2, 0, 0),
		"the lens faces down and the image's top edge points right":    down.Turned(0, 0, math.Pi/2),
		"the lens faces forward and the image's top edge points right": down.Turned(math.Pi/2, 0, math.Pi/2),
		"no mount is set": {},
	} {
		if got := m.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNearestRebuildsTheMount(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		angles := rapid.SliceOfN(rapid.Float64Range(-4, 4), 3, 3).Draw(t, "angles")
		m := Mount{CameraToBody: r3.Rotation{Real: 1}}.Turned(angles[0], angles[1], angles[2])
		facing, top, roll, pitch, yaw := m.Nearest()
		square, err := NewMount(facing, top)
		again := square.Turned(roll, pitch, yaw).CameraToBody
		if err != nil || max(math.Abs(roll), math.Abs(pitch), math.Abs(yaw)) > 1.1 ||
			!near(again.Rotate(r3.Vec{X: 1}), m.CameraToBody.Rotate(r3.Vec{X: 1})) ||
			!near(again.Rotate(r3.Vec{Z: 1}), m.CameraToBody.Rotate(r3.Vec{Z: 1})) {
			t.Fatalf("%v is not %s, %s, %v, %v, %v: %v", m.CameraToBody, facing, top, roll, pitch, yaw, err)
		}
	})
}
