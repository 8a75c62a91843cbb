package preflight

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
)

func TestTheListOfAFlightFollowsThePresent(t *testing.T) {
	l := New(mission.Mission{Beacons: []mission.Beacon{{ID: 1}}}, Setup{})
	var now time.Duration
	run := func(span time.Duration, seen []bearings.Sighting, notices ...flight.Notice) {
		for end := now + span; now < end; now, notices = now+50*time.Millisecond, nil {
			frame := &control.Frame{Exposure: now, Arrival: now, Sightings: seen}
			l.Step(flight.Step{Input: control.Input{Now: now, Frame: frame}, Notices: notices})
		}
	}
	want := func(name string, verdict Verdict, found string) {
		t.Helper()
		items := l.Conclude()
		item := items[slices.IndexFunc(items, func(i Item) bool { return i.Name == name })]
		if item.Verdict != verdict || !strings.Contains(item.Found, found) {
			t.Errorf("at %v: %+v, want %s: %s", now, item, verdict, found)
		}
	}
	run(time.Second, []bearings.Sighting{{ID: 1}}, flight.Notice{Source: "camera", Warning: true, Text: "camera lost"})
	want("frames", Fail, "camera lost")
	want("beacon 1", Pass, "100%")
	run(5*time.Second, nil, flight.Notice{Source: "camera", Text: "camera is back"})
	want("frames", Pass, "20.0 a second")
	want("beacon 1", Warn, "out of view for 5 s")
}
