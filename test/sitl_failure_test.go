package test

import (
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/sitl"
	"github.com/weber/weber/internal/sim/vehicle"
)

// flyingWeber is a companion that runs the real "weber fly", with its link on loopback and its camera on a pipe.
type flyingWeber struct {
	flight *sitl.Flight
	camera mission.Camera
	link   cable
	cmd    *exec.Cmd
	stderr transcript
	shots  chan func()
	shotAt time.Duration
	film   func(t float64, truth vehicle.Truth)
	exited chan struct{}
}

func (w *flyingWeber) prepare(t *testing.T, f *sitl.Flight, scenario scenario.Scenario) error {
	w.flight, w.camera, w.link = f, scenario.Mission.Camera, udpCable(t)
	w.shots, w.exited = make(chan func(), 1), make(chan struct{})
	camera, err := sim.NewCamera(sim.NewWorld(scenario, nil))
	if err != nil {
		return err
	}
	w.cmd = exec.CommandContext(t.Context(), binary, "fly", scenario.Mission.Path, "--connect", w.link.endpoint, "--no-record", "--page=false",
		"--source", "fdsrc blocksize=921600 ! rawvideoparse format=gray8 width=1280 height=720")
	w.cmd.Stderr = &w.stderr
	pipe, err := w.cmd.StdinPipe()
	w.film = func(t float64, truth vehicle.Truth) { _, _ = pipe.Write(camera.Image(t, truth).Pix) }
	go func() { _, _ = io.Copy(f, struct{ io.Reader }{w.link}) }()
	go func() {
		for shot := range w.shots {
			shot()
		}
	}()
	return err
}

func (w *flyingWeber) Receive(_ time.Duration, frame []byte) { _, _ = w.link.Write(frame) }

func (w *flyingWeber) Advance(now time.Duration) (control.Output, error) {
	// Rendering and piping a frame take about this much of its delay.
	const work = 10 * time.Millisecond
	exposure := now - w.camera.Delay + work
	truth := w.flight.Truth(exposure)
	if w.cmd.Process == nil && truth.InAir {
		if err := w.cmd.Start(); err != nil {
			return control.Output{}, err
		}
		go func() { _ = w.cmd.Wait(); close(w.exited) }()
	}
	select {
	case <-w.exited:
		return control.Output{Done: true}, nil
	default:
	}
	t := w.flight.T(exposure)
	if w.cmd.Process != nil && len(w.shots) == 0 && (now-w.shotAt).Seconds() >= 0.9/w.camera.FPS {
		w.shotAt = now
		w.shots <- func() { w.film(t, truth) }
	}
	return control.Output{}, nil
}

func (w *flyingWeber) signal(s os.Signal) {
	if w.cmd.Process != nil {
		_ = w.cmd.Process.Signal(s)
	}
}

func (w *flyingWeber) Stop() { w.signal(os.Interrupt) }

func (w *flyingWeber) Close() error {
	close(w.shots)
	return w.link.Close()
}

// The vehicle follows the convoy at 0.94 m/s on an acceleration law, which is the worst case for a dying companion.
func TestSITLFailures(t *testing.T) {
	const from, watched = 15.0, 10.0
	var hideAll []string
	for _, p := range []string{"[1, 1]", "[0, 2]", "[-1, 1]", "[-1, -1]", "[0, -2]", "[1, -1]"} {
		hideAll = append(hideAll, "position: "+p, "position: "+p+", hidden: [[15, 60]]")
	}
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		for _, c := range []struct {
			name  string
			edits []string
			// begin causes the trouble; ends lists where it may leave PX4 or ArduCopter.
			begin func(*sitl.Flight, *flyingWeber)
			ends  []vehicle.Mode
		}{
			{"pilot switches", nil, func(f *sitl.Flight, _ *flyingWeber) { f.Flip(sitl.PositionMode) }, []vehicle.Mode{"POSCTL", "LOITER"}},
			{"beacons vanish", hideAll, func(*sitl.Flight, *flyingWeber) {}, []vehicle.Mode{"HOLD", "BRAKE"}},
			{"link drops", nil, func(f *sitl.Flight, _ *flyingWeber) { f.CutLink(true) }, []vehicle.Mode{"POSCTL", "BRAKE"}},
			{"SIGTERM", nil, func(_ *sitl.Flight, w *flyingWeber) { w.signal(syscall.SIGTERM) }, []vehicle.Mode{"HOLD", "BRAKE"}},
			// ArduCopter stops by itself, and stays in GUIDED.
			{"SIGKILL", nil, func(_ *sitl.Flight, w *flyingWeber) { w.signal(syscall.SIGKILL) }, []vehicle.Mode{"POSCTL", vehicle.Guided}},
		} {
			t.Run(c.name, func(t *testing.T) {
				scenario, err := missionfile.LoadScenario(editScenario(t, "convoy.yaml", append(c.edits, "name: adaptive", "name: damped-sliding")...))
				if err != nil {
					t.Fatal(err)
				}
				scenario.World.Duration = from + watched
				var weber flyingWeber
				var after []sim.Sample
				a.boot(t, 1, true)
				_, err = sitl.Run(t.Context(), a.dial(t), scenario, sitl.Options{
					Companion: func(f *sitl.Flight) (sitl.Companion, error) { return &weber, weber.prepare(t, f, scenario) },
					Script: func(f *sitl.Flight, s sim.Sample) {
						if s.T >= from && after == nil {
							c.begin(f, &weber)
						}
						if s.T >= from+5 {
							f.CutLink(false)
						}
						if s.T >= from {
							after = append(after, s)
						}
					},
				})
				if err != nil {
					t.Fatalf("%v\n%s", err, &weber.stderr)
				}
				if judgeFailure(t, after, c.ends); t.Failed() {
					t.Log(&weber.stderr)
				}
			})
		}
	})
}

// judgeFailure takes the samples from the trouble's beginning on.
func judgeFailure(t *testing.T, samples []sim.Sample, ends []vehicle.Mode) {
	first, last := samples[0], samples[len(samples)-1]
	if first.Mode != vehicle.Guided || first.Error > 0.5 {
		t.Fatalf("before the trouble, the vehicle was in %s, %.2f m from the point", first.Mode, first.Error)
	}
	var travelled, climbed, guidedFor float64
	left := false
	for _, s := range samples {
		way := r3.Sub(s.PositionNED, first.PositionNED)
		travelled, climbed = max(travelled, math.Hypot(way.X, way.Y)), max(climbed, math.Abs(way.Z))
		if s.Mode != vehicle.Guided {
			left = true
			continue
		}
		if guidedFor = s.T - first.T; left {
			t.Fatalf("back in the guided mode %.1f s after the trouble", guidedFor)
		}
	}
	t.Logf("travelled %.1f m, height within %.1f m, guided for %.1f s more, ends in %s", travelled, climbed, guidedFor, last.Mode)
	// Going on with the convoy would cover 9.4 m. PX4's own hold wanders by a metre or two in this simulator.
	if travelled > 4 || climbed > 2 || !slices.Contains(ends, last.Mode) {
		t.Errorf("want at most 4 m of travel and 2 m of height, and one of %v", ends)
	}
}
