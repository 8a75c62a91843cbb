package autopilot

import (
	"math"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"
)

// eastbound has the target 2 m north of a vehicle that faces east, 4 m up.
var eastbound = LandingTarget{
	Boot: time.Minute + 100*ms, OffsetNED: r3.Vec{X: 2, Z: 4}, BodyToNED: r3.NewRotation(math.Pi/2, r3.Vec{Z: 1}),
}

func (b *bench) land(target LandingTarget) *common.MessageLandingTarget {
	b.sent = nil
	if b.must(b.SendLandingTarget(b.at, target)); len(b.sent) == 0 {
		return nil
	}
	return b.sent[0].(*common.MessageLandingTarget)
}

func TestLandingTargetHasEachFirmwaresForm(t *testing.T) {
	for firmware, want := range map[Firmware]struct {
		frame common.MAV_FRAME
		place r3.Vec
	}{
		ArduPilot: {common.MAV_FRAME_BODY_FRD, r3.Vec{Y: -2, Z: 4}},
		PX4:       {common.MAV_FRAME_LOCAL_NED, r3.Vec{X: 12 + px4Landing.most, Y: 20.1, Z: 1}},
	} {
		b := flying(t, firmware)
		if firmware == PX4 && b.land(eastbound) != nil {
			t.Error("PX4 was given a place while it had no position")
		}
		b.say(&common.MessageEstimatorStatus{Flags: 0xFF},
			&common.MessageLocalPositionNed{TimeBootMs: 60000, X: 10, Y: 20, Z: -3, Vy: 1})
		m := b.land(eastbound)
		if m == nil || m.Frame != want.frame || m.PositionValid != 1 ||
			r3.Norm(r3.Sub(vec(m.X, m.Y, m.Z), want.place)) > 1e-5 ||
			math.Abs(float64(m.Distance)-math.Sqrt(20)) > 1e-5 || math.Abs(math.Tan(float64(m.AngleX))+0.5) > 1e-5 {
			t.Errorf("%s was sent %+v, want %+v", firmware, m, want)
		}
		if b.land(eastbound) != nil {
			t.Errorf("%s was sent two targets at once", firmware)
		}
	}
}

func TestLandingTargetIsWithheld(t *testing.T) {
	b := newBench(t, Options{ReadOnly: true})
	if b.say(heartbeatOf(ArduPilot, apLoiter)); b.land(eastbound) != nil {
		t.Error("a read-only session sent a target")
	}
	b = flying(t, ArduPilot)
	for _, offset := range []r3.Vec{{}, {Z: -1}, {X: math.NaN(), Z: 1}, {Z: 1e30}} {
		target := eastbound
		if target.OffsetNED = offset; b.SendLandingTarget(b.at, target) == nil {
			t.Errorf("a target at %v was accepted", offset)
		}
	}
}
