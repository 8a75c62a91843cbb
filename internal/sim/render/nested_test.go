package render

import (
	"bytes"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func TestANestedMarkerIsDrawnOverTheLarger(t *testing.T) {
	draw := func(markers ...Marker) []byte {
		camera := newCamera(t, barrel, "down", "forward", 1, Options{})
		return camera.Render(Pose{PositionNED: r3.Vec{Z: -2}}, markers).Pix
	}
	// The small one's centre is the farther from the lens.
	large, small := Marker{ID: 1, Size: 0.8}, Marker{ID: 2, Size: 0.08, CentreNED: r3.Vec{X: -0.1}}
	if bytes.Equal(draw(small, large), draw(large)) {
		t.Error("the small marker is hidden")
	}
}
