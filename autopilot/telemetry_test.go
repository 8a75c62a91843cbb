package autopilot

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/ardupilotmega"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"
)

func TestHeightIsAboveTheTakeOffPoint(t *testing.T) {
	local := func(z float32) *common.MessageLocalPositionNed { return &common.MessageLocalPositionNed{Z: z} }
	disarmed := heartbeatOf(PX4, px4Posctl)
	disarmed.BaseMode = 0
	for name, hear := range map[string]func(*bench){
		"the origin is elsewhere": func(b *bench) {
			b.say(local(-15), &common.MessageGlobalPositionInt{Alt: 505000, RelativeAlt: 5000}, local(-17))
		},
		"PX4 moves its home in flight": func(b *bench) {
			b.say(local(-7), &common.MessageGlobalPositionInt{Alt: 507000, RelativeAlt: 7000},
				&common.MessageGlobalPositionInt{Alt: 507000, RelativeAlt: 8200})
		},
		"no global position": func(b *bench) { b.say(disarmed, local(3), heartbeatOf(PX4, px4Posctl), local(-4)) },
		"no local position":  func(b *bench) { b.say(&common.MessageGlobalPositionInt{Alt: 507000, RelativeAlt: 7000}) },
		"PX4 has no home":    func(b *bench) { b.say(local(-7), &common.MessageGlobalPositionInt{Alt: 507000, RelativeAlt: 507000}) },
	} {
		b := flying(t, PX4)
		hear(b)
		if m := b.State().Motion; !m.HeightValid || m.Height != 7 {
			t.Errorf("%s: %+v, want a height of 7", name, m)
		}
	}
}

func TestMotionIsValidOnlyWhileFreshAndVouchedFor(t *testing.T) {
	b := flying(t, ArduPilot)
	valid := func() [3]bool {
		m := b.State().Motion
		return [3]bool{m.PositionValid, m.VelocityValid, m.HeightValid}
	}
	b.say(&common.MessageLocalPositionNed{X: 1}, &ardupilotmega.MessageEkfStatusReport{Flags: 0x33F})
	if valid() != [3]bool{true, true, true} {
		t.Errorf("with GPS: %v", valid())
	}
	b.say(&ardupilotmega.MessageEkfStatusReport{Flags: 0xA7})
	if valid() != [3]bool{false, false, true} {
		t.Errorf("unaided: %v", valid())
	}
	b.run(time.Second, func() { b.say(&common.MessageLocalPositionNed{X: float32(math.NaN())}) })
	if valid() != [3]bool{} {
		t.Errorf("with no sound message: %v", valid())
	}
}

func TestATakeOffIsNotYetFlight(t *testing.T) {
	b := flying(t, ArduPilot)
	b.say(&common.MessageLocalPositionNed{Z: -3}, &common.MessageExtendedSysState{LandedState: common.MAV_LANDED_STATE_TAKEOFF})
	during := b.State().InAir
	b.say(&common.MessageExtendedSysState{LandedState: common.MAV_LANDED_STATE_IN_AIR})
	if during || !b.State().InAir {
		t.Errorf("in the air during the take-off: %v, after it: %v", during, b.State().InAir)
	}
}

func TestGPSVelocity(t *testing.T) {
	b := flying(t, PX4)
	b.say(&common.MessageGpsRawInt{FixType: common.GPS_FIX_TYPE_3D_FIX, Vel: 200, Cog: 9000})
	if g := b.State().GPS; !g.Good || r3.Norm(r3.Sub(g.VelocityNED, r3.Vec{Y: 2})) > 1e-9 {
		t.Errorf("%+v, want 2 m/s east", g)
	}
	if b.run(2*time.Second, nil); b.State().GPS.Good {
		t.Error("an old fix is still good")
	}
}

func TestEulerAnglesFillInForQuaternions(t *testing.T) {
	b := flying(t, PX4)
	b.Attitudes()
	b.say(&common.MessageAttitude{TimeBootMs: 60010})
	b.at = 100 * ms
	b.say(&common.MessageAttitude{TimeBootMs: 60100, Roll: math.Pi / 2, Pitch: math.Pi / 6, Yaw: math.Pi / 2})
	samples := b.Attitudes()
	if len(samples) != 1 {
		t.Fatalf("%d samples, want only the one after the quaternions stopped", len(samples))
	}
	nose, belly := samples[0].BodyToNED.Rotate(r3.Vec{X: 1}), samples[0].BodyToNED.Rotate(r3.Vec{Z: 1})
	if r3.Norm(r3.Sub(nose, r3.Vec{Y: math.Sqrt(0.75), Z: -0.5})) > 1e-6 || r3.Norm(r3.Sub(belly, r3.Vec{X: 1})) > 1e-6 {
		t.Errorf("nose %v, belly %v", nose, belly)
	}
}

func TestWhatNobodyCollectsIsBounded(t *testing.T) {
	b := flying(t, PX4)
	for i := range 2 * maxAttitudes {
		b.say(attitudeAt(time.Hour+time.Duration(i)*ms, 0), &common.MessageStatustext{Text: "again"})
	}
	samples := b.Attitudes()
	if len(samples) != maxAttitudes || samples[0].Boot != time.Hour+maxAttitudes*ms || len(b.Notices()) != maxNotices {
		t.Errorf("kept %d attitudes from %v", len(samples), samples[0].Boot)
	}
}

func TestStatusTextsAreJoinedAndCleaned(t *testing.T) {
	b := flying(t, PX4)
	head := strings.Repeat("a", textChunk)
	b.say(&common.MessageStatustext{Id: 1, Text: head}, &common.MessageStatustext{Id: 1, ChunkSeq: 1, Text: "b\x1b[2J\t"},
		&common.MessageStatustext{Id: 2, Text: head})
	b.run(time.Second, nil)
	if got, want := b.told("aaa"), []string{head + "b [2J", head}; !slices.Equal(got, want) {
		t.Errorf("texts %q, want %q", got, want)
	}
}

func TestParameters(t *testing.T) {
	for firmware, three := range map[Firmware]float32{PX4: math.Float32frombits(3), ArduPilot: 3} {
		b := flying(t, firmware)
		b.Parameter("WHOLE")
		b.Parameter("ABSENT")
		b.run(100*ms, nil)
		b.say(&common.MessageParamValue{ParamId: "WHOLE", ParamValue: three, ParamType: common.MAV_PARAM_TYPE_INT32},
			&common.MessageParamValue{ParamId: timeoutParameters[firmware], ParamValue: 0.3, ParamType: common.MAV_PARAM_TYPE_REAL32},
			&common.MessageAutopilotVersion{FlightSwVersion: 0x040602FF})
		b.run(10*time.Second, nil)
		asks := map[string]int{}
		for _, m := range sentOf[*common.MessageParamRequestRead](b) {
			asks[m.ParamId]++
		}
		if asks["WHOLE"] != 1 || asks["ABSENT"] != parameterTries || asks[timeoutParameters[firmware]] < 3 {
			t.Errorf("%s: asked %v", firmware, asks)
		}
		v, known := b.Parameter("WHOLE")
		if v != 3 || !known || b.State().SetpointTimeout != 300*ms || b.Stats().Version != "4.6.2" {
			t.Errorf("%s: value %v, time-out %v, version %q", firmware, v, b.State().SetpointTimeout, b.Stats().Version)
		}
	}
}
