package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/weber/weber/recordings/folder"
)

func TestAFailsafeIsNamedWithItsCause(t *testing.T) {
	// PX4 keeps the guided mode pending, and warns; ArduCopter only changes its mode.
	for _, px4 := range []bool{true, false} {
		v := script(folder.Header{}, func(at float64, s *folder.Step) {
			vehicle := &s.Input.Vehicle
			vehicle.Armed, vehicle.InAir, vehicle.GPSGood = true, true, at < 45
			if at >= 50 {
				vehicle.Mode, vehicle.GuidedPending, vehicle.Failsafe = "LAND", px4, !px4
				state("standby", "to engage, switch", folder.Event{Warning: px4, Text: "standby: released"})(s)
			}
		}).verdict(0)
		const want = "Guidance broke off at 50.0 s: the autopilot's failsafe has taken over in LAND, after GPS was lost."
		if v.Held || v.Headline != want || strings.Contains(fmt.Sprint(v.Details), "to engage") {
			t.Errorf("got %+v", v)
		}
	}
}

func TestAFlightThatWasKilledDidNotHold(t *testing.T) {
	s := script(folder.Header{}, during(0, 0, nil))
	s.health.Closed = false
	v := s.verdict(0)
	if v.Held || v.Check() == nil || v.Grade != "bad" || !strings.Contains(v.Headline, "stops at 59.9 s") {
		t.Errorf("got %+v", v)
	}
}

func TestEachLossHasItsRowsAndMissedFramesHaveNone(t *testing.T) {
	s := script(folder.Header{}, func(at float64, s *folder.Step) {
		s.Output.Beacons[0].Visibility = "visible"
		if s.N%10 == 5 || s.N >= 100 && s.N < 120 || s.N >= 200 && s.N < 230 {
			s.Output.Beacons[0].Visibility = "inferred"
		}
	})
	var rows []string
	for _, e := range s.timeline.Entries {
		if e.Sight {
			rows = append(rows, e.Text)
		}
	}
	if !slices.Equal(rows, []string{
		"beacon 7 lost from view at 10.0 s", "beacon 7 back in view after 2.0 s",
		"beacon 7 lost from view at 20.0 s", "beacon 7 back in view after 3.0 s",
	}) {
		t.Errorf("rows %q", rows)
	}
	runs := s.beacons[0].sight.visibility.runs()
	if len(runs) != 5 || runs[1].level != 1 || math.Abs(runs[1].from-10)+math.Abs(runs[1].to-12) > 0.01 {
		t.Errorf("the strip is %v", runs)
	}
}

func TestOnlyFramesWhileEngagedCountAgainstAFlight(t *testing.T) {
	for takeOff, want := range map[int]string{300: "", 0: "300 of 580 frames while engaged could not be used"} {
		v := script(folder.Header{}, func(_ float64, s *folder.Step) {
			s.Output.Beacons[0].Measured, s.Output.RefusedFrames = s.N >= 300, min(s.N+1, 300)
			if takeOff == 0 {
				s.Output.RefusedFrames = min(max(s.N-19, 0), 300)
			} else if s.N < takeOff {
				s.Output.State = "standby"
			}
		}).verdict(0)
		if got := fmt.Sprint(v.Details); strings.Contains(got, "frames") != (want != "") || !strings.Contains(got, want) {
			t.Errorf("engaged from step %d: %s", takeOff, got)
		}
	}
}

func TestPicturesAreBoundedAndFavourChangesOfState(t *testing.T) {
	var l timeline
	for i := range 500 {
		l.Entries = append(l.Entries, entry{Still: new(still), Warning: true, Change: i%50 == 7})
	}
	chosen := l.chooseStills()
	if len(chosen) != maxStills || !chosen[l.Entries[457].Still] || !chosen[l.Entries[499].Still] {
		t.Errorf("%d pictures were chosen, or not the last change and the last warning", len(chosen))
	}
}
