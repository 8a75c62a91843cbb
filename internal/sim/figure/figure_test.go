package figure

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

func TestATraceStaysSmallAndEven(t *testing.T) {
	var trace Trace
	for n := range 123457 {
		trace.Add(sim.Sample{T: float64(n)})
	}
	points := trace.all()
	if len(points) > maxPoints || len(points) < maxPoints/2 || points[len(points)-1].t != 123456 {
		t.Fatalf("it has %d points, up to %v", len(points), points[len(points)-1].t)
	}
	for i, p := range points[:len(points)-1] {
		if p.t != float64(i)*points[1].t {
			t.Fatalf("point %d is at %v", i, p.t)
		}
	}
}

func TestAFlightWithNoExtentIsDrawn(t *testing.T) {
	var trace Trace
	trace.Add(sim.Sample{})
	s := scenario.Scenario{
		Mission: mission.Mission{Name: "<b>", Beacons: []mission.Beacon{{Weight: 1}}, Law: mission.Law{Name: "damped"}},
		World:   scenario.World{Beacons: make([]scenario.WorldBeacon, 1), Dimensions: 2},
	}
	for format, start := range map[string]string{"png": "\x89PNG", "svg": "<?xml", "pdf": "%PDF"} {
		path := filepath.Join(t.TempDir(), "f."+format)
		for _, write := range []func() error{
			func() error { return WriteFlight(path, s, &trace) },
			func() error { return WriteComparison(path, []Case{{Row: "<b>", Trace: new(Trace)}}) },
		} {
			err := write()
			drawn, _ := os.ReadFile(path)
			markup := format == "svg" && strings.Contains(string(drawn), "<b>")
			if err != nil || !strings.HasPrefix(string(drawn), start) || markup {
				t.Errorf("%s begins %.20q: %v", format, drawn, err)
			}
		}
	}
}
