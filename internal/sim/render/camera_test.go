package render

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/vision"
)

var (
	barrel = calib.Lens{Model: calib.PlumbBob, Width: 1280, Height: 720, Fx: 702.5, Fy: 701.1, Cx: 646.2, Cy: 355.4,
		Distortion: []float64{-0.21, 0.06, 0.0007, -0.0004, -0.006}}
	fisheye = calib.Lens{Model: calib.Equidistant, Width: 1003, Height: 751, Fx: 330, Fy: 331, Cx: 499, Cy: 377,
		Distortion: []float64{-0.02, 0.004, 0, 0}}
	hover = Pose{PositionNED: r3.Vec{X: 0.3, Y: -0.2, Z: -7}, BodyToNED: r3.NewRotation(0.2, r3.Vec{X: 1, Y: 0.5, Z: 2})}
)

func hexagon() (markers []Marker) {
	for i, p := range [][2]float64{{1, 1}, {0, 2}, {-1, 1}, {-1, -1}, {0, -2}, {1, -1}} {
		markers = append(markers, Marker{ID: i + 1, CentreNED: r3.Vec{X: p[0], Y: p[1]}, Size: 0.4, MarkerToNED: Flat(float64(i))})
	}
	return markers
}

func newCamera(t testing.TB, lens calib.Lens, facing, top string, seed uint64, options Options) *Camera {
	t.Helper()
	mount, err := calib.NewMount(facing, top)
	if err != nil {
		t.Fatal(err)
	}
	mount.Offset = r3.Vec{X: 0.1, Z: 0.05}
	camera, err := New(lens, mount, "DICT_4X4_50", seed, options)
	if err != nil {
		t.Fatal(err)
	}
	return camera
}

// keep saves the image in the folder that WEBER_PICTURES names, if any.
func keep(t *testing.T, img *image.Gray) {
	t.Helper()
	dir := os.Getenv("WEBER_PICTURES")
	if dir == "" {
		return
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, img); err != nil {
		t.Fatal(err)
	}
	err := os.WriteFile(filepath.Join(dir, filepath.Base(t.Name())+".png"), encoded.Bytes(), 0o644)
	if err != nil {
		t.Fatal(err)
	}
}

func TestDetectorFindsMarkersWhereTheyAre(t *testing.T) {
	var standing []Marker
	for i, p := range []r3.Vec{{X: 4, Y: -2, Z: -3}, {X: 5, Z: -1}, {X: 3, Y: 2, Z: -2}} {
		standing = append(standing, Marker{ID: 10 + i, CentreNED: p, Size: 0.5, MarkerToNED: Facing(p, r3.Vec{Z: -2})})
	}
	low := Pose{PositionNED: r3.Vec{Z: -2}, BodyToNED: r3.NewRotation(0.15, r3.Vec{X: 1})}
	for name, c := range map[string]struct {
		camera  *Camera
		pose    Pose
		markers []Marker
	}{
		"down":    {newCamera(t, barrel, "down", "forward", 1, Typical()), hover, hexagon()},
		"gravel":  {newCamera(t, barrel, "down", "left", 1, Options{Gravel: true}), hover, hexagon()},
		"fisheye": {newCamera(t, fisheye, "down", "right", 2, Options{Blur: 0.7, Noise: 2, Detailed: true}), low, hexagon()},
		"forward": {newCamera(t, barrel, "forward", "up", 3, Typical()), low, standing},
	} {
		t.Run(name, func(t *testing.T) {
			detector, err := vision.NewDetector("DICT_4X4_50")
			if err != nil {
				t.Fatal(err)
			}
			defer detector.Close()
			img := c.camera.Render(c.pose, c.markers)
			keep(t, img)
			found, err := detector.Detect(img)
			if err != nil || len(found) != len(c.markers) {
				t.Fatalf("found %d of %d markers: %v", len(found), len(c.markers), err)
			}
			for _, f := range found {
				want, visible := c.camera.Corners(c.pose, c.markers[f.ID-c.markers[0].ID])
				for i := range want {
					if miss := r2.Norm(r2.Sub(want[i], f.Corners[i])); !visible || miss > 1.5 {
						t.Errorf("marker %d corner %d is %.2f px off; visible %v", f.ID, i, miss, visible)
					}
				}
			}
		})
	}
}

// inkMoments returns the centroid and the variance in x of the marker's ink, found by taking
// the picture away from one with a blank sheet in the same place.
func inkMoments(camera *Camera, pose Pose, marker Marker) (centroid r2.Vec, varianceX float64) {
	printed := bytes.Clone(camera.Render(pose, []Marker{marker}).Pix)
	marker.ID = -1
	blank := camera.Render(pose, []Marker{marker})
	var xs, ys, inks []float64
	for i, grey := range blank.Pix {
		if grey != printed[i] {
			xs, ys = append(xs, float64(i%blank.Stride)), append(ys, float64(i/blank.Stride))
			inks = append(inks, float64(grey)-float64(printed[i]))
		}
	}
	return r2.Vec{X: stat.Mean(xs, inks), Y: stat.Mean(ys, inks)}, stat.PopVariance(xs, inks)
}

// smallPinhole looks straight down at marker 0, which it prints all black.
func smallPinhole(t testing.TB, options Options) *Camera {
	camera := newCamera(t, calib.Lens{Model: calib.PlumbBob, Width: 160, Height: 120, Fx: 300, Fy: 300, Cx: 80, Cy: 60,
		Distortion: make([]float64, 5)}, "down", "forward", 1, options)
	camera.prints.sheets[0] = printSheet(image.NewGray(image.Rect(0, 0, 6, 6)), false)
	return camera
}

func TestMarkersKeepTheirSubPixelPlace(t *testing.T) {
	camera, pose := smallPinhole(t, Options{}), Pose{PositionNED: r3.Vec{Z: -5}}
	rapid.Check(t, func(t *rapid.T) {
		near := rapid.Float64Range(-0.3, 0.3)
		marker := Marker{CentreNED: r3.Vec{X: near.Draw(t, "north"), Y: near.Draw(t, "east")}, Size: 0.4,
			MarkerToNED: Flat(rapid.Float64Range(0, 7).Draw(t, "heading"))}
		camera.Options.Blur = rapid.Float64Range(0.5, 2).Draw(t, "blur")
		corners, _ := camera.Corners(pose, marker)
		got, _ := inkMoments(camera, pose, marker)
		if miss := r2.Norm(r2.Sub(got, r2.Scale(0.5, r2.Add(corners[0], corners[2])))); !(miss < 0.02) {
			t.Fatalf("the ink's centroid is %.4f px off", miss)
		}
	})
}

func TestBlurHasTheWidthAskedFor(t *testing.T) {
	still, marker := Pose{PositionNED: r3.Vec{Z: -5.05}}, Marker{Size: 0.4}
	moving, rolling := still, still
	moving.VelocityNED.Y, rolling.RatesBody.X = 20, 4
	_, sharp := inkMoments(smallPinhole(t, Options{}), still, marker)
	for name, c := range map[string]struct {
		options  Options
		pose     Pose
		variance float64
	}{
		"defocus":           {Options{Blur: 2}, still, 4},
		"12 px of movement": {Options{Exposure: 10 * time.Millisecond}, moving, 12},
		"12 px of roll":     {Options{Exposure: 10 * time.Millisecond}, rolling, 12},
	} {
		_, got := inkMoments(smallPinhole(t, c.options), c.pose, marker)
		if math.Abs(got-sharp-c.variance) > 0.1*c.variance {
			t.Errorf("%s adds a variance of %.2f px², want %v", name, got-sharp, c.variance)
		}
	}
}

func TestGroundMovesWithTheVehicle(t *testing.T) {
	camera := smallPinhole(t, Options{})
	before := bytes.Clone(camera.Render(Pose{PositionNED: r3.Vec{Z: -3.05}}, nil).Pix)
	after := camera.Render(Pose{PositionNED: r3.Vec{X: 0.04, Y: 0.12, Z: -3.05}}, nil)
	for y := 4; y < 120; y++ {
		for x := range 148 {
			if d := int(after.Pix[y*160+x]) - int(before[(y-4)*160+x+12]); d < -2 || d > 2 {
				t.Fatalf("pixel %d,%d differs by %d from the one that should have moved there", x, y, d)
			}
		}
	}
}

func TestSeedDecidesThePixels(t *testing.T) {
	options := Options{Blur: 1, Noise: 3, Shadow: 0.6, Glare: 0.8, Ripple: 3}
	frame := func(seed uint64) *image.Gray {
		return newCamera(t, barrel, "down", "forward", seed, options).Render(hover, hexagon())
	}
	first := frame(1)
	keep(t, first)
	if !bytes.Equal(first.Pix, frame(1).Pix) || bytes.Equal(first.Pix, frame(2).Pix) {
		t.Error("want equal frames from equal seeds, and only from them")
	}
}

func TestEachFlawChangesThePictureByItsMeasure(t *testing.T) {
	pose, markers := Pose{PositionNED: r3.Vec{Z: -3}}, []Marker{{ID: 1, Size: 0.6}}
	clean := smallPinhole(t, Options{}).Render(pose, markers)
	for name, c := range map[string]struct {
		options   Options
		low, high float64
	}{
		"noise":  {Options{Noise: 5}, 4.8, 5.2},
		"shadow": {Options{Shadow: 0.5}, 35, 70},
		"glare":  {Options{Glare: 1}, 15, 50},
		"ripple": {Options{Ripple: 3}, 15, 50},
	} {
		sum := 0.0
		for i, grey := range smallPinhole(t, c.options).Render(pose, markers).Pix {
			sum += math.Pow(float64(grey)-float64(clean.Pix[i]), 2)
		}
		if rms := math.Sqrt(sum / float64(len(clean.Pix))); rms < c.low || rms > c.high {
			t.Errorf("%s changes the picture by %.1f RMS, want %v to %v", name, rms, c.low, c.high)
		}
	}
}

func TestAnyPoseRenders(t *testing.T) {
	lens := fisheye
	lens.Width, lens.Height, lens.Fx, lens.Fy, lens.Cx, lens.Cy = 101, 75, 20, 20, 50, 37
	camera := newCamera(t, lens, "down", "forward", 1, Typical())
	rapid.Check(t, func(t *rapid.T) {
		vec := func(name string) r3.Vec {
			v := rapid.SliceOfN(rapid.Float64Range(-3, 3), 3, 3).Draw(t, name)
			return r3.Vec{X: v[0], Y: v[1], Z: v[2]}
		}
		pose := Pose{PositionNED: vec("position"), BodyToNED: Facing(vec("attitude"), r3.Vec{}), VelocityNED: vec("velocity"), RatesBody: vec("rates")}
		img := camera.Render(pose, []Marker{{ID: 3, CentreNED: vec("centre"), Size: 1, MarkerToNED: Facing(vec("facing"), r3.Vec{})}})
		if bytes.Count(img.Pix, img.Pix[:1]) == len(img.Pix) {
			t.Fatal("the picture is of one grey")
		}
	})
}

func TestAddSaturating(t *testing.T) {
	const everyByte = 0x0101010101010101
	for grey := range 256 {
		for n := -128; n < 128; n++ {
			got := addSaturating(uint64(grey)*everyByte, uint64(uint8(n))*everyByte)
			if got != uint64(min(max(grey+n, 0), 255))*everyByte {
				t.Fatalf("%d + %d gives %x", grey, n, got)
			}
		}
	}
}

func BenchmarkRender720p(b *testing.B) {
	camera, markers, pose := newCamera(b, barrel, "down", "forward", 1, Typical()), hexagon(), hover
	pose.RatesBody.X = 0.2
	camera.Render(pose, markers)
	for _, name := range []string{"typical", "detailed"} {
		b.Run(name, func(b *testing.B) {
			camera.Options.Detailed = name == "detailed"
			for b.Loop() {
				camera.Render(pose, markers)
			}
		})
	}
}
