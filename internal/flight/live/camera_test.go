package live

import (
	"context"
	"errors"
	"image"
	"io"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/testenv/livetest"
	"github.com/weber/weber/vision"
)

// shake moves rows from side to side, as vibration does on a rolling shutter, and blurs them.
//
//go:norace
func shake(img *image.Gray, pixels, phase float64) {
	row := make([]byte, img.Stride)
	for y := range img.Rect.Dy() {
		copy(row, img.Pix[y*img.Stride:])
		shift := int(math.Round(pixels * math.Sin(phase+float64(y)/10)))
		for x := 8; x < len(row)-8; x++ {
			img.Pix[y*img.Stride+x] = byte((int(row[x+shift-1]) + int(row[x+shift]) + int(row[x+shift+1])) / 3)
		}
	}
}

func shaken(pixels float64) func(*image.Gray) *image.Gray {
	var phase float64
	return func(img *image.Gray) *image.Gray {
		phase += 2.1
		shake(img, pixels, phase)
		return img
	}
}

func TestADyingCameraStopsTheVehicleAndIsReopened(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*image.Gray) *image.Gray
		want  string
	}{
		"the same frame for ever":   {livetest.Frozen(1), "same picture"},
		"a ring of stale buffers":   {livetest.Frozen(2), "same picture"},
		"a read that never returns": {func(*image.Gray) *image.Gray { return nil }, "stopped answering"},
		"another size":              {func(*image.Gray) *image.Gray { return image.NewGray(image.Rect(0, 0, 64, 48)) }, "64x48, not 480x360"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r := newRig(t, livetest.Scenario(t, "px4"))
				r.fly(t.Context(), t)
				r.awaitMoving(t)
				r.SpoilWith(c.spoil)
				r.awaitState(t, control.Braking, 500*time.Millisecond+2*livetest.FrameInterval)
				r.await(t, "the loss is reported", stallLimit, func() bool { return strings.Contains(r.said(), c.want) })
				r.SpoilWith(nil)
				r.await(t, "the camera is back", 2*time.Second, func() bool { return strings.Contains(r.said(), "camera is back") })
				if r.OpenCount() < 2 {
					t.Error("the camera was not reopened")
				}
				r.wantSteadySetpoints(t)
			})
		})
	}
}

// stills opens a source of distinct frames, stamped 100 ms apart, that ends after count of them.
func stills(width, height, count int) Opener {
	return func(string, vision.SourceOptions) (vision.Source, error) {
		index := 0
		return livetest.SourceFunc(func(context.Context) (vision.Frame, error) {
			if index == count {
				return vision.Frame{}, io.EOF
			}
			frame := vision.Frame{Gray: image.NewGray(image.Rect(0, 0, width, height)), Time: time.Duration(index) * 100 * time.Millisecond}
			index++
			frame.Gray.Pix[0] = byte(index)
			return frame, nil
		}), nil
	}
}

func TestTheLensMustSuitTheFrames(t *testing.T) {
	m := mission.Mission{Camera: mission.Camera{
		Source: "/dev/video0", Calibration: "camera.yaml",
		Lens: calib.Lens{Model: calib.PlumbBob, Width: 1280, Height: 720, Fx: 700, Fy: 700, Cx: 640, Cy: 360},
	}}
	fit := func(width, height int) (mission.Mission, error) {
		camera, err := OpenCamera(t.Context(), m.Camera, stills(width, height, 1))
		if err != nil {
			t.Fatal(err)
		}
		return camera.Fit(m)
	}
	_, err := fit(640, 480)
	for _, want := range []string{"1280x720", "640x480", "camera.yaml", "/dev/video0"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("another aspect gave %v; want an error with %q", err, want)
		}
	}
	half, err := fit(640, 360)
	if err != nil || half.Camera.Lens.Fx != 350 || len(half.Warnings) != 1 || !strings.Contains(half.Warnings[0], "crop") {
		t.Errorf("the same aspect gave %+v, %q, %v", half.Camera.Lens, half.Warnings, err)
	}
	if same, err := fit(1280, 720); err != nil || len(same.Warnings) != 0 {
		t.Errorf("the same size gave %q, %v", same.Warnings, err)
	}
}

func TestAFilePlaysAtItsOwnPaceAndEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		camera, err := OpenCamera(t.Context(), mission.Camera{Source: "flight.mp4"}, stills(8, 8, 4))
		if err != nil {
			t.Fatal(err)
		}
		start := time.Now()
		for i := range 4 {
			frame, err := camera.Next(t.Context())
			want := time.Duration(i) * 100 * time.Millisecond
			if err != nil || time.Since(start) != want || frame.Captured.Sub(start) != want {
				t.Fatalf("frame %d came after %v, with %v", i, time.Since(start), err)
			}
		}
		if _, err := camera.Next(t.Context()); !errors.Is(err, io.EOF) {
			t.Fatalf("the end gave %v", err)
		}
	})
}

func TestOpeningGivesUpOnADriverThatHangs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := OpenCamera(context.Background(), mission.Camera{Source: "/dev/video0"}, func(string, vision.SourceOptions) (vision.Source, error) {
			<-t.Context().Done()
			return nil, io.EOF
		})
		if err == nil || !strings.Contains(err.Error(), "/dev/video0 has stopped answering") {
			t.Fatalf("got %v", err)
		}
	})
}
