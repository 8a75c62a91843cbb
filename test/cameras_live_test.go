package test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/internal/testenv/livetest"
)

// startTwoCameras is startAirfield with a fixed camera and one on a gimbal, each of which has a pipe of its own.
func startTwoCameras(t *testing.T, model string, command ...string) *airfield {
	testenv.Long(t)
	path := livetest.Scenario(t, model).Mission.Path
	text, _ := os.ReadFile(path)
	source := func(fd int) string { return strings.Replace(stdinCamera, "fdsrc", fmt.Sprint("fdsrc fd=", fd), 1) }
	_, rest, _ := strings.Cut(string(text), "\n")
	writeFootageFile(t, filepath.Dir(path), filepath.Base(path), fmt.Appendf(nil, `cameras:
  - {name: belly, source: %q, calibration: camera.yaml, fps: 25}
  - {name: head, source: %q, calibration: camera.yaml, fps: 25, gimbal: true}
%s`, source(3), source(4), rest))
	scenario, err := missionfile.LoadScenario(path)
	if err != nil {
		t.Fatal(err)
	}
	link, out := udpCable(t), make(livetest.Outbox, 64)
	a := &airfield{Field: livetest.Start(t, scenario, sim.VehicleConfig(scenario), out), folder: filepath.Dir(path)}
	a.With(func(v *vehicle.Vehicle) { v.TurnGimbal(-1.4, 0) })
	a.weber = exec.CommandContext(t.Context(), binary, append(command, path, "--connect", link.endpoint)...)
	a.weber.Stdout, a.weber.Stderr = &a.stdout, &a.stderr
	for i := range 2 {
		a.weber.ExtraFiles = append(a.weber.ExtraFiles, a.film(t, sim.NewWorld(scenario, nil), i))
	}
	if err := a.weber.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = a.weber.Wait(), link.Close() })
	relay(t, a.Field, out, link)
	return a
}

// film returns a pipe with one camera's frames.
func (a *airfield) film(t *testing.T, world *sim.World, index int) *os.File {
	camera, err := sim.NewCameraAt(world, index)
	if err != nil {
		t.Fatal(err)
	}
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = r.Close(), w.Close() })
	go func() {
		for tick := time.Tick(40 * time.Millisecond); ; <-tick {
			if _, err := w.Write(camera.Image(0, a.Truth()).Pix); err != nil {
				return
			}
		}
	}()
	return r
}

// stir rocks the vehicle and turns the gimbal until weber has printed its result.
func (a *airfield) stir(t *testing.T) {
	for i := 0.0; a.stdout.String() == ""; i++ {
		if i > 300 || strings.Contains(a.stderr.String(), "weber: ") {
			t.Fatalf("no result:\n%s", &a.stderr)
		}
		a.With(func(v *vehicle.Vehicle) {
			v.FlyTo(r3.Vec{X: 1.2 * math.Sin(2.1*i), Y: 1.2 * math.Sin(i*i), Z: -5})
			v.TurnGimbal(-1.42+0.14*math.Sin(1.7*i*i), 0.3*math.Sin(2.6*i))
		})
		time.Sleep(700 * time.Millisecond)
	}
	_ = a.weber.Wait()
	t.Log(&a.stderr, &a.stdout)
}

func TestLiveCamerasAreChecked(t *testing.T) {
	a := startTwoCameras(t, "px4", "check", "--no-scan", "--duration", "25")
	a.stir(t)
	for _, line := range []string{
		`PASS  frames belly`, `PASS  frames head`,
		`gimbal +its attitude comes at (19|20|21) Hz, with the yaw from north`,
		`pointing +the manager offers a pitch of -90° to 25°`,
		`mount belly .*the attitude agrees`, `mount head .*the attitude agrees`,
	} {
		if !regexp.MustCompile(line).MatchString(a.stdout.String()) {
			t.Errorf("no line matches %q", line)
		}
	}
}

func TestLiveCameraOnAGimbalIsMeasured(t *testing.T) {
	a := startTwoCameras(t, "ardupilot", "calib", "mount", "--camera", "head", "--json", "--write")
	a.stir(t)
	var got struct {
		Facing, Top string
		Change      float64 `json:"change_deg"`
	}
	if decodeCalib(t, a.stdout.String(), &got); got.Facing != "forward" || got.Top != "up" || got.Change > 1.5 {
		t.Errorf("got %+v", got)
	}
	// The gimbal's 70 ms, and half the 20 between the autopilot's copies, less the time that a frame takes to render.
	m, err := missionfile.Load(filepath.Join(a.folder, "mission.yaml"))
	if gimbal, _ := m.Gimbal(); err != nil || (gimbal.Latency-75*time.Millisecond).Abs() > 15*time.Millisecond {
		t.Errorf("the mission has %+v: %v", gimbal, err)
	}
}

func TestLiveCamerasFly(t *testing.T) {
	a := startTwoCameras(t, "px4", "fly")
	var holder int
	holding := func() bool {
		a.With(func(v *vehicle.Vehicle) { holder = v.GimbalHolder() })
		return holder == 191 && a.Truth().Mode == vehicle.Guided && a.inControl() && a.Miss() < 0.1
	}
	a.flyUntil(t, "holding, with the gimbal", holding)
	a.stall(t)
	a.flyUntil(t, "holding again after a stall", holding)
	if err := a.weber.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	err := a.weber.Wait()
	t.Log(&a.stderr)
	if a.With(func(v *vehicle.Vehicle) { holder = v.GimbalHolder() }); err != nil || holder != 0 {
		t.Errorf("weber ended with %v, and left the gimbal to component %d", err, holder)
	}
	flights, _ := filepath.Glob(filepath.Join(a.folder, "flights", "0001*"))
	if len(flights) != 1 {
		t.Fatalf("the flights are %q", flights)
	}
	if got := replayFolder(t, flights[0]); got.Differing > 0 || got.States["guiding"] == 0 {
		t.Errorf("replayed as %+v", got)
	}
}
