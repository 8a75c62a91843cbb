package autopilot

import (
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"go.uber.org/goleak"

	"github.com/weber/weber/internal/base/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const (
	ms        = time.Millisecond
	px4Posctl = 3 * px4Main
	apLoiter  = 5
)

// bench is a Session wired to a scripted autopilot.
type bench struct {
	*Session
	t    testing.TB
	at   time.Duration
	peer wire.Encoder
	// sent holds what the Session has written, and frames the same as bytes.
	sent   []message.Message
	frames [][]byte
}

func (b *bench) Write(p []byte) (int, error) {
	f, err := wire.Parse(append([]byte(nil), p...))
	if err != nil || len(f.Bytes) != len(p) {
		b.t.Fatalf("the session wrote % x, which is not one frame: %v", p, err)
	}
	b.sent, b.frames = append(b.sent, f.Message()), append(b.frames, f.Bytes)
	return len(p), nil
}

func newBench(t testing.TB, options Options) *bench {
	t.Helper()
	b := &bench{t: t, peer: wire.Encoder{System: 1, Component: 1}}
	var err error
	if b.Session, err = NewSession(b, options); err != nil {
		t.Fatal(err)
	}
	return b
}

// flying has heard an armed vehicle in a manual mode.
func flying(t testing.TB, firmware Firmware) *bench {
	b := newBench(t, Options{})
	b.say(heartbeatOf(firmware, manualMode(firmware)), attitudeAt(time.Minute, 0))
	return b
}

func manualMode(firmware Firmware) uint32 {
	if firmware == PX4 {
		return px4Posctl
	}
	return apLoiter
}

func heartbeatOf(firmware Firmware, custom uint32) *common.MessageHeartbeat {
	m := &common.MessageHeartbeat{
		Type: common.MAV_TYPE_QUADROTOR, Autopilot: common.MAV_AUTOPILOT_PX4, CustomMode: custom,
		BaseMode: common.MAV_MODE_FLAG_SAFETY_ARMED, SystemStatus: common.MAV_STATE_ACTIVE,
	}
	if firmware == ArduPilot {
		m.Autopilot = common.MAV_AUTOPILOT_ARDUPILOTMEGA
	}
	return m
}

func attitudeAt(boot time.Duration, yaw float32) *common.MessageAttitudeQuaternion {
	q := fromEuler(vec(0, 0, yaw))
	return &common.MessageAttitudeQuaternion{TimeBootMs: uint32(boot.Milliseconds()), Q1: float32(q.Real), Q4: float32(q.Kmag)}
}

func (b *bench) say(messages ...message.Message) {
	for _, m := range messages {
		b.Receive(b.at, b.peer.Append(nil, m))
	}
}

func (b *bench) sayAs(system, component uint8, messages ...message.Message) {
	other := wire.Encoder{System: system, Component: component}
	for _, m := range messages {
		b.Receive(b.at, other.Append(nil, m))
	}
}

// run ticks every 20 ms, calling each, which may be nil, before every tick.
func (b *bench) run(span time.Duration, each func()) {
	for end := b.at + span; b.at < end; b.at += 20 * ms {
		if each != nil {
			each()
		}
		b.must(b.Tick(b.at))
	}
}

func (b *bench) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

// told returns the notices since the last call that hold the given words.
func (b *bench) told(words string) (texts []string) {
	for _, n := range b.Notices() {
		if strings.Contains(n.Text, words) {
			texts = append(texts, n.Text)
		}
	}
	return texts
}

func sentOf[M message.Message](b *bench) (found []M) {
	for _, m := range b.sent {
		if m, ok := m.(M); ok {
			found = append(found, m)
		}
	}
	return found
}

func lastOf[M message.Message](b *bench) M {
	b.t.Helper()
	found := sentOf[M](b)
	if len(found) == 0 {
		b.t.Fatalf("no %T was sent", *new(M))
	}
	return found[len(found)-1]
}

func (b *bench) commands(command common.MAV_CMD) (found []*common.MessageCommandLong) {
	for _, m := range sentOf[*common.MessageCommandLong](b) {
		if m.Command == command {
			found = append(found, m)
		}
	}
	return found
}

func bothFirmwares(t *testing.T, test func(t *testing.T, firmware Firmware)) {
	for _, firmware := range []Firmware{PX4, ArduPilot} {
		t.Run(string(firmware), func(t *testing.T) { test(t, firmware) })
	}
}
