package gazebo

import (
	"encoding/xml"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/testenv"
)

func sample(t *testing.T, name string) scenario.Scenario {
	t.Helper()
	s, err := missionfile.LoadScenario(filepath.Join(testenv.Root(t), "examples", name+".yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

var tablePoint = regexp.MustCompile(`velocities:\[(.*?)] time_from_start\{sec:(\d+) nsec:(\d+)}`)

// travelled integrates a table as Gazebo's controller does.
func travelled(table string, until float64) map[string]float64 {
	names := regexp.MustCompile(`"(\w+)_joint"`).FindAllStringSubmatch(table, -1)
	moved, from := map[string]float64{}, 0.0
	number := func(text string) float64 { x, _ := strconv.ParseFloat(text, 64); return x }
	points := tablePoint.FindAllStringSubmatch(table, -1)
	for i, point := range points {
		to := min(number(point[2])+number(point[3])/1e9, until)
		if i == len(points)-1 {
			to = until
		}
		for j, velocity := range strings.Split(point[1], ",") {
			moved[names[j][1]] += number(velocity) * (to - from)
		}
		from = to
	}
	return moved
}

func TestTablesGiveTheScenariosMotion(t *testing.T) {
	for name, c := range map[string]struct {
		t    float64
		want map[string]float64
	}{
		"still":  {30, nil},
		"convoy": {1000, map[string]float64{"north": 500, "east": 800}},
		"sway":   {33.33, map[string]float64{"north": 1 - math.Cos(33.33/2), "east": 33.33 / 2}},
		"hidden": {40, map[string]float64{"cover": 2 * coverLift}},
	} {
		got := travelled(newBeacon(1, 0.5, 0, routes(sample(t, "scenarios/"+name))[0]).Table, c.t)
		for axis, want := range c.want {
			if math.Abs(got[axis]-want) > 0.001 {
				t.Errorf("%s: %s is %v, not %v", name, axis, got[axis], want)
			}
		}
		if len(got) != len(c.want) {
			t.Errorf("%s moves along %v", name, got)
		}
	}
	sway := newBeacon(1, 0.5, 0, routes(sample(t, "scenarios/sway"))[0])
	if !sway.stops || fmt.Sprint(travelled(sway.Table, 500)) != fmt.Sprint(travelled(sway.Table, 121)) {
		t.Error("a varying motion goes on past its table")
	}
}

func TestTheExportStandsAlone(t *testing.T) {
	dir := t.TempDir()
	e, err := New(sample(t, "scenarios/deck"), Camera{800, 600, 15}, dir)
	if err != nil || e.Write(dir) != nil {
		t.Fatal(err)
	}
	world := string(e.Files["world.sdf"])
	err = xml.Unmarshal([]byte(world), new(struct{}))
	if err != nil || regexp.MustCompile(`<include|://`).MatchString(world) {
		t.Errorf("the world is malformed, or refers to something outside: %v", err)
	}
	for _, plugin := range regexp.MustCompile(`filename="(.*?)"`).FindAllStringSubmatch(world, -1) {
		if !strings.HasPrefix(plugin[1], "gz-sim-") {
			t.Errorf("%s is not stock", plugin[1])
		}
	}
	m, err := missionfile.Load(filepath.Join(dir, "mission.yaml"))
	if err != nil || len(m.Warnings) > 0 || m.Camera.Lens.Cx != 399.5 || math.Abs(m.Camera.Lens.Fx-337.46) > 0.01 {
		t.Errorf("the mission has %+v, %q, %v", m.Camera.Lens, m.Warnings, err)
	}
	if err := e.Write(dir); err == nil || !strings.Contains(err.Error(), "not empty") {
		t.Errorf("a second export gave %v", err)
	}
}

func TestWhatCannotBeExpressedIsSaid(t *testing.T) {
	for name, want := range map[string]string{
		"scenarios/convoy": "", "scenarios/sway": "stop after 120 s", "scenarios/no-gps": "gps_lost",
		"paper/1a-bearing-error": "bearing_error",
	} {
		e, err := New(sample(t, name), PX4Camera, "")
		said := strings.Join(e.Warnings, "\n")
		if err != nil || !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("%s: %q, %v", name, said, err)
		}
	}
}

func TestTheTruthIsInNED(t *testing.T) {
	w := witnessOf(sample(t, "scenarios/still").Mission)
	places := map[string]r3.Vec{"iris": {X: 1, Y: 2, Z: 7}}
	if err := w.take(places); err == nil || w.truth.Load() != nil {
		t.Error("a world with no beacons has a truth")
	}
	for id := range 6 {
		sin, cos := math.Sincos(float64(id) * math.Pi / 3)
		places[fmt.Sprint("beacon_", id+1)] = r3.Vec{X: 10 + cos, Y: 20 + sin}
	}
	if err := w.take(places); err != nil {
		t.Fatal(err)
	}
	got := w.truth.Load()
	if got.PositionNED != (r3.Vec{X: 2, Y: 1, Z: -7}) ||
		r3.Norm(r3.Sub(got.PointNED, r3.Vec{X: 20, Y: 10, Z: -7})) > 1e-6 {
		t.Errorf("the truth is %+v", got)
	}
}
