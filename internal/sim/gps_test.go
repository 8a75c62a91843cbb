package sim_test

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

const noGPSLimit = 0.20

// TestHoldsWithoutGPS also hides two beacons, which must change nothing.
func TestHoldsWithoutGPS(t *testing.T) {
	laws := []guidance.Name{guidance.DampedSliding}
	if long() {
		laws = guidance.Names()
	}
	for _, law := range laws {
		t.Run(string(law), func(t *testing.T) {
			eachModel(t, func(t *testing.T, model string) {
				tr := newTrial(t, "no-gps", model, law)
				tr.World.Beacons[0].Hidden, tr.World.Beacons[1].Hidden = [][2]float64{{32, 47}}, [][2]float64{{38, 52}}
				f := tr.fly(t)
				f.wantHold(t, noGPSLimit)
				atMost(t, "the error since GPS failed", peak(f.between(tr.World.GPSLost, forever), sampleError), 0.5)
				atMost(t, "the odometry's largest jump", f.largestOdometryJump(t, 30), 0.05)
			})
		})
	}
}

// largestOdometryJump is the most that the odometry's position moved between two messages after a time,
// beyond its own velocity.
func (f *flown) largestOdometryJump(t *testing.T, from float64) (largest float64) {
	var previous *control.Output
	for i := range f.steps {
		out := &f.steps[i].value.Output
		if out.Odometry == nil || f.steps[i].t < from {
			continue
		}
		if previous != nil {
			was, is := previous.Odometry, out.Odometry
			moved := r3.Sub(is.PositionNED, r3.Add(was.PositionNED, r3.Scale((is.Boot-was.Boot).Seconds(), was.VelocityNED)))
			largest = max(largest, r3.Norm(moved))
		}
		previous = out
	}
	if previous == nil {
		t.Error("the autopilot got no odometry")
	}
	return largest
}

func TestUnaidedFlightEndsInFailsafe(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := newTrial(t, "no-gps", model, guidance.DampedSliding)
		tr.Mission.VisionAiding, tr.World.GPSLost, tr.World.Duration = false, 3, 16
		f := tr.fly(t)
		f.wantLeftForLackOfPosition(t, 3)
		f.wantEvent(t, "vision_aiding")
	})
}

// wantLeftForLackOfPosition expects a mode that needs no position, within the time for which the autopilot coasts and a little more.
func (f *flown) wantLeftForLackOfPosition(t *testing.T, since float64) {
	t.Helper()
	left := f.first(t, "the guided mode ended", func(s sim.Sample) bool { return s.Mode != vehicle.Guided })
	t.Logf("left the guided mode after %.1f s, and ended in %s", left-since, f.Mode)
	atMost(t, "the time to leave the guided mode", left-since, 9)
	if left < since || (f.Mode != vehicle.Land && f.Mode != vehicle.Altitude) || f.State != control.Standby {
		t.Errorf("the guided mode ended at %.1f s; the autopilot is in %s, and weber in %s", left, f.Mode, f.State)
	}
	f.wantNoReturnToGuided(t)
}

func TestAllHiddenWithoutGPS(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := newTrial(t, "no-gps", model, guidance.DampedSliding)
		tr.World.GPSLost, tr.World.Duration, tr.Faults = 2, 28, sim.Faults{{Kind: sim.CoverAll, From: 14, To: forever}}
		f := tr.fly(t)
		f.wantLeftForLackOfPosition(t, 14)
		f.wantEvent(t, "vision aiding", "no beacon")
	})
}

// indoors starts on the ground with no GPS, so that the pilot takes off in an altitude mode.
func indoors(t *testing.T, model string) *trial {
	tr := newTrial(t, "no-gps", model, guidance.Default)
	tr.World.GPSLost, tr.World.WindNED, tr.World.Duration, tr.Mission.Height = -1, r3.Vec{}, 24, 5
	tr.Vehicle = func(config *vehicle.Config) { config.PositionNED.Z = 0 }
	return tr
}

func TestIndoors(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) { indoors(t, model).fly(t).wantHold(t, noGPSLimit) })
}

func TestIndoorsUnaidedCannotEngage(t *testing.T) {
	tr := indoors(t, "ardupilot")
	tr.Mission.VisionAiding = false
	if _, err := sim.Run(t.Context(), tr.Scenario, tr.Options); !errors.Is(err, sim.ErrNotEngaged) {
		t.Errorf("the error is %v", err)
	}
}

func TestConvoyOnOpticalFlow(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := newTrial(t, "convoy", model, guidance.Default)
		tr.World.GPSLost, tr.World.Agent.OpticalFlow, tr.World.Duration = -1, true, 30
		tr.fly(t).wantHold(t, noGPSLimit)
	})
}

func TestConvoyWithNoVelocitySourceIsHandedOver(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := cruising(t, model, 16)
		tr.World.GPSLost = 3
		f := tr.fly(t)
		f.wantLeftForLackOfPosition(t, 3)
		f.wantEvent(t, "no velocity estimate")
	})
}

func TestMovingBeaconsAreNotFedToTheAutopilot(t *testing.T) {
	tr := cruising(t, "px4", 24)
	tr.Mission.VisionAiding = true
	f := tr.fly(t)
	f.wantEvent(t, "GPS", "beacons move")
	f.wantHold(t, noGPSLimit)
	for _, step := range f.steps {
		if step.value.Output.Odometry != nil && step.t > 4 {
			t.Fatalf("the odometry still ran at %.1f s", step.t)
		}
	}
}
