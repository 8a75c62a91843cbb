package live

import (
	"context"
	"errors"
	"image"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv/livetest"
)

type setpoint = *common.MessageSetPositionTargetLocalNed

// hookedDetector calls before ahead of each frame's tracking.
type hookedDetector struct {
	detect.Detector
	before func()
}

func (h hookedDetector) Detect(img *image.Gray, expected []bearings.Sighting) ([]bearings.Sighting, error) {
	h.before()
	return h.Detector.Detect(img, expected)
}

func beforeTracking(t *testing.T, before func()) func(*Config) {
	return func(c *Config) {
		detector, err := detect.New(c.Mission)
		if err != nil {
			t.Fatal(err)
		}
		c.Detector = hookedDetector{detector, before}
	}
}

func (r *rig) awaitMoving(t *testing.T) {
	t.Helper()
	r.await(t, "guidance moves the vehicle", 15*time.Second, func() bool {
		return r.state() == control.Guiding && r3.Norm(r.Truth().VelocityNED) > 0.15
	})
}

// wantHeld checks that weber, and no failsafe, has left the vehicle in its hold mode.
func (r *rig) wantHeld(t *testing.T) {
	t.Helper()
	setpoints, _ := livetest.Sent[setpoint](r.Cable)
	if last := setpoints[len(setpoints)-1]; last.Vx != 0 || last.Vy != 0 || last.Afx != 0 || last.Afy != 0 {
		t.Errorf("the last setpoint was %+v", last)
	}
	if truth := r.Truth(); truth.Mode != vehicle.Hold || truth.Failsafe {
		t.Errorf("the vehicle was left as %+v; weber said:\n%s", truth, r.said())
	}
}

func (r *rig) wantSteadySetpoints(t *testing.T) {
	t.Helper()
	_, times := livetest.Sent[setpoint](r.Cable)
	for i := 1; i < len(times); i++ {
		if gap := times[i].Sub(times[i-1]); gap > 2*flight.Period {
			t.Fatalf("setpoint %d came after a gap of %v", i, gap)
		}
	}
}

func TestStopsTheVehicleWhenCancelled(t *testing.T) {
	for _, model := range []string{"px4", "ardupilot"} {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, livetest.Scenario(t, model))
			ctx, cancel := context.WithCancel(t.Context())
			wait := r.fly(ctx, t)
			r.awaitMoving(t)
			cancel()
			if err := wait(); err != nil {
				t.Fatal(err)
			}
			r.wantHeld(t)
			texts, _ := livetest.Sent[*common.MessageStatustext](r.Cable)
			for _, want := range []string{"weber: guiding", "weber: braking", "weber: standby: handed over"} {
				if !slices.ContainsFunc(texts, func(m *common.MessageStatustext) bool { return strings.HasPrefix(m.Text, want) }) {
					t.Errorf("%s: the ground station was not told %q", model, want)
				}
			}
			values, _ := livetest.Sent[*common.MessageNamedValueFloat](r.Cable)
			for name, want := range map[string][2]float32{"WB_SEEN": {4, 4}, "WB_ERROR": {0.8, 1.1}, "WB_LAT_MS": {0, 1}} {
				if !slices.ContainsFunc(values, func(m *common.MessageNamedValueFloat) bool {
					return m.Name == name && m.Value >= want[0] && m.Value <= want[1]
				}) {
					t.Errorf("%s: no %s within %v was sent", model, name, want)
				}
			}
		})
	}
}

func TestAPanicStopsTheVehicleFirst(t *testing.T) {
	for _, where := range []string{"the vision path", "the control loop"} {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, livetest.Scenario(t, "ardupilot"))
			var armed atomic.Bool
			explode := func() {
				if armed.Load() {
					panic("planted fault")
				}
			}
			plant := beforeTracking(t, explode)
			if where == "the control loop" {
				plant = func(c *Config) { c.OnStep = func(time.Duration, *flight.Loop, control.Output) { explode() } }
			}
			wait := r.fly(t.Context(), t, plant)
			r.awaitMoving(t)
			armed.Store(true)
			if err := wait(); err == nil || !strings.Contains(err.Error(), where+": planted fault") {
				t.Errorf("Run returned %v", err)
			}
			r.wantHeld(t)
		})
	}
}

func TestTheLoopRunsApartFromAStuckDetector(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, livetest.Scenario(t, "px4"))
		var stuck atomic.Bool
		ctx, cancel := context.WithCancel(t.Context())
		wait := r.fly(ctx, t, beforeTracking(t, func() {
			if stuck.Load() {
				<-t.Context().Done()
			}
		}))
		r.awaitMoving(t)
		stuck.Store(true)
		r.awaitState(t, control.Braking, 500*time.Millisecond)
		r.awaitState(t, control.Standby, 15*time.Second)
		r.wantHeld(t)
		r.wantSteadySetpoints(t)
		cancel()
		if err := wait(); err != nil {
			t.Error(err)
		}
	})
}

func TestSlowDetectionKeepsTheSetpointRateAndWarns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, livetest.Scenario(t, "px4"))
		r.fly(t.Context(), t, beforeTracking(t, func() { time.Sleep(200*time.Millisecond - livetest.FrameInterval) }))
		r.await(t, "the vehicle reaches the point", 40*time.Second, func() bool { return r.Miss() < 0.15 })
		r.wantSteadySetpoints(t)
		if said := r.said(); !strings.Contains(said, "slowed") || strings.Contains(said, "braking") {
			t.Errorf("weber said:\n%s", said)
		}
	})
}

func TestRippledBlurredFramesAreStillFlown(t *testing.T) {
	for _, pixels := range []float64{2, 5} {
		synctest.Test(t, func(t *testing.T) {
			r := newRig(t, livetest.Scenario(t, "px4"))
			r.fly(t.Context(), t)
			r.awaitMoving(t)
			r.SpoilWith(shaken(pixels))
			time.Sleep(8 * time.Second)
			if said := r.said(); strings.Contains(said, "braking") || r.Miss() > 0.2 {
				t.Errorf("with ripples of %v pixels, the vehicle is %.2f m from the point; weber said:\n%s", pixels, r.Miss(), said)
			}
		})
	}
}

func TestADryRunCommandsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := livetest.Scenario(t, "px4")
		s.Mission.VisionAiding = true
		r := newRig(t, s)
		ctx, cancel := context.WithCancel(t.Context())
		wait := r.fly(ctx, t, func(c *Config) { c.Options.DryRun = true })
		r.awaitState(t, control.Guiding, 10*time.Second)
		time.Sleep(2 * time.Second)
		steps := r.history()
		if v := steps[len(steps)-1].Output.Setpoint.VelocityNED; v.X >= 0 || v.Y <= 0 {
			t.Errorf("the command %v does not lead to the point", v)
		}
		cancel()
		if err := wait(); err != nil {
			t.Fatal(err)
		}
		r.Cable.WantNothingCommanded(t)
		if reason := steps[len(steps)-1].Output.Reason; !strings.Contains(reason, "dry run") {
			t.Errorf("the reason for guiding was %q", reason)
		}
	})
}

func TestARefusedEngagementQuotesTheAutopilot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, livetest.Scenario(t, "ardupilot"))
		r.With(func(v *vehicle.Vehicle) { v.RefuseGuided("requires position") })
		ctx, cancel := context.WithTimeout(t.Context(), 15*time.Second)
		defer cancel()
		err := r.fly(ctx, t)()
		if !errors.Is(err, autopilot.ErrRefused) || !strings.Contains(err.Error(), "requires position") {
			t.Fatalf("Run returned %v", err)
		}
	})
}

func TestAStopThatIsNotConfirmedIsAnError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, livetest.Scenario(t, "ardupilot"))
		ctx, cancel := context.WithCancel(t.Context())
		wait := r.fly(ctx, t)
		r.awaitMoving(t)
		r.Cable.Cut.Store(true)
		cancel()
		if err := wait(); err == nil || !strings.Contains(err.Error(), "take over") {
			t.Fatalf("Run returned %v", err)
		}
	})
}
