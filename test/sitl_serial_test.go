package test

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/params"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/sitl"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/recordings/folder"
)

const fastBaud = 921600

// wiredWeber is a companion that runs the real "weber fly" on a serial line. It gets the markers' projected
// corners, with noise, since rendering in real time would load the computer and so blur the line's own delays.
type wiredWeber struct {
	serialLine
	flight    *sitl.Flight
	optics    mission.Camera
	camera    *sim.Camera
	random    *rand.Rand
	cmd       *exec.Cmd
	stdin     io.Writer
	stderr    transcript
	recording string
	nextShot  time.Duration
	exited    chan struct{}
}

// fly boots the simulator and flies a scenario.
func (w *wiredWeber) fly(t *testing.T, a realAutopilot, path string, withGPS bool, script func(*sitl.Flight, sim.Sample)) sitl.Result {
	scenario, err := missionfile.LoadScenario(path)
	if err != nil {
		t.Fatal(err)
	}
	if w.camera, err = sim.NewCamera(sim.NewWorld(scenario, nil)); err != nil {
		t.Fatal(err)
	}
	w.optics, w.random = scenario.Mission.Camera, rand.New(rand.NewPCG(1, 2))
	w.recording = filepath.Join(t.ArtifactDir(), "flight")
	a.atBaud(t, w.baud, a.bootParameters(scenario.Mission, w.baud)...).boot(t, 1, withGPS)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(&w.stderr)
		}
	})
	result, err := sitl.Run(t.Context(), a.dial(t), scenario, sitl.Options{
		Script: script,
		Companion: func(f *sitl.Flight) (_ sitl.Companion, err error) {
			w.flight, w.exited = f, make(chan struct{})
			w.connect(t, a.secondPort(t, w.baud))
			w.cmd = exec.CommandContext(t.Context(), binary,
				"fly", path, "--connect", w.endpoint, "--detections", "-", "--record", w.recording, "--page=false")
			w.cmd.Stderr = &w.stderr
			if w.stdin, err = w.cmd.StdinPipe(); err != nil {
				return nil, err
			}
			err = w.cmd.Start()
			go func() { _ = w.cmd.Wait(); close(w.exited) }()
			return w, err
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func (w *wiredWeber) Receive(time.Duration, []byte) {}
func (w *wiredWeber) Stop()                         { _ = w.cmd.Process.Signal(os.Interrupt) }
func (w *wiredWeber) Close() error                  { return nil }

func (w *wiredWeber) Advance(now time.Duration) (control.Output, error) {
	select {
	case <-w.exited:
		return control.Output{Done: true}, nil
	default:
	}
	if now < w.nextShot {
		return control.Output{}, nil
	}
	w.nextShot = max(w.nextShot+time.Duration(float64(time.Second)/w.optics.FPS), now)
	exposure, markers := now-w.optics.Delay, []map[string]any{}
	for _, s := range w.camera.Sightings(w.flight.T(exposure), w.flight.Truth(exposure), w.random) {
		var corners [4][2]float64
		for i, c := range s.Corners {
			corners[i] = [2]float64{c.X, c.Y}
		}
		markers = append(markers, map[string]any{"id": s.ID, "corners": corners})
	}
	_ = json.NewEncoder(w.stdin).Encode(map[string]any{"markers": markers}) // weber's exit shows above
	return control.Output{}, nil
}

// bootParameters are those of "weber check"'s advice that take a restart. PX4's simulator cannot be restarted,
// and after ArduCopter's nobody would ask for the streams of the harness's own port.
func (a realAutopilot) bootParameters(m mission.Mission, baud int) (list []string) {
	const odometryBits, detection = 2450, 5 * time.Millisecond
	firmware := map[string]autopilot.Firmware{"PX4": autopilot.PX4, "ArduCopter": autopilot.ArduPilot}[a.name]
	age := m.Camera.Delay + detection + odometryBits*time.Second/time.Duration(baud)
	for _, need := range params.ForTiming(firmware, m, params.Timing{Age: age}) {
		if need.Reboot {
			list = append(list, fmt.Sprint(need.Name, "=", need.Want))
		}
	}
	return list
}

func TestSITLOverASlowSerialLine(t *testing.T) { compareLines(t, flyAtBaud) }

// compareLines takes a flight that returns its RMS error.
func compareLines(t *testing.T, fly func(t *testing.T, a realAutopilot, scenario string, baud int) float64) {
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		for _, c := range []struct {
			scenario string
			baud     int
		}{{"convoy", 57600}, {"no-gps", 115200}} {
			t.Run(c.scenario, func(t *testing.T) {
				// PX4's error varies twofold from flight to flight, so the medians of three are compared.
				errors := map[int][]float64{}
				for flight := range 3 {
					for _, baud := range []int{c.baud, fastBaud} {
						t.Run(fmt.Sprint(baud, "-", flight), func(t *testing.T) {
							errors[baud] = append(errors[baud], fly(t, a, c.scenario, baud))
						})
					}
				}
				slow, fast := slices.Sorted(slices.Values(errors[c.baud])), slices.Sorted(slices.Values(errors[fastBaud]))
				if len(slow) == 3 && len(fast) == 3 && slow[1] > 1.5*fast[1] {
					t.Errorf("the median of %.3f m RMS is over 1.5 times the fast line's, of %.3f m", slow, fast)
				}
			})
		}
	})
}

func flyAtBaud(t *testing.T, a realAutopilot, scenario string, baud int) float64 {
	w := &wiredWeber{serialLine: serialLine{baud: baud}}
	result := w.fly(t, a, editScenario(t, scenario+".yaml"), true, func(_ *sitl.Flight, s sim.Sample) {
		if s.Mode != vehicle.Guided {
			t.Fatalf("the vehicle left the guided mode for %s at %.1f s", s.Mode, s.T)
		}
	})
	use := w.use(t, filepath.Join(w.recording, folder.WireFile))
	load, _ := os.ReadFile("/proc/loadavg")
	t.Logf("%.3f m RMS; %.0f%% of the uplink; of %d setpoints and the commands, the oldest took %d ms, "+
		"or %d ms without the computer's stalls; load average %.4s",
		result.RMSError, 100*use.share, use.setpoints, use.oldest.Milliseconds(), use.oldestRunning.Milliseconds(), load)
	for line := range strings.Lines(w.stderr.String()) {
		if strings.Contains(line, "warning") {
			t.Log(strings.TrimSpace(line))
		}
	}
	if use.share > 0.6 || use.oldestRunning > 100*time.Millisecond || use.setpoints < 15*60 {
		t.Error("want at most 60% and 100 ms, and 15 setpoints a second")
	}
	return result.RMSError
}

// Most boards with PX4 1.15, and all with 1.14, have no CURRENT_MODE.
func TestSITLWithoutCurrentMode(t *testing.T) {
	const idCurrentMode, from = 436, 8.0
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		if a.name != "PX4" {
			t.Skip("only PX4 has that message")
		}
		w := &wiredWeber{serialLine: serialLine{baud: 57600, withheld: idCurrentMode}}
		// The pilot takes over, and engages again; then the link drops for long enough for a failsafe.
		switches := []sitl.Switch{sitl.PositionMode, sitl.GuidedMode}
		var modes []vehicle.Mode
		var switchedAt, noticedAt float64
		path := editScenario(t, "convoy.yaml", "duration: 60", "duration: 30")
		w.fly(t, a, path, true, func(f *sitl.Flight, s sim.Sample) {
			if len(switches) > 0 && s.T >= from+2*float64(2-len(switches)) {
				f.Flip(switches[0])
				switches = switches[1:]
			}
			w.cut.Store(s.T > from+10 && s.T < from+13)
			if len(modes) == 0 || s.Mode != modes[len(modes)-1] {
				modes = append(modes, s.Mode)
			}
			if len(modes) == 1 {
				switchedAt = s.T
			}
			if !strings.Contains(w.stderr.String(), "the mode was changed to POSCTL") {
				noticedAt = s.T
			}
		})
		t.Logf("modes %v; weber saw the pilot's switch %.2f s after CURRENT_MODE showed it", modes, noticedAt-switchedAt)
		if !slices.Equal(modes, []vehicle.Mode{vehicle.Guided, "POSCTL", vehicle.Guided, "POSCTL"}) ||
			noticedAt-switchedAt > 0.3 || !strings.Contains(w.stderr.String(), "failsafe has taken over") {
			t.Error("want the switch seen within 0.3 s, and no return to OFFBOARD from the failsafe")
		}
	})
}

func TestSITLHandsOverWithoutAGlobalPosition(t *testing.T) {
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		w := &wiredWeber{serialLine: serialLine{baud: fastBaud}}
		w.fly(t, a, editScenario(t, "no-gps.yaml", "gps_lost: 15", "gps_lost: -1", "duration: 60", "duration: 10"), false, nil)
		want := map[string]string{"PX4": "handed over to POSCTL", "ArduCopter": "handed over to BRAKE"}[a.name]
		if !strings.Contains(w.stderr.String(), want) || w.cmd.ProcessState.ExitCode() != 0 {
			t.Errorf("want %q and a clean exit", want)
		}
	})
}

func TestSITLCheckJudgesASerialLine(t *testing.T) {
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		a.atBaud(t, 57600).boot(t, 1, true)
		first := a.dial(t)
		defer func() { _ = first.Close() }()
		// The simulator has booted once it has said this much.
		if _, err := io.CopyN(io.Discard, first, map[string]int64{"PX4": 50000, "ArduCopter": 900}[a.name]); err != nil {
			t.Fatal(err)
		}
		go func() { _, _ = io.Copy(io.Discard, first) }()
		line := &serialLine{baud: 57600}
		line.connect(t, a.secondPort(t, line.baud))
		for _, c := range []struct{ scenario, uplink string }{{"convoy", "PASS"}, {"no-gps", "FAIL"}} {
			got := run(t, "check", editScenario(t, c.scenario+".yaml"), "--connect", line.endpoint, "--no-scan")
			t.Log(got.stdout)
			for _, want := range []string{c.uplink + "  uplink", "PASS  downlink", "PASS  attitude"} {
				if !strings.Contains(got.stdout, want) {
					t.Errorf("%s: want %q", c.scenario, want)
				}
			}
		}
	})
}
