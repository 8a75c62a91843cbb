package report

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/testenv/flights"
	"github.com/weber/weber/recordings/folder"
)

// script makes 60 s of steps in which weber guides 0.1 m from the point from 2 s on, as far as change leaves them.
func script(header folder.Header, change func(t float64, s *folder.Step)) *summary {
	s := &summary{header: header, health: folder.Health{Closed: true}, beacons: []beaconSummary{{MissionBeacon: folder.MissionBeacon{ID: 7}}}}
	for n := range 600 {
		step := folder.Step{N: n, Input: folder.Input{Now: time.Duration(n) * 100 * time.Millisecond, Frame: &folder.Frame{}}}
		step.Output = folder.Output{State: "guiding", Located: true, OffsetNED: folder.Vector{0.06, 0.08}, Beacons: []folder.Beacon{{Measured: true}}}
		if n < 20 {
			step.Output.State, step.Output.Reason = "standby", "waiting for the switch"
		}
		change(float64(n)/10, &step)
		s.add(step)
	}
	return s
}

func during(from, to float64, change func(*folder.Step)) func(float64, *folder.Step) {
	return func(t float64, s *folder.Step) {
		if t >= from && t < to {
			change(s)
		}
	}
}

func state(name, reason string, events ...folder.Event) func(*folder.Step) {
	return func(s *folder.Step) { s.Output.State, s.Output.Reason, s.Output.Events = name, reason, events }
}

func TestVerdicts(t *testing.T) {
	far := func(s *folder.Step) { s.Output.OffsetNED = folder.Vector{2} }
	for _, c := range []struct {
		dryRun      bool
		change      func(float64, *folder.Step)
		grade, want string
	}{
		{false, during(0, 29, far), "good", "held the point within 0.100 m RMS."},
		{false, during(30, 60, far), "bad", "did not settle on the point: it was 2.00 m"},
		{false, during(0, 60, func(s *folder.Step) { s.Truth = &folder.Truth{PointNED: folder.Vector{0, 1}} }), "bad", "1.000 m RMS, by the simulator's truth; weber's own estimate was 0.100"},
		{false, during(20, 21, state("braking", "no beacon")), "mixed", "interrupted once, at 20.0 s: no beacon."},
		{false, during(50, 60, state("braking", "no beacon")), "bad", "broke off at 50.0 s: no beacon."},
		{false, during(50, 60, state("standby", "failsafe", folder.Event{Warning: true})), "bad", "broke off at 50.0 s"},
		{false, during(50, 60, state("standby", "the mode was changed")), "good", "ended at 50.0 s: the mode was changed."},
		{false, during(50, 60, func(s *folder.Step) { s.Output.State, s.Input.Stop = "braking", true }), "good", "ended at 50.0 s."},
		{false, during(0, 60, state("standby", "disarmed")), "mixed", "never took control. At the end it was in standby: disarmed."},
		{false, during(2, 60, state("searching", "beacon 7 is missing")), "bad", "never began to guide"},
		{false, during(0, 30, func(s *folder.Step) { s.Output.Beacons[0].Measured = false }), "good", "of the frames while engaged: 7 (52%)"},
		{false, during(0, 60, func(s *folder.Step) { s.Input.Frame = nil }), "good", "no frame"},
		{true, during(0, 0, nil), "mixed", "dry run"},
	} {
		v := script(folder.Header{DryRun: c.dryRun}, c.change).verdict(0)
		words := v.Headline + " " + strings.Join(v.Details, " ")
		if v.Grade != c.grade || !strings.Contains(words, c.want) {
			t.Errorf("got %s: %s\nwant %s: %s", v.Grade, words, c.grade, c.want)
		}
	}
}

func TestUncertaintyAndTrajectoriesAreShownWhereTheyWereRecorded(t *testing.T) {
	if old := script(folder.Header{}, during(0, 0, nil)); old.verdict(0).Uncertainty != nil || len(old.errorChart().Keys) != 1 {
		t.Error("a recording without an uncertainty is given one")
	}
	s := script(folder.Header{}, during(0, 60, func(s *folder.Step) {
		s.Output.Uncertainty = 0.25
		s.Output.Setpoint = folder.Setpoint{Kind: "trajectory"}
	}))
	svg, err := s.errorChart().SVG()
	if got := s.verdict(0).Uncertainty; err != nil || got == nil || *got != 0.25 || !strings.Contains(string(svg), "#FAE6B8") {
		t.Errorf("the verdict's uncertainty is %v, or the chart has no band: %v", got, err)
	}
	if s.velocity[0].buckets == nil || s.acceleration[0].buckets == nil {
		t.Error("a part of the trajectory is not drawn")
	}
}

func TestALongFlightIsSummedUpInBoundedSpaceAndKeepsItsSpike(t *testing.T) {
	var values series
	var track path
	var messages timeline
	var latency histogram
	const count = 200_000
	for i := range count {
		v := math.Sin(float64(i))
		if i == 123_456 {
			v = 9
		}
		if i < 50_000 || i > 60_000 {
			values.add(0.02*float64(i), v)
		}
		track.add(float64(i), v)
		latency.add(time.Duration(i+1) * time.Microsecond)
		if i%100 == 0 {
			messages.add(entry{Seconds: float64(i), Change: true})
		}
	}
	lines, peak := values.lines(), 0.0
	for _, point := range lines[len(lines)-1] {
		peak = max(peak, point.Y)
	}
	if len(values.buckets) > maxBuckets || len(lines) != 2 || peak != 9 {
		t.Errorf("%d buckets in %d lines, with a peak of %v", len(values.buckets), len(lines), peak)
	}
	if line := track.line(); len(line) > 4*maxBuckets || line[0].Y != 0 || line[len(line)-1].Y != count-1 {
		t.Errorf("a track of %d points", len(line))
	}
	e := messages.Entries
	if len(e) != 2*keptEntries || len(e)+messages.Omitted != count/100 || e[0].Seconds != 0 || e[len(e)-1].Seconds != count-100 {
		t.Errorf("%d entries and %d left out", len(e), messages.Omitted)
	}
	if got := latency.quantile(0.99).Seconds(); math.Abs(got/0.198-1) > 0.01 {
		t.Errorf("the 99th percentile is %v s", got)
	}
}

func FuzzReport(f *testing.F) {
	f.Add(flights.Seed(f))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, steps []byte) {
		out := filepath.Join(dir, "report.html")
		if err := os.WriteFile(filepath.Join(dir, folder.StepsFile), steps, 0o644); err != nil {
			t.Fatal(err)
		}
		if Write(t.Context(), dir, out) != nil {
			return
		}
		page, err := os.ReadFile(out)
		if err != nil || strings.Contains(string(page), "<script") || !strings.Contains(string(page), "</html>") {
			t.Fatalf("a bad page: %v", err)
		}
	})
}
