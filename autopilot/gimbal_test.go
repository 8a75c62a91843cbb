package autopilot

import (
	"bytes"
	"math"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/wire"
)

const gimbalComponent = 154

// withGimbal has a clock that is a minute ahead of the host's, and has been offered a gimbal.
func withGimbal(t *testing.T, firmware Firmware, options Options) *bench {
	b := newBench(t, options)
	b.say(heartbeatOf(firmware, manualMode(firmware)))
	b.Gimbal()
	b.sync.filter.clock = Clock{Synced: true, Boot: time.Minute, Rate: 1}
	b.say(&common.MessageGimbalManagerInformation{
		CapFlags: common.GIMBAL_MANAGER_CAP_FLAGS_HAS_PITCH_AXIS | common.GIMBAL_MANAGER_CAP_FLAGS_HAS_YAW_AXIS,
		PitchMin: -2, PitchMax: 0.5, YawMin: -3, YawMax: 3, GimbalDeviceId: 1,
	})
	return b
}

func headAt(stamp time.Duration, yaw float64) *common.MessageGimbalDeviceAttitudeStatus {
	q := fromEuler(r3.Vec{Z: yaw})
	return &common.MessageGimbalDeviceAttitudeStatus{
		TimeBootMs: uint32(stamp.Milliseconds()), Q: [4]float32{float32(q.Real), 0, 0, float32(q.Kmag)},
	}
}

func (b *bench) point(span time.Duration, aim *GimbalAim) {
	b.run(span, func() { b.must(b.PointGimbal(b.at, aim)) })
}

func heldBy(system, component uint8) *common.MessageGimbalManagerStatus {
	return &common.MessageGimbalManagerStatus{PrimaryControlSysid: system, PrimaryControlCompid: component}
}

func TestGimbalYawIsReadInTheFrameThatItsFlagsName(t *testing.T) {
	const lock, vehicle, earth = common.GIMBAL_DEVICE_FLAGS_YAW_LOCK, common.GIMBAL_DEVICE_FLAGS_YAW_IN_VEHICLE_FRAME,
		common.GIMBAL_DEVICE_FLAGS_YAW_IN_EARTH_FRAME
	for _, c := range []struct {
		flags      common.GIMBAL_DEVICE_FLAGS
		delta, yaw float64
		fromNorth  bool
	}{
		{0, 0.3, 1, false}, {lock, 0.3, 1, true}, {lock | vehicle, 0.3, 1, false},
		{earth, math.NaN(), 1, true}, {earth, 0, 1, true}, {earth, 0.3, 0.7, false},
	} {
		m := headAt(0, 1)
		m.Flags, m.DeltaYaw = c.flags, float32(c.delta)
		got, sound := readGimbalAttitude(m)
		ahead := got.HeadToLevel.Rotate(r3.Vec{X: 1})
		if yaw := math.Atan2(ahead.Y, ahead.X); !sound || math.Abs(yaw-c.yaw) > 1e-6 || got.FromNorth != c.fromNorth {
			t.Errorf("%+v: yaw %v, from north %v", c, yaw, got.FromNorth)
		}
	}
	if _, sound := readGimbalAttitude(&common.MessageGimbalDeviceAttitudeStatus{}); sound {
		t.Error("a zero quaternion was taken")
	}
}

func TestAGimbalsOwnReportsDisplaceTheCopiesAndAreDatedByTheQuickest(t *testing.T) {
	b := withGimbal(t, ArduPilot, Options{})
	for i := range 50 {
		made := time.Duration(i) * 40 * ms
		b.at = made + time.Duration(i%3)*15*ms
		b.sayAs(1, gimbalComponent, headAt(7*time.Second+made, 0.01*float64(i)))
		b.say(headAt(time.Minute+b.at, -1))
		b.sayAs(2, gimbalComponent, headAt(made, -1))
		got := b.Gimbal().Attitudes
		if len(got) != 1 || got[0].HeadToLevel.Kmag < 0 || (got[0].Boot-time.Minute-made).Abs() > ms {
			t.Fatalf("the report made at %v came as %+v", made, got)
		}
	}
}

func TestStaleCopiesAreLeftOutUntilTheGimbalIsAtRest(t *testing.T) {
	b := withGimbal(t, ArduPilot, Options{})
	for i := range 50 {
		b.say(headAt(time.Minute+time.Duration(i)*20*ms, float64(1+i/5)/10))
	}
	if got := len(b.Gimbal().Attitudes); got != 14 {
		t.Errorf("%d reports were kept, want the first one's five copies, and one of each of the other nine", got)
	}
	for i := range 50 {
		b.say(headAt(time.Minute+time.Second+time.Duration(i)*20*ms, 1))
	}
	if got := len(b.Gimbal().Attitudes); got < 40 {
		t.Errorf("only %d of 50 reports of a gimbal at rest were kept", got)
	}
}

func TestTheGimbalIsTakenPointedAndGivenBack(t *testing.T) {
	bothFirmwares(t, func(t *testing.T, firmware Firmware) {
		b, aim := withGimbal(t, firmware, Options{}), &GimbalAim{Pitch: -1, Yaw: 2}
		if got := b.Gimbal(); got.Least != (GimbalAim{-math.Pi / 2, -3}) || got.Most != (GimbalAim{0.5, 3}) {
			t.Errorf("the limits are %+v", got)
		}
		b.point(time.Second, nil)
		b.point(100*ms, aim)
		claims := b.commands(common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE)
		if len(claims) != 1 || claims[0].Param1 != 1 || claims[0].Param2 != ourComponent {
			t.Fatalf("the claims were %+v", claims)
		}
		b.say(&common.MessageCommandAck{Command: common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE}, heldBy(255, 190))
		b.point(2*time.Second, aim)
		m := lastOf[*common.MessageGimbalManagerSetAttitude](b)
		q := r3.Rotation{Real: float64(m.Q[0]), Imag: float64(m.Q[1]), Jmag: float64(m.Q[2]), Kmag: float64(m.Q[3])}
		want := r3.Vec{X: math.Cos(1) * math.Cos(2), Y: math.Cos(1) * math.Sin(2), Z: math.Sin(1)}
		if r3.Norm(r3.Sub(q.Rotate(r3.Vec{X: 1}), want)) > 1e-6 || !math.IsNaN(float64(m.AngularVelocityY)) {
			t.Errorf("the aim was sent as %+v", m)
		}
		b.sent = nil
		b.point(500*ms, nil)
		b.say(heldBy(0, 0))
		b.point(2*time.Second, nil)
		releases := b.commands(common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE)
		if len(releases) != 2 || releases[1].Param1 != -3 || sentOf[*common.MessageGimbalManagerSetAttitude](b) != nil {
			t.Errorf("the releases were %+v", releases)
		}
	})
}

func TestAGimbalThatAnotherTakesIsLeftToIt(t *testing.T) {
	b, aim := withGimbal(t, PX4, Options{}), &GimbalAim{Pitch: -1}
	b.point(100*ms, aim)
	b.say(heldBy(1, ourComponent), heldBy(1, 1))
	b.sent = nil
	b.point(3*time.Second, aim)
	b.point(time.Second, nil)
	fought := len(b.commands(common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE)) +
		len(sentOf[*common.MessageGimbalManagerSetAttitude](b))
	if fought > 0 || len(b.told("was taken")) != 1 {
		t.Errorf("%d messages went to a gimbal that another holds, or nothing was said", fought)
	}
	b.point(4*time.Second, aim)
	if len(b.commands(common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE)) != maxTries || b.Gimbal().Control != GimbalWithheld {
		t.Error("the next wish did not ask again, and give up")
	}
}

func TestAGimbalThatIsTakenBeforeAnyStatusNamesUsIsLeftToo(t *testing.T) {
	b, aim := withGimbal(t, ArduPilot, Options{}), &GimbalAim{Pitch: -1}
	b.point(100*ms, aim)
	b.say(&common.MessageCommandAck{Command: common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE})
	b.point(2*time.Second, aim)
	if b.say(heldBy(0, 0)); b.Gimbal().Control != GimbalOurs {
		t.Error("it was left to nobody")
	}
	b.say(heldBy(255, 190))
	b.sent = nil
	b.point(3*time.Second, aim)
	if aims := len(sentOf[*common.MessageGimbalManagerSetAttitude](b)); aims > 0 || len(b.told("was taken")) != 1 {
		t.Errorf("%d aims went to a gimbal that another holds, or nothing was said", aims)
	}
}

func TestAReadOnlySessionLeavesTheGimbalAlone(t *testing.T) {
	b := withGimbal(t, PX4, Options{ReadOnly: true})
	b.point(time.Second, &GimbalAim{})
	if b.commands(common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE) != nil {
		t.Error("it claimed the gimbal")
	}
}

func TestAGimbalFitsTheBudgetOfASerialPort(t *testing.T) {
	bothFirmwares(t, func(t *testing.T, firmware Firmware) {
		without := newPlan(demand{firmware: firmware, capacity: 11520})
		with := newPlan(demand{firmware: firmware, capacity: 11520, gimbal: true})
		if with.Short || with.Downlink > lineShare*11520+1 || with.gimbal < 20 || with.Attitude >= without.Attitude {
			t.Errorf("the plan at 115200 baud is %+v", with)
		}
	})
}

func FuzzGimbal(f *testing.F) {
	for _, id := range []uint16{idGimbalInformation, idGimbalStatus, idGimbalAttitude, idCommandAck} {
		f.Add(id, bytes.Repeat([]byte{0xFF}, 50), uint8(1))
		f.Add(id, []byte{1, 2, 3, 4, 0, 0, 0x80, 0x3F}, uint8(gimbalComponent))
	}
	f.Fuzz(func(t *testing.T, id uint16, payload []byte, from uint8) {
		b := withGimbal(t, ArduPilot, Options{})
		b.point(20*ms, &GimbalAim{})
		frame := wire.Frame{ID: uint32(id), Payload: payload[:min(len(payload), 255)], V2: true, Verified: true}
		if m := frame.Message(); m != nil {
			b.sayAs(1, from, m, m)
		}
		news := b.Gimbal()
		if !(news.Least.Pitch <= news.Most.Pitch && news.Least.Yaw <= news.Most.Yaw && news.Most.Yaw <= math.Pi) {
			t.Errorf("the limits are %+v", news)
		}
		for _, a := range news.Attitudes {
			if !(math.Abs(r3.Norm(a.HeadToLevel.Rotate(r3.Vec{X: 1}))-1) < 1e-6) {
				t.Errorf("attitude %+v", a)
			}
		}
	})
}
