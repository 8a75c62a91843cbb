package sim_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

// cruising follows the convoy, so that a vehicle left to itself would run on.
func cruising(t *testing.T, model string, seconds float64, faults ...sim.Fault) *trial {
	tr := newTrial(t, "convoy", model, guidance.DampedSliding)
	tr.World.Duration, tr.Faults = seconds, faults
	return tr
}

// modeRequests lists the times at which weber asked for a mode.
func (f *flown) modeRequests() (times []float64) {
	for _, m := range f.sent {
		command, ok := m.value.(*common.MessageCommandLong)
		if ok && command.Command == common.MAV_CMD_DO_SET_MODE {
			times = append(times, m.t)
		}
	}
	return times
}

func TestPilotLeavesGuidedMode(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		f := cruising(t, model, 12, sim.Fault{Kind: sim.Takeover, From: 4}, sim.Fault{Kind: sim.CoverAll, From: 6, To: 7}).fly(t)
		atMost(t, "the time to let go", f.first(t, "it let go", func(s sim.Sample) bool { return s.T > 4 && s.Output.State == control.Standby })-4, 0.1)
		if requests := f.modeRequests(); len(requests) > 0 {
			t.Errorf("weber asked for a mode at %v s", requests)
		}
		f.wantStopped(t, vehicle.Position)
	})
}

func TestAttitudeCutIsRepaired(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		f := cruising(t, model, 24, sim.Fault{Kind: sim.AttitudeCut, From: 4}).fly(t)
		f.wantEvent(t, "attitude", "asking")
		f.wantHold(t, 0.15)
	})
}

func TestLinkDropsForFiveSeconds(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		f := cruising(t, model, 16, sim.Fault{Kind: sim.LinkLost, From: 6, To: 11}).fly(t)
		atMost(t, "the run", peak(f.between(6, forever), distanceFrom(f.at(6))), 2.5)
		f.wantStopped(t, vehicle.Hold)
		f.wantNoReturnToGuided(t)
	})
}

func (f *flown) wantNoReturnToGuided(t *testing.T) {
	t.Helper()
	left := math.Inf(1)
	for _, s := range f.samples {
		if s.Mode != vehicle.Guided {
			left = min(left, s.T)
			continue
		}
		// PX4 goes back by itself if its failsafe clears while the last setpoint from before it is still fresh.
		const lateNews, fresh = 0.1, 1.0 // s
		sentSince := func(m timed[message.Message]) bool {
			_, setpoint := m.value.(*common.MessageSetPositionTargetLocalNed)
			return setpoint && m.t > left+lateNews && m.t <= s.T
		}
		if s.T > left && (s.T > left+fresh || slices.ContainsFunc(f.sent, sentSince)) {
			t.Errorf("the vehicle went back into the guided mode at %.2f s", s.T)
			return
		}
		left = math.Inf(1)
	}
}

func TestStopEndsInTheMissionsFailsafe(t *testing.T) {
	for failsafe, want := range map[autopilot.Mode]vehicle.Mode{
		autopilot.ModeHold: vehicle.Hold, autopilot.ModeLand: vehicle.Land, autopilot.ModeReturn: vehicle.Return,
	} {
		t.Run(string(failsafe), func(t *testing.T) {
			eachModel(t, func(t *testing.T, model string) {
				tr := cruising(t, model, 8, sim.Fault{Kind: sim.Stop, From: 3})
				tr.Mission.Failsafe = failsafe
				f := tr.fly(t)
				if end := f.last(); end.Mode != want || end.Failsafe || !end.Output.Done {
					t.Errorf("the mode is %s (by its own failsafe: %v), and weber is done: %v", end.Mode, end.Failsafe, end.Output.Done)
				}
			})
		})
	}
}

func TestAccelerationLawIsRefusedWithDefaultGuidedTimeout(t *testing.T) {
	tr := cruising(t, "ardupilot", 3)
	tr.Vehicle = func(config *vehicle.Config) { config.Parameters = nil }
	f := tr.fly(t)
	f.wantEvent(t, "GUID_TIMEOUT")
	for _, m := range f.sent {
		if _, ok := m.value.(*common.MessageSetPositionTargetLocalNed); ok {
			t.Fatalf("a setpoint was sent at %.2f s", m.t)
		}
	}
}
