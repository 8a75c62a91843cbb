package test

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/sitl"
)

// stationPorts are the simulators' ports for a ground station, so that all that it says goes through the autopilot.
var stationPorts = map[string]string{"PX4": "udpout:127.0.0.1:18570", "ArduCopter": "tcp:127.0.0.1:5762"}

// The parameters change at changeAt, and the holds are compared over the window before it and at the flight's end.
const changeAt, holdWindow = 50.0, 35.0

// TestSITLParameters has pymavlink change a weight, the height and the law over a cruising group.
// It puts the law back, so that the holds before and after are of the same one.
func TestSITLParameters(t *testing.T) {
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		python := cmp.Or(os.Getenv("WEBER_PYTHON"), "python3")
		if exec.Command(python, "-c", "import pymavlink").Run() != nil {
			t.Skip("this needs a Python with pymavlink, as python3 or in WEBER_PYTHON")
		}
		scene, err := missionfile.LoadScenario(editScenario(t, "roster.yaml",
			", hidden: [20, 1000]", "", ", hidden: [0, 45]", "",
			"duration: 80", "duration: 110\nlimits: {distance: 200}"))
		if err != nil {
			t.Fatal(err)
		}
		var stdout, stderr transcript
		station := exec.CommandContext(t.Context(), python, "testdata/ground_station.py", stationPorts[a.name],
			"WB_HEIGHT=40", "WB_WEIGHT_2=2.5", "WB_HEIGHT=10", "WB_LAW=8", "WB_LAW=4")
		station.Env, station.Stdout, station.Stderr = append(os.Environ(), "MAVLINK20=1"), &stdout, &stderr
		dir := filepath.Join(t.TempDir(), "flight")
		log := &flightLog{t: t}
		samples := a.flyRecorded(t, scene, dir, log, func(s sim.Sample) {
			if s.T > changeAt && station.Process == nil && err == nil {
				err = station.Start()
			}
		})
		var got struct {
			Listed map[string]float64
			Echoed []float64
		}
		if err = cmp.Or(err, station.Wait(), json.Unmarshal([]byte(stdout.String()), &got)); err != nil {
			t.Fatalf("%v\n%s", err, &stderr)
		}
		listed := map[string]float64{
			"WB_HEIGHT": 8, "WB_LAW": 4,
			"WB_WEIGHT_1": 1, "WB_WEIGHT_2": 1, "WB_WEIGHT_3": 1, "WB_WEIGHT_4": 1, "WB_WEIGHT_5": 1,
		}
		if !maps.Equal(got.Listed, listed) || !slices.Equal(got.Echoed, []float64{8, 2.5, 10, 8, 4}) {
			t.Errorf("pymavlink got %+v", got)
		}
		// weber holds the height that the autopilot measures, which in PX4's simulator strays from the truth by 0.7 m.
		if height := stat.Mean(log.heights[len(log.heights)-1000:], nil); math.Abs(height-10) > 0.2 {
			t.Errorf("the autopilot's height averages %.2f m at the end", height)
		}
		wantTheNewPointHeld(t, scene, samples)
		t.Log(strings.TrimSpace(mustRun(t, "replay", dir, "--verify").stdout))
	})
}

// flyRecorded flies a scenario without rendering, records it in dir, and demands that guidance holds.
func (a realAutopilot) flyRecorded(
	t *testing.T, scene scenario.Scenario, dir string, log *flightLog, each func(sim.Sample),
) []sim.Sample {
	m, err := sim.SizedMission(scene)
	if err != nil {
		t.Fatal(err)
	}
	kept, err := recorder.New(dir, m, recorder.Options{Simulated: true, Block: true, NoVideo: true})
	if err != nil {
		t.Fatal(err)
	}
	a.boot(t, sitlSpeed(t), true)
	var samples []sim.Sample
	result, err := sitl.Run(t.Context(), a.dial(t), scene, sitl.Options{
		NoRender: true, Observers: []flight.Observer{kept, log},
		Sample: func(s sim.Sample) { samples = append(samples, s); each(s) },
	})
	if err = cmp.Or(err, kept.Close()); err != nil || !result.Kept {
		t.Fatalf("the flight did not hold: %v, %+v", err, result.Hold)
	}
	return samples
}

// wantTheNewPointHeld demands that the vehicle ends over the point of the new weight, as near to it
// as it was to the old one.
func wantTheNewPointHeld(t *testing.T, scene scenario.Scenario, samples []sim.Sample) {
	last := samples[len(samples)-1]
	hold := func(until float64) (rms, height float64) {
		var squares, heights, count float64
		for _, s := range samples {
			if s.T > until-holdWindow && s.T <= until {
				squares, heights, count = squares+s.Error*s.Error, heights-s.PositionNED.Z, count+1
			}
		}
		return math.Sqrt(squares / count), heights / count
	}
	fromScored := func() float64 {
		point, err := sim.NewWorld(scene, nil).PointNED(last.T, last.PositionNED.Z)
		if err != nil {
			t.Fatal(err)
		}
		return geom.Length(r3.Sub(point, last.PointNED))
	}
	moved := fromScored()
	scene.Mission.Beacons[1].Weight = 2.5
	if off := fromScored(); off > 0.001 || moved < 0.5 {
		t.Errorf("the flight is scored against a point %.3f m from the new one, and %.3f m from the old", off, moved)
	}
	before, low := hold(changeAt)
	after, high := hold(last.T)
	t.Logf("the point moved by %.2f m; %.3f m RMS at %.2f m before, %.3f m at %.2f m after",
		moved, before, low, after, high)
	// An error of attitude moves the point in proportion to the height.
	if after/high > 1.5*before/low {
		t.Error("want, for each metre of height, at most 1.5 times the error before")
	}
}
