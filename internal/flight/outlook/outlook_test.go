package outlook

import (
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
)

// phase changes a step of plain guidance, for so many seconds, after which the outlook must begin as want does.
type phase struct {
	seconds float64
	change  func(s *flight.Step, first bool)
	want    string
}

func plain(*flight.Step, bool) {}

func enter(state control.State, mode, reason string, warning bool) func(*flight.Step, bool) {
	return func(s *flight.Step, first bool) {
		s.Output.State, s.Output.Reason, s.Input.Vehicle.Mode = state, "ready: switch", mode
		if first {
			s.Output.Events = []control.Event{{Warning: warning, Text: string(state) + ": " + reason}}
		}
	}
}

func play(t *testing.T, w Watch, phases ...phase) Outlook {
	t.Helper()
	var now time.Duration
	for _, p := range phases {
		for i := range int(p.seconds * 10) {
			now += 100 * time.Millisecond
			s := flight.Step{Output: control.Output{State: control.Guiding, Reason: "flying", Located: true}}
			s.Output.Beacons = []control.Beacon{{ID: 1, Visibility: control.Visible}, {ID: 2, Visibility: control.Visible}}
			v := &s.Input.Vehicle
			s.Input.Now, v.Armed, v.InAir, v.GPS.Good, v.Mode = now, true, true, true, "OFFBOARD"
			p.change(&s, i == 0)
			w.Add(s)
		}
		o := w.Outlook()
		if got := string(o.Tone) + " " + o.Title + ": " + o.Reason; !strings.HasPrefix(got, p.want) {
			t.Errorf("at %v: %q, want %q", now, got, p.want)
		}
	}
	return w.Outlook()
}

func TestALossOfGPSIsGraveUntilTheVehicleIsDown(t *testing.T) {
	landing := func(armed bool) func(*flight.Step, bool) {
		return func(s *flight.Step, first bool) {
			enter(control.Standby, "LAND", "failsafe", armed)(s, first)
			v := &s.Input.Vehicle
			v.GPS.Good, v.GuidedPending, v.Armed = false, true, armed
		}
	}
	lost := func(s *flight.Step, _ bool) { s.Input.Vehicle.GPS.Good = false }
	play(t, Watch{}, phase{1, plain, "good guiding: flying"}, phase{1, lost, "danger GPS lost"},
		phase{60, landing(true), "danger failsafe: the autopilot's failsafe has taken over in LAND, after GPS was lost"},
		phase{1, landing(false), "calm standby"})
	play(t, Watch{Mission: mission.Mission{VisionAiding: true}}, phase{1, plain, "good"}, phase{1, lost, "good"})
}

func TestAHandOverStaysUntilThePilotActsAndItCanHaveBeenRead(t *testing.T) {
	handing := phase{1, enter(control.HandingOver, "OFFBOARD", "lost", true), "danger handing-over"}
	held, pilot := enter(control.Standby, "HOLD", "to HOLD", false), enter(control.Standby, "POSCTL", "changed", false)
	play(t, Watch{}, handing, phase{60, held, "danger handed over: to HOLD"}, phase{1, pilot, "calm standby"})
	play(t, Watch{}, handing, phase{1, held, "danger"}, phase{5, pilot, "danger"}, phase{15, pilot, "calm"})
	play(t, Watch{}, handing, phase{1, enter(control.Standby, "OFFBOARD", "refused", true), "danger take over: refused"})
	play(t, Watch{}, phase{1, plain, "good"}, phase{1, pilot, "calm standby"})
}

func TestCoastingIsToldEachTimeButNotForAMissedFrame(t *testing.T) {
	blind := func(s *flight.Step, _ bool) {
		s.Output.Beacons[0].Visibility, s.Output.Beacons[1].Visibility = control.Inferred, control.Inferred
	}
	seen, coasting := phase{1, plain, "good"}, phase{1, blind, "caution coasting"}
	o := play(t, Watch{}, seen, phase{0.1, blind, "good"}, coasting, seen, coasting)
	if got := Beacons(o.Hidden); got != "beacons 1 and 2" {
		t.Errorf("hidden: %s", got)
	}
}

func TestOnlyARequiredBeaconIsMissed(t *testing.T) {
	unseen := func(s *flight.Step, first bool) {
		enter(control.Standby, "POSCTL", "", false)(s, first)
		s.Output.Beacons[1].Visibility = control.Unseen
	}
	optional := Watch{Mission: mission.Mission{Beacons: []mission.Beacon{{ID: 2, Optional: true}}}}
	if !play(t, Watch{}, phase{1, unseen, "caution standby: beacon 2 not found"}).Partial ||
		play(t, optional, phase{1, unseen, "calm standby: ready"}).Partial {
		t.Error("the wrong point is called partial")
	}
}

func TestARehearsalIsNeverGreenAndWarningsFade(t *testing.T) {
	warn := func(s *flight.Step, _ bool) {
		s.Notices = []flight.Notice{{Source: "autopilot", Warning: true, Text: "low battery"}}
	}
	const want = "unflown dry run: nothing is commanded; would be guiding"
	fresh := play(t, Watch{Rehearsal: DryRun}, phase{1, warn, want}, phase{10, plain, want}).Warnings
	old := play(t, Watch{}, phase{1, warn, "good"}, phase{20, plain, "good"}).Warnings
	if len(fresh) != 1 || fresh[0].Text != "autopilot: low battery" || old != nil {
		t.Errorf("warnings are %v after 10 s, and %v after 20 s", fresh, old)
	}
}

func TestAWarningIsPastOnceTheFlightIsBackToNormal(t *testing.T) {
	hidden := func(s *flight.Step, first bool) {
		s.Output.Beacons[0].Visibility = control.Inferred
		if first {
			s.Output.Events = []control.Event{{Warning: true, Text: "beacon 1 is out of sight"}}
		}
	}
	seen, gone := phase{1, plain, "good"}, phase{2, hidden, "good"}
	for past, phases := range map[bool][]phase{false: {seen, gone, seen, gone}, true: {seen, gone, seen}} {
		if got := play(t, Watch{}, phases...).Warnings; len(got) != 1 || got[0].Past != past {
			t.Errorf("after %d phases the warnings are %+v", len(phases), got)
		}
	}
}

func TestAWarningDoesNotRepeatTheReason(t *testing.T) {
	o := play(t, Watch{}, phase{1, enter(control.Braking, "OFFBOARD", "lost", true), "caution"},
		phase{1, enter(control.HandingOver, "OFFBOARD", "lost", true), "danger"},
		phase{1, enter(control.Standby, "HOLD", "handed over to HOLD: lost", false), "danger handed over"})
	if o.Warnings != nil {
		t.Errorf("beside %q stand %v", o.Reason, o.Warnings)
	}
}
