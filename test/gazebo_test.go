package test

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/gz"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/testenv"
)

func needGazebo(t *testing.T) {
	if _, err := exec.LookPath("gz"); err != nil {
		t.Skip(`there is no "gz" on the PATH; docs/gazebo.md says which Gazebo these tests need`)
	}
}

// exportWorld returns the folder and the commands that "weber gazebo" writes.
func exportWorld(t *testing.T, scenario string, flags ...string) (dir, commands string) {
	dir = filepath.Join(t.TempDir(), "world")
	return dir, mustRun(t, append([]string{"gazebo", scenario, "--out", dir}, flags...)...).stdout
}

func TestGazeboAcceptsEverySample(t *testing.T) {
	needGazebo(t)
	testenv.Long(t)
	checked := 0
	for _, pattern := range []string{"scenarios/*.yaml", "scenarios/*/*.yaml", "paper/*.yaml"} {
		paths, _ := filepath.Glob(filepath.Join(testenv.Root(t), "examples", pattern))
		for _, path := range paths {
			// Gazebo's vehicles have one fixed camera.
			unfit := []string{"camera.yaml", "wide.yaml", "gimbal.yaml"}
			if slices.Contains(unfit, filepath.Base(path)) || filepath.Base(filepath.Dir(path)) == "space" {
				continue
			}
			dir, _ := exportWorld(t, path, "--fps", "20")
			for _, file := range []string{"world.sdf", "models/mono_cam/model.sdf"} {
				out, err := exec.Command("gz", "sdf", "--check", filepath.Join(dir, file)).CombinedOutput()
				if err != nil || strings.TrimSpace(string(out)) != "Valid." {
					t.Errorf("%s, %s: %v\n%s", path, file, err, out)
				}
			}
			checked++
		}
	}
	if t.Logf("%d samples", checked); checked < 14 {
		t.Error("some samples were not found")
	}
}

// terminal is a shell that runs until it is interrupted, or the test ends.
type terminal struct {
	transcript
	cmd   *exec.Cmd
	input *os.File
}

func openTerminal(t *testing.T, dir, script string) *terminal {
	read, write, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	// The last line takes the shell's place, so that a signal reaches it.
	last := strings.LastIndex(script, "\n") + 1
	term := &terminal{cmd: exec.Command("bash", "-ec", script[:last]+"exec "+script[last:]), input: write}
	term.cmd.Dir, term.cmd.Stdin, term.cmd.Stdout, term.cmd.Stderr = dir, read, &term.transcript, &term.transcript
	term.cmd.Env = append(os.Environ(), "PATH="+filepath.Dir(binary)+":"+os.Getenv("PATH"))
	term.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	term.cmd.WaitDelay = time.Second
	if err := errors.Join(term.cmd.Start(), read.Close()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if term.cmd.ProcessState == nil {
			_ = syscall.Kill(-term.cmd.Process.Pid, syscall.SIGKILL)
			_ = term.cmd.Wait()
		}
		if _ = write.Close(); t.Failed() {
			said := term.String()
			t.Logf("%s said:\n%s", script[last:], said[max(len(said)-3000, 0):])
		}
	})
	return term
}

// await types some lines every few seconds until the terminal has said something.
func (term *terminal) await(t *testing.T, text, lines string) {
	t.Helper()
	var typed time.Time
	eventually(t, text, func() bool {
		if strings.Contains(term.String(), text) {
			return true
		}
		if time.Since(typed) > 5*time.Second {
			// Typing fails once the program has ended.
			if _, err := term.input.WriteString(cmp.Or(lines, "\n")); err != nil {
				t.Fatalf("waiting for %q: %v", text, err)
			}
			typed = time.Now()
		}
		return false
	})
}

// eventually allows for a world that runs at a tenth of real time.
func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(200 * time.Millisecond) {
		if time.Since(start) > 15*time.Minute {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// startWorld runs a script that starts Gazebo in a partition of its own, and returns once its clock runs.
func startWorld(t *testing.T, dir, script string) (world gz.World, clock *gz.Clock) {
	t.Setenv("GZ_IP", "127.0.0.1")
	t.Setenv("GZ_PARTITION", fmt.Sprint("weber-test-", os.Getpid(), "-", time.Now().UnixNano()))
	server := openTerminal(t, dir, script)
	var err error
	for range 10 {
		if world, err = gz.Find(t.Context(), ""); err == nil {
			clock, err = world.FollowClock(t.Context())
		}
		if err == nil {
			t.Cleanup(clock.Close)
			return world, clock
		}
	}
	t.Fatalf("%v\n%s", err, server)
	return world, nil
}

func TestGazeboMovesTheBeaconsAsTheScenarioSays(t *testing.T) {
	needGazebo(t)
	testenv.Long(t)
	needOnlyLoopback(t)
	path := writeFootageFile(t, t.TempDir(), "all.yaml", []byte(`
marker: {dictionary: 4x4_50, size: 0.4}
beacons:
  - {id: 1, position: [2, 1], velocity: [{amplitude: 0.3, frequency: 1, phase: 1}, {constant: 0.1}], hidden: [[1, 2]]}
  - {id: 2, position: [-1, 2]}
  - {id: 3, position: [0, -2]}
agent: {model: ideal, position: [0, 0]}
beacon_velocity: [{constant: 1}, {amplitude: 1, frequency: 0.8}, {constant: -0.2}]
beacon_rotation: {roll: {amplitude: 0.1, frequency: 1, phase: 1}, pitch: {constant: 0.05}, yaw_rate: {constant: 0.3}}
duration: 4`))
	scenario, err := missionfile.LoadScenario(path)
	if err != nil {
		t.Fatal(err)
	}
	dir, _ := exportWorld(t, path)
	world, _ := startWorld(t, dir, "gz sim -s -r world.sdf")
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	go func() { _ = gz.Signal(ctx, "/weber/start") }() // without it, the beacons never arrive

	// The group climbs evenly, so its mean height tells the scenario's time.
	truth, worst, samples, arrived := sim.NewWorld(scenario, nil), 0.0, 0, errors.New("arrived")
	err = world.FollowPlaces(ctx, func(places map[string]r3.Vec) error {
		var mean float64
		for id := range 3 {
			mean += places[fmt.Sprint("beacon_", id+1)].Z / 3
		}
		at := timeOfHeight(truth, mean)
		for i, want := range truth.BeaconsNED(at) {
			got := places[fmt.Sprint("beacon_", i+1)]
			worst = math.Max(worst, r3.Norm(r3.Sub(r3.Vec{X: got.Y, Y: got.X, Z: -got.Z}, want)))
		}
		if samples++; at > 7 {
			return arrived
		}
		return nil
	})
	if t.Logf("%.4f m at worst in %d samples", worst, samples); !errors.Is(err, arrived) || worst > 0.01 {
		t.Errorf("ended with %v", err)
	}
}

// timeOfHeight finds by bisection when the beacons of a climbing group have that mean height.
func timeOfHeight(world *sim.World, height float64) float64 {
	early, late := 0.0, 10.0
	for late-early > 1e-5 {
		places, middle := world.BeaconsNED((early+late)/2), (early+late)/2
		if -(places[0].Z+places[1].Z+places[2].Z)/3 < height {
			early = middle
		} else {
			late = middle
		}
	}
	return early
}

// flightScore is what "weber report --json" says of a flight.
type flightScore struct {
	Held    bool
	RMS     float64 `json:"rms_error"`
	ByTruth bool    `json:"by_truth"`
}

func scoreOf(t *testing.T, got result) (score flightScore) {
	t.Helper()
	if err := json.Unmarshal([]byte(got.stdout), &score); err != nil {
		t.Fatalf("%v: %+v", err, got)
	}
	return score
}
