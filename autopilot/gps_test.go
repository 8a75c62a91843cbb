package autopilot

import (
	"math"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

type fix = common.MessageGpsRawInt

func (b *bench) goodFix(m fix) bool {
	m.FixType = common.GPS_FIX_TYPE_3D_FIX
	b.say(&m)
	return b.State().GPS.Good
}

func TestAFixIsGoodOnlyIfTheEstimatorWouldTakeIt(t *testing.T) {
	for name, c := range map[string]struct {
		fix
		px4, arduPilot bool
	}{
		"open sky":        {fix{SatellitesVisible: 14, Eph: 80, HAcc: 900, VAcc: 1500, VelAcc: 300}, true, true},
		"no figures":      {fix{SatellitesVisible: math.MaxUint8, Eph: math.MaxUint16, HAcc: math.MaxUint32}, true, true},
		"five satellites": {fix{SatellitesVisible: 5}, false, false},
		"poor geometry":   {fix{Eph: 260}, false, false},
		"4 m":             {fix{HAcc: 4000}, false, true},
		"6 m":             {fix{HAcc: 6000}, false, false},
		"8 m in height":   {fix{VAcc: 8000}, false, false},
		"0.8 m/s":         {fix{VelAcc: 800}, false, true},
	} {
		px4, arduPilot := flying(t, PX4).goodFix(c.fix), flying(t, ArduPilot).goodFix(c.fix)
		if px4 != c.px4 || arduPilot != c.arduPilot {
			t.Errorf("%s: good for PX4 %v, for ArduPilot %v", name, px4, arduPilot)
		}
	}
}

func TestAFixAtTheLimitDoesNotFlicker(t *testing.T) {
	b := flying(t, PX4)
	b.goodFix(fix{})
	b.say(&common.MessageParamValue{ParamId: "EKF2_REQ_EPH", ParamValue: 10})
	for i, c := range []struct {
		metres uint32
		want   bool
	}{{9, true}, {12, true}, {14, false}, {12, false}, {9, false}, {9, false}, {9, true}} {
		b.at += time.Second
		if got := b.goodFix(fix{HAcc: 1000 * c.metres}); got != c.want {
			t.Errorf("second %d, %d m: good %v", i, c.metres, got)
		}
	}
}

func TestAnOlderPX4sFlagsMayLapseBriefly(t *testing.T) {
	for release, want := range map[uint32]time.Duration{0x010E03FF: flagGrace, 0x010F04FF: flagGrace, 0x011000FF: 0} {
		b := flying(t, PX4)
		b.say(&common.MessageAutopilotVersion{FlightSwVersion: release}, &common.MessageEstimatorStatus{Flags: 0x33F})
		var valid time.Duration
		b.run(4*time.Second, func() {
			b.say(&common.MessageLocalPositionNed{}, &common.MessageEstimatorStatus{Flags: common.ESTIMATOR_CONST_POS_MODE})
			if m := b.State().Motion; m.VelocityValid && m.HeightValid {
				valid = b.at
			}
		})
		if valid != want {
			t.Errorf("%s: valid for %v, want %v", b.Stats().Version, valid, want)
		}
	}
}
