package autopilot

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/wire"
)

func TestOnlyOurAutopilotCounts(t *testing.T) {
	plane := heartbeatOf(ArduPilot, 4)
	plane.Type = common.MAV_TYPE_FIXED_WING
	for name, c := range map[string]struct {
		option      int
		ours, other uint8
		othersBeat  *common.MessageHeartbeat
		headStart   time.Duration
	}{
		"the usual id":          {0, 1, 2, heartbeatOf(ArduPilot, 4), time.Second},
		"ours boots much later": {0, 1, 2, heartbeatOf(ArduPilot, 4), 10 * time.Second},
		"a named id":            {7, 7, 1, heartbeatOf(ArduPilot, 4), 10 * time.Second},
		"the only multicopter":  {0, 7, 1, plane, time.Second},
	} {
		b := newBench(t, Options{System: c.option})
		others := func() {
			b.sayAs(255, 190, &common.MessageHeartbeat{Type: common.MAV_TYPE_GCS, Autopilot: common.MAV_AUTOPILOT_INVALID})
			b.sayAs(c.ours, 154, &common.MessageHeartbeat{Type: common.MAV_TYPE_GIMBAL, Autopilot: common.MAV_AUTOPILOT_INVALID},
				attitudeAt(time.Hour+b.at, 2))
			b.sayAs(c.other, 1, c.othersBeat, attitudeAt(time.Hour+b.at, 3))
		}
		b.run(c.headStart, others)
		b.run(3*time.Second, func() {
			others()
			b.sayAs(c.ours, 1, heartbeatOf(PX4, px4Posctl), attitudeAt(time.Minute+b.at, 0))
		})
		s, samples := b.State(), b.Attitudes()
		if s.Firmware != PX4 || s.Guided || b.Stats().System != int(c.ours) || len(samples) == 0 ||
			slices.ContainsFunc(samples, func(a Attitude) bool { return a.Boot >= time.Hour }) {
			t.Errorf("%s: system %d, state %+v, %d attitudes", name, b.Stats().System, s, len(samples))
		}
	}
}

func TestAnUnclearChoiceOfVehicleIsLeftToTheUser(t *testing.T) {
	b := newBench(t, Options{})
	b.run(10*time.Second, func() {
		b.sayAs(2, 1, heartbeatOf(PX4, px4Posctl))
		b.sayAs(3, 1, heartbeatOf(PX4, px4Posctl))
	})
	if b.State().Firmware != "" || len(b.told("link.system")) != 1 || b.Send(b.at, Setpoint{Kind: Velocity}) == nil {
		t.Errorf("chose system %d, or did not say what to do", b.Stats().System)
	}
}

func TestAVehicleThatHasBeenFlownIsNeverExchanged(t *testing.T) {
	b := newBench(t, Options{})
	b.run(2*time.Second, func() { b.sayAs(2, 1, heartbeatOf(PX4, px4Offboard)) })
	b.must(b.Send(b.at, Setpoint{Kind: Velocity}))
	b.say(heartbeatOf(ArduPilot, 4))
	if b.Stats().System != 2 || len(b.told("another multicopter")) != 1 {
		t.Errorf("system %d, or no warning", b.Stats().System)
	}
}

func TestOurHeartbeatIsAnOnboardComputers(t *testing.T) {
	b := newBench(t, Options{System: 9})
	b.run(3*time.Second, nil)
	beats := sentOf[*common.MessageHeartbeat](b)
	f, _ := wire.Parse(b.frames[0])
	if len(beats) != 3 || beats[0].Type != common.MAV_TYPE_ONBOARD_CONTROLLER || beats[0].Autopilot != common.MAV_AUTOPILOT_INVALID ||
		f.System != 9 || f.Component != 191 {
		t.Errorf("%d heartbeats from %d/%d: %+v", len(beats), f.System, f.Component, beats[0])
	}
}

func TestAttitudeCutByAGroundStationIsAskedForAgain(t *testing.T) {
	b := flying(t, ArduPilot)
	period := 20 * ms
	stream := func() {
		if b.at%period == 0 {
			b.say(attitudeAt(2*time.Minute+b.at, 0))
		}
	}
	asks := func() (n int) {
		for _, m := range b.commands(common.MAV_CMD_SET_MESSAGE_INTERVAL) {
			if m.Param1 == idAttitudeQuaternion && m.Param2 == 20000 {
				n++
			}
		}
		return n
	}
	b.run(5*time.Second, stream)
	if asks() != 1 || len(b.told("attitude")) != 0 || math.Abs(b.Stats().AttitudeRate-50) > 1 {
		t.Fatalf("at full rate: %d requests, %v Hz", asks(), b.Stats().AttitudeRate)
	}
	period = 240 * ms
	b.run(3*time.Second, stream)
	told := b.told("attitude")
	if asks() < 2 || len(told) != 1 || !strings.Contains(told[0], "ground station") {
		t.Fatalf("at 4 Hz: %d requests, notices %q", asks(), told)
	}
	period = 20 * ms
	b.run(2*time.Second, stream)
	if len(b.told("50 Hz again")) != 1 {
		t.Error("the recovery was not reported")
	}
}

func TestNoiseGivesOneWarningThatNamesTheBaudRate(t *testing.T) {
	endpoint, _ := ParseEndpoint("/dev/ttyAMA0,115200")
	b, random := newBench(t, Options{Endpoint: endpoint}), rand.NewChaCha8([32]byte{1})
	noise := make([]byte, 200)
	b.run(10*time.Second, func() {
		_, _ = random.Read(noise)
		b.Receive(b.at, noise)
	})
	if told := b.told(""); len(told) != 1 || !strings.Contains(told[0], "115200 baud") {
		t.Errorf("notices %q", told)
	}
}

func TestSilenceIsExplainedOnce(t *testing.T) {
	b := newBench(t, Options{})
	b.run(20*time.Second, nil)
	if told := b.told(""); len(told) != 1 || !strings.Contains(told[0], "check the endpoint") {
		t.Errorf("notices %q", told)
	}
}

func TestSigning(t *testing.T) {
	key, date := [32]byte{1, 2, 3}, time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	for complaint, signer := range map[string]*wire.Signer{"not signed": nil, "another key": wire.NewSigner([32]byte{9}, date)} {
		b := newBench(t, Options{SigningKey: key[:], Date: date})
		b.peer.Signer = signer
		b.run(10*time.Second, func() { b.say(heartbeatOf(PX4, px4Offboard)) })
		told := b.told("")
		if b.State().Firmware != "" || len(told) != 1 || !strings.Contains(told[0], complaint) {
			t.Errorf("%s: firmware %q, notices %q", complaint, b.State().Firmware, told)
		}
	}

	// This computer's clock says 1970.
	b := newBench(t, Options{SigningKey: key[:], Date: time.Unix(0, 0)})
	b.peer.Signer = wire.NewSigner(key, date)
	old := b.peer.Append(nil, heartbeatOf(PX4, px4Offboard))
	b.Receive(0, old)
	b.say(heartbeatOf(PX4, px4Posctl))
	b.Receive(0, old)
	if mode := b.State().Mode; mode != "POSCTL" {
		t.Errorf("mode %q after a repeated frame", mode)
	}
	b.run(time.Second, nil)
	for _, sent := range b.frames {
		f, _ := wire.Parse(sent)
		b.must(b.peer.Signer.Verify(f))
	}
}

func TestWireSeesTheBytesBothWays(t *testing.T) {
	seen := map[bool][]byte{}
	b := newBench(t, Options{Wire: func(_ time.Duration, sent bool, frame []byte) { seen[sent] = append(seen[sent], frame...) }})
	in := b.peer.Append(nil, heartbeatOf(PX4, px4Posctl))
	b.Receive(0, append([]byte("noise"), in...))
	b.run(time.Second, nil)
	if !bytes.Equal(seen[false], in) || !bytes.Equal(seen[true], bytes.Join(b.frames, nil)) {
		t.Error("Wire saw other bytes than crossed the link")
	}
}

type brokenLink struct{ err error }

func (l brokenLink) Write([]byte) (int, error) { return 0, l.err }

func TestAFailedWriteIsReturned(t *testing.T) {
	broken := errors.New("broken")
	s, _ := NewSession(brokenLink{broken}, Options{})
	if err := s.Tick(0); !errors.Is(err, broken) {
		t.Errorf("error %v", err)
	}
}

func FuzzSession(f *testing.F) {
	for _, id := range []uint16{idHeartbeat, idParamValue, idAttitude, idAttitudeQuaternion, idLocalPositionNED, idTimesync, idStatusText, idCurrentMode} {
		f.Add(id, bytes.Repeat([]byte{0xFF}, 60), false)
		f.Add(id, bytes.Repeat([]byte{0x7F, 1}, 8), true)
	}
	f.Fuzz(func(t *testing.T, id uint16, payload []byte, px4 bool) {
		firmware := map[bool]Firmware{true: PX4, false: ArduPilot}[px4]
		b := flying(t, firmware)
		b.run(20*ms, nil)
		b.Receive(b.at, payload)
		b.Receive(b.at, make([]byte, wire.MaxFrame))
		m := (wire.Frame{ID: uint32(id), Payload: payload[:min(len(payload), 255)], V2: true, Verified: true}).Message()
		if m != nil {
			b.say(m)
		}
		b.run(40*ms, nil)
		s := b.State()
		if !vecFitsFloat32(s.Motion.PositionNED, s.Motion.VelocityNED, s.GPS.VelocityNED) ||
			!fitsFloat32(s.Motion.Height, s.Clock.Rate) {
			t.Errorf("state %+v", s)
		}
		for _, a := range b.Attitudes() {
			if !fitsFloat32(heading(a.BodyToNED)) {
				t.Errorf("attitude %+v", a)
			}
		}
	})
}
