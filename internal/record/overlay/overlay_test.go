package overlay

import (
	"image"
	"image/color"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
)

func square(id int, x, y float64) bearings.Sighting {
	return bearings.Sighting{ID: id, Corners: [4]r2.Vec{{X: x, Y: y}, {X: x + 40, Y: y}, {X: x + 40, Y: y + 40}, {X: x, Y: y + 40}}}
}

func TestEachThingIsDrawnWhereTheCameraSeesIt(t *testing.T) {
	mount, err := calib.NewMount("down", "forward")
	if err != nil {
		t.Fatal(err)
	}
	m := mission.Mission{
		Camera:  mission.Camera{Lens: calib.Lens{Model: calib.PlumbBob, Fx: 500, Fy: 500, Cx: 320, Cy: 240}, Mount: mount},
		Beacons: []mission.Beacon{{ID: 1}, {ID: 2}},
	}
	scene := Describe(m, control.Frame{Sightings: []bearings.Sighting{square(1, 100, 300), square(31, 500, 400)}}, control.Output{
		State: control.Guiding, Located: true, OffsetNED: r3.Vec{X: 1},
		Beacons: []control.Beacon{
			{ID: 1, Visibility: control.Visible, RelativeNED: r3.Vec{Y: -2, Z: 5}},
			{ID: 2, Visibility: control.Inferred, RelativeNED: r3.Vec{Y: 2, Z: 5}},
		},
	}, r3.Rotation{Real: 1})
	frame := image.NewGray(image.Rect(0, 0, 640, 480))
	frame.Pix[len(frame.Pix)-1] = 99
	picture := new(Painter).Paint(frame, scene)
	for at, want := range map[image.Point]color.RGBA{
		{120, 300}: beaconColour, {520, 400}: strangerColour, {320 + 7, 240}: vehicleColour,
		{320, 140}: targetColour, {520 - 11, 240}: inferredColour, {639, 479}: {99, 99, 99, 255},
	} {
		got := picture.RGBAAt(at.X, at.Y)
		if math.Abs(float64(got.R)-float64(want.R))+math.Abs(float64(got.G)-float64(want.G))+math.Abs(float64(got.B)-float64(want.B)) > 200 {
			t.Errorf("pixel %v is %v; want about %v", at, got, want)
		}
	}
}

func TestFarAndBrokenPositionsAreLeftOut(t *testing.T) {
	frame := image.NewGray(image.Rect(0, 0, 64, 48))
	picture := new(Painter).Paint(frame, Scene{
		Beacons: []bearings.Sighting{square(1, math.NaN(), 0)}, Target: &r2.Vec{X: 1e12}, Beneath: &r2.Vec{Y: math.Inf(-1)},
	})
	for i, v := range picture.Pix {
		if v != 0 && i%4 != 3 {
			t.Fatalf("pixel %d was drawn on", i/4)
		}
	}
}
