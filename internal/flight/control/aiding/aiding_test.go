package aiding

import (
	"testing"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
)

func TestEveryJumpCountsAsAReset(t *testing.T) {
	var a Aiding
	est := new(estimator.Estimate)
	est.Located, est.Known, est.Beacons = true, make([]guidance.Beacon, 1), []bearings.Place{{Known: true}}
	in := Input{Tick: stage.Tick{Dt: 0.04}, Estimate: est}
	in.Vehicle.Motion.VelocityValid = true
	step := func(span time.Duration, shift float64) *autopilot.Odometry {
		in.Now += span
		est.AttitudeAt = in.Now
		est.PositionNED.X, est.VelocityNED.X = est.PositionNED.X+0.5*span.Seconds()+shift, 0.5
		est.Fix = &estimator.Fix{Estimate: est.Estimate, Boot: in.Now}
		return a.Step(in, new(stage.Log))
	}
	for _, c := range []struct {
		span   time.Duration
		shift  float64
		resets uint8
	}{{time.Second, 0, 0}, {time.Second, 0.05, 0}, {40 * time.Millisecond, 1, 1}, {time.Second, 0, 1}, {3 * time.Second, 0, 2}} {
		if got := step(c.span, c.shift); got == nil || got.Resets != c.resets {
			t.Fatalf("after %v and a jump of %v m, the odometry is %+v", c.span, c.shift, got)
		}
	}
	in.Adrift = true
	if got := step(time.Second, 0); got != nil {
		t.Errorf("the odometry goes on over beacons that are adrift: %+v", got)
	}
}
