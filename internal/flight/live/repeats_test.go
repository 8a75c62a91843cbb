package live

import (
	"context"
	"image"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/gz"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/testenv/livetest"
	"github.com/weber/weber/vision"
)

func TestARepeatIsStaleOnlyFromASensorOrAfterAMove(t *testing.T) {
	const degree = math.Pi / 180
	level, roll, yaw := r3.Rotation{Real: 1}, r3.Vec{X: 1}, r3.Vec{Z: 1}
	for name, c := range map[string]struct {
		source string
		inAir  bool
		turned r3.Rotation
		north  float64
		frozen bool
	}{
		"a still scene in the air":       {"udp://:5600", true, r3.NewRotation(0.1*degree, roll), 0.02, false},
		"an estimator that aligns":       {"videotestsrc ! queue", false, r3.NewRotation(20*degree, yaw), 3, false},
		"a stream that misses a tilt":    {"udp://:5600", true, r3.NewRotation(degree, roll), 0, true},
		"a stream that misses a drift":   {"rtsp://camera/main", true, level, 0.2, true},
		"a stream that misses a rocking": {"udp://:5600", false, r3.NewRotation(5*degree, roll), 0, true},
		"a sensor":                       {"/dev/video0", false, level, 0, true},
		"a sensor in a pipeline":         {"v4l2src ! jpegdec", false, level, 0, true},
	} {
		synctest.Test(t, func(t *testing.T) {
			same := func(string, vision.SourceOptions) (vision.Source, error) {
				return livetest.SourceFunc(func(ctx context.Context) (vision.Frame, error) {
					black := image.NewGray(image.Rect(0, 0, 4, 4))
					return vision.Frame{Gray: black}, livetest.Sleep(ctx, livetest.FrameInterval)
				}), nil
			}
			camera, err := OpenCamera(t.Context(), mission.Camera{Source: c.source}, same)
			if err != nil {
				t.Fatal(err)
			}
			frames := 0
			for _, now := range []struct {
				attitude r3.Rotation
				north    float64
			}{{level, 0}, {c.turned, c.north}} {
				var step flight.Step
				step.Input.Attitudes = []autopilot.Attitude{{BodyToNED: now.attitude}}
				step.Input.Vehicle.InAir, step.Input.Vehicle.Motion.PositionNED.X = c.inAir, now.north
				camera.Step(step)
				ctx, cancel := context.WithTimeout(t.Context(), 3*stallLimit)
				for frames = 0; ctx.Err() == nil; {
					if _, err := camera.Next(ctx); err == nil {
						frames++
					}
				}
				cancel()
			}
			said := camera.Notices()
			warned := len(said) > 0 && strings.Contains(said[0].Text, "frozen")
			if warned != c.frozen || (frames == 0) != c.frozen {
				t.Errorf("%s: %d frames, and %v", name, frames, said)
			}
		})
	}
}

func TestACameraInGazeboKeepsTheWorldsTime(t *testing.T) {
	const script = `#!/bin/sh
case "$*" in
*-l) echo /world/w/clock /c/image /c/camera_info;;
*clock) for n in 1 2 3 4 5; do echo "{\"sim\":{\"sec\":\"7\",\"nsec\":${n}0000000}}"; sleep 0.05; done; exec sleep 60;;
*image) while sleep 0.05; do
	echo '{"header":{"stamp":{"sec":"7","nsec":50000000}},' \
		'"width":1,"height":1,"step":1,"data":"AQ==","pixelFormatType":"L_INT8"}'
	done;;
esac`
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "gz"), []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	lens := calib.Lens{Model: calib.PlumbBob, Width: 1, Height: 1, Fx: 1, Fy: 1}
	m := mission.Mission{Camera: mission.Camera{Source: "gz", Delay: time.Second, Lens: lens}}
	camera, err := OpenCamera(t.Context(), m.Camera, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = camera.Close() }()
	frame, err := camera.Next(t.Context())
	m, _ = camera.Fit(m)
	want := gz.TimeOf(7050 * time.Millisecond)
	if err != nil || frame.Captured != want || frame.Arrived != want || ClockOf(camera).Now() != want ||
		m.Camera.Delay != 0 {
		t.Errorf("the frame is %+v, and the delay %v: %v", frame, m.Camera.Delay, err)
	}
}
