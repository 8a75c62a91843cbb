package sim_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

const forever = math.MaxFloat64

// brief is a trial that lasts only some seconds.
func brief(t *testing.T, model string, law guidance.Name, seconds float64, faults ...sim.Fault) *trial {
	tr := newTrial(t, "still", model, law)
	tr.World.Duration, tr.Faults = seconds, faults
	return tr
}

func speed(s sim.Sample) float64 { return math.Hypot(s.VelocityNED.X, s.VelocityNED.Y) }

// distanceFrom measures horizontally.
func distanceFrom(from sim.Sample) func(sim.Sample) float64 {
	return func(s sim.Sample) float64 {
		return math.Hypot(s.PositionNED.X-from.PositionNED.X, s.PositionNED.Y-from.PositionNED.Y)
	}
}

// bearingError is the RMS angle, in degrees, between the measured bearings and the true ones after a time.
func (f *flown) bearingError(t *testing.T, tr *trial, from float64) float64 {
	var squares, count float64
	for _, step := range f.steps {
		in := step.value.Input
		if in.Frame == nil || step.t < from {
			continue
		}
		lens := f.at(step.t - (in.Now - in.Frame.Exposure).Seconds()).PositionNED
		for i, beacon := range step.value.Output.Beacons {
			if beacon.Measured {
				squares += r3.Norm2(r3.Sub(beacon.BearingNED, r3.Unit(r3.Sub(tr.World.Beacons[i].PositionNED, lens))))
				count++
			}
		}
	}
	if count < 100 {
		t.Fatalf("only %v bearings were measured", count)
	}
	return math.Sqrt(squares/count) * 180 / math.Pi
}

// rocking rolls the vehicle by some 10° each way.
var rocking = sim.Fault{Kind: sim.Rocking, From: 2, To: forever, Amount: 2.4}

func (f *flown) wantRocked(t *testing.T) {
	t.Helper()
	late := f.between(4, forever)
	right := peak(late, func(s sim.Sample) float64 { return s.LeanNED.Y })
	left := peak(late, func(s sim.Sample) float64 { return -s.LeanNED.Y })
	if swing := math.Atan((right+left)/2/9.81) * 180 / math.Pi; swing < 10 {
		t.Errorf("the vehicle rolled only ±%.1f°", swing)
	}
}

// At 63°/s of roll, 0.2° of bearing error would be 4 ms of mistiming.
func TestLateFramesLeaveBearingsStill(t *testing.T) {
	for i, delay := range []time.Duration{50 * time.Millisecond, 100 * time.Millisecond, 200 * time.Millisecond} {
		t.Run(delay.String(), func(t *testing.T) {
			t.Parallel()
			tr := brief(t, models[i%2], guidance.Default, 8, rocking)
			tr.Mission.Camera.Delay, tr.World.Agent.VelocityError = delay, 0
			f := tr.fly(t)
			f.wantRocked(t)
			atMost(t, "the bearings' error in degrees", f.bearingError(t, tr, 4), 0.2)
			if !f.Kept {
				t.Error("guidance gave up:", f.Reason)
			}
		})
	}
}

func TestVaryingLagUsesCaptureStamps(t *testing.T) {
	tr := brief(t, "px4", guidance.Default, 12, rocking, sim.Fault{Kind: sim.CameraLag, From: 1, To: forever, Amount: 0.21})
	tr.Mission.Camera.Delay, tr.World.Agent.VelocityError = 40*time.Millisecond, 0
	f := tr.fly(t)
	f.wantRocked(t)
	atMost(t, "the bearings' error in degrees", f.bearingError(t, tr, 4), 0.2)
	if !f.Kept || f.last().Output.RefusedFrames > f.at(1).Output.RefusedFrames {
		t.Errorf("held: %v, with %d frames refused", f.Kept, f.last().Output.RefusedFrames)
	}
}

func TestFrameOlderThanAttitudeHistoryIsRefused(t *testing.T) {
	f := brief(t, "ardupilot", guidance.Default, 16, sim.Fault{Kind: sim.StaleFrames, From: 14, To: 14.1, Amount: 12}).fly(t)
	if refused := f.last().Output.RefusedFrames - f.at(13).Output.RefusedFrames; refused != 3 {
		t.Errorf("%d frames were refused, want the 3 stale ones", refused)
	}
	atMost(t, "the error afterwards", peak(f.between(14, forever), sampleError), 0.15)
}

func TestOthersTimesyncRepliesAreIgnored(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		f := brief(t, model, guidance.Default, 6, sim.Fault{Kind: sim.ForeignReplies, From: math.Inf(-1), To: forever}).fly(t)
		in := f.steps[len(f.steps)-1].value.Input
		truth := f.at(0).Boot - f.engagedAt() + in.Now
		atMost(t, "the clock's error in seconds", (in.Vehicle.Clock.BootAt(in.Now) - truth).Abs().Seconds(), 0.004)
	})
}

// engagedAt is the host time of t = 0, which the simulated pilot puts on a whole second.
func (f *flown) engagedAt() time.Duration {
	return f.steps[len(f.steps)-1].value.Input.Now.Round(time.Second) - time.Duration(f.Duration)*time.Second
}

// TestAllHiddenAtTopSpeed wants the vehicle to coast with the group for 2 s, and then to stop.
func TestAllHiddenAtTopSpeed(t *testing.T) {
	const hidden, coast = 16, 2
	for _, law := range []guidance.Name{guidance.Sliding, guidance.DampedSliding} {
		t.Run(string(law), func(t *testing.T) {
			eachModel(t, func(t *testing.T, model string) {
				tr := brief(t, model, law, hidden+coast+9, sim.Fault{Kind: sim.CoverAll, From: hidden, To: forever})
				tr.World.BeaconVelocity[1].Amplitude, tr.World.BeaconVelocity[1].Frequency = 2.9, 0.1
				f := tr.fly(t)
				top := speed(f.at(hidden))
				if top < 0.9*tr.Mission.Limits.Speed {
					t.Fatalf("the vehicle reached only %.2f m/s", top)
				}
				atMost(t, "the time to brake", f.first(t, "it braked", func(s sim.Sample) bool { return s.Output.State == control.Braking })-hidden, coast+0.1)
				atMost(t, "the speed a second later", speed(f.at(hidden+coast+1)), top-0.2)
				atMost(t, "the run after coasting", peak(f.between(hidden+coast, forever), distanceFrom(f.at(hidden+coast))), 5)
				f.wantStopped(t, vehicle.Hold)
			})
		})
	}
}

func (f *flown) wantStopped(t *testing.T, mode vehicle.Mode) {
	t.Helper()
	if f.Mode != mode {
		t.Errorf("the autopilot ended in %s, want %s", f.Mode, mode)
	}
	atMost(t, "the final speed", speed(f.last()), 0.3)
}

func TestSlowDetection(t *testing.T) {
	eachLaw(t, guidance.Default, "px4", func(t *testing.T, law guidance.Name, model string) {
		tr := newTrial(t, hardest[law], model, law)
		tr.World.Duration, tr.Faults = 36, sim.Faults{{Kind: sim.SlowDetector, From: 6, To: forever, Amount: 0.2}}
		f := tr.fly(t)
		f.wantHold(t, 0.3)
		f.wantEvent(t, "slow")
		var setpoints float64
		for _, m := range f.sent {
			if _, ok := m.value.(*common.MessageSetPositionTargetLocalNed); ok && m.t >= 6 {
				setpoints++
			}
		}
		if rate := setpoints / 30; rate < 49 {
			t.Errorf("setpoints went at %.0f Hz", rate)
		}
	})
}

func TestWrongMountStopsWithinTwoMetres(t *testing.T) {
	for i, degrees := range []float64{90, 180, -90} {
		t.Run(fmt.Sprint(degrees), func(t *testing.T) {
			eachLaw(t, []guidance.Name{guidance.Gradient, guidance.DampedSliding, guidance.Adaptive}[i], models[i%2], func(t *testing.T, law guidance.Name, model string) {
				tr := brief(t, model, law, 20)
				mount := tr.Mission.Camera.Mount.Turned(0, 0, degrees*math.Pi/180)
				tr.Mount = &mount
				f := tr.fly(t)
				run := peak(f.samples, distanceFrom(f.at(0)))
				t.Logf("ran %.2f m", run)
				atMost(t, "the run", run, 2)
				f.wantStopped(t, vehicle.Hold)
				f.wantEvent(t, "camera.mount")
			})
		})
	}
}

func TestFalseMarkersDoNotMoveTheVehicle(t *testing.T) {
	aside := r3.Vec{X: 0.5, Y: 3.2}
	tr := brief(t, "px4", guidance.Default, 28,
		sim.Fault{Kind: sim.FalseMarker, From: 15, To: forever, ID: 31, PositionNED: r3.Scale(-1, aside)},
		sim.Fault{Kind: sim.FalseMarker, From: 17, To: 22, ID: 4, PositionNED: aside},
		sim.Fault{Kind: sim.CoverBeacon, From: 23, To: 26, Beacon: 5},
		sim.Fault{Kind: sim.FalseMarker, From: 25, To: 25.04, ID: 6, PositionNED: aside})
	f := tr.fly(t)
	f.wantEvent(t, "4", "twice")
	tr.Faults = nil
	clean := tr.fly(t)
	atMost(t, "their effect", peak(f.between(15, forever), func(s sim.Sample) float64 { return distanceFrom(clean.at(s.T))(s) }), 0.03)
}
