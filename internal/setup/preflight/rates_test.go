package preflight

import (
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
)

func TestAttitudeThatAGroundStationHasSlowed(t *testing.T) {
	for rate, want := range map[float64]Verdict{4: Fail, 25: Warn, 50: Pass} {
		k := link{stats: autopilot.Stats{AttitudeRate: rate}}
		got := k.attitudeItem()
		if got.Verdict != want || strings.Contains(got.Fix, "ground stations") != (want != Pass) {
			t.Errorf("at %v Hz: %+v; want %s", rate, got, want)
		}
	}
}

func TestSlowOrLateFrames(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct {
		interval, lag time.Duration
		want          Verdict
		fix           string
	}{
		{33 * ms, 200 * ms, Pass, ""},
		{33 * ms, 300 * ms, Warn, "buffering"},
		{190 * ms, 50 * ms, Warn, "smaller camera.size"},
		{250 * ms, 50 * ms, Fail, "guidance needs 5 a second"},
	} {
		list := New(mission.Mission{Camera: mission.Camera{FPS: 30}}, Setup{Bench: true})
		for now := time.Second; now < 8*time.Second; now += c.interval {
			list.Step(flight.Step{Input: control.Input{Now: now, Frame: &control.Frame{Exposure: now - c.lag, Arrival: now}}})
		}
		if got := list.framesItem(); got.Verdict != c.want || !strings.Contains(got.Fix, c.fix) {
			t.Errorf("a frame every %v, %v late: %+v; want %s", c.interval, c.lag, got, c.want)
		}
	}
}
