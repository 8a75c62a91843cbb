package livetest

import (
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

// The frames are small, so that tests are quick.
const (
	Width, Height = 480, 360
	lens          = `image_width: 480
image_height: 360
camera_matrix: {rows: 3, cols: 3, data: [330, 0, 241, 0, 330, 178, 0, 0, 1]}
distortion_model: plumb_bob
distortion_coefficients: {rows: 1, cols: 5, data: [-0.1, 0.02, 0, 0, 0]}
`
	scenarioText = `camera: {calibration: camera.yaml, mount: {facing: down, top: forward}, fps: 25}
marker: {dictionary: DICT_4X4_50, size: 0.45}
beacons:
  - {id: 1, position: [0.8, 1]}
  - {id: 2, position: [-0.8, 1.1]}
  - {id: 3, position: [-0.7, -1]}
  - {id: 4, position: [0.8, -0.9]}
law: {name: gradient}
height: 5
recording: {reserve_mb: 1}
agent: {model: %s, position: [0.5, -0.8]}
duration: 60
`
)

// Scenario writes a small scenario for "px4" or "ardupilot" into a new folder, and loads it.
func Scenario(t testing.TB, model string) scenario.Scenario {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"camera.yaml": lens, "mission.yaml": fmt.Sprintf(scenarioText, model)} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := missionfile.LoadScenario(filepath.Join(dir, "mission.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Field is a vehicle hovering over a scenario's beacons, which rest. Any goroutine may use it.
type Field struct {
	point r3.Vec

	mu      sync.Mutex
	vehicle *vehicle.Vehicle

	cameraMu sync.Mutex
	camera   *sim.Camera
}

// Start flies the vehicle until the test ends. Its MAVLink goes to out, which must not block.
func Start(t testing.TB, s scenario.Scenario, config vehicle.Config, out io.Writer) *Field {
	t.Helper()
	world, f := sim.NewWorld(s, nil), new(Field)
	var err error
	if f.point, err = world.PointNED(0, world.StartNED().Z); err != nil {
		t.Fatal(err)
	}
	if f.camera, err = sim.NewCamera(world); err != nil {
		t.Fatal(err)
	}
	if f.vehicle, err = vehicle.New(config, out); err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	running.Go(func() {
		for next := time.Now(); t.Context().Err() == nil; next = next.Add(vehicle.Tick) {
			time.Sleep(time.Until(next))
			// An autopilot flies on when nobody is listening.
			f.With(func(v *vehicle.Vehicle) { _ = v.Step() })
		}
	})
	return f
}

// With lends the vehicle to use.
func (f *Field) With(use func(*vehicle.Vehicle)) {
	f.mu.Lock()
	defer f.mu.Unlock()
	use(f.vehicle)
}

// Write passes MAVLink to the vehicle.
func (f *Field) Write(data []byte) (int, error) {
	f.With(func(v *vehicle.Vehicle) { v.Receive(data) })
	return len(data), nil
}

// Switch moves the pilot's mode switch, and reports whether the autopilot took the mode.
func (f *Field) Switch(mode vehicle.Mode) (taken bool) {
	f.With(func(v *vehicle.Vehicle) { taken = v.Switch(mode) })
	return taken
}

// Truth returns the vehicle's real state.
func (f *Field) Truth() (truth vehicle.Truth) {
	f.With(func(v *vehicle.Vehicle) { truth = v.Truth() })
	return truth
}

// Miss is the vehicle's real distance from the point.
func (f *Field) Miss() float64 { return r3.Norm(r3.Sub(f.Truth().PositionNED, f.point)) }

// Photograph returns what the camera sees now.
func (f *Field) Photograph() *image.Gray {
	f.cameraMu.Lock()
	defer f.cameraMu.Unlock()
	img := *f.camera.Image(0, f.Truth())
	img.Pix = append([]byte(nil), img.Pix...)
	return &img
}
