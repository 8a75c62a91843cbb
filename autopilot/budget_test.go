package autopilot

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"pgregory.net/rapid"

	"github.com/weber/weber/internal/base/wire"
)

func TestEveryPlanFitsItsLine(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		d := demand{
			firmware: rapid.SampledFrom([]Firmware{PX4, ArduPilot}).Draw(r, "firmware"),
			capacity: rapid.Float64Range(120, 50000).Draw(r, "capacity"),
			signed:   rapid.Bool().Draw(r, "signed"), aiding: rapid.Bool().Draw(r, "aiding"), polled: rapid.Bool().Draw(r, "polled"),
		}
		p, extra := newPlan(d), 0.0
		if d.signed {
			extra = signatureBytes
		}
		up := p.Setpoints*(setpointBytes+extra) + p.sync*(timesyncBytes+extra)
		if d.aiding {
			up += p.Odometry * (odometryBytes + extra)
		}
		if d.polled {
			up += p.polls * (commandBytes + extra)
		}
		if up > p.Uplink || max(p.Uplink, p.Downlink) > lineShare*d.capacity {
			r.Errorf("%v bytes a second go up under %+v", up, p.Budget)
		}
		if least := p.Setpoints >= setpointFlow.least && p.Attitude >= wanted[attitudeStream].least; least == p.Short {
			r.Errorf("Short is wrong in %+v", p.Budget)
		}
	})
}

func TestTheStreamsLengthsAreTheDialects(t *testing.T) {
	lengths := map[uint32]float64{idSetpoint: setpointBytes, idTimesync: timesyncBytes, 331: odometryBytes}
	for _, w := range wanted {
		lengths[w.id] = w.bytes
	}
	for id, planned := range lengths {
		if length := wire.FullLength(id); planned != float64(length) {
			t.Errorf("message %d has %d bytes, not %v", id, length, planned)
		}
	}
}

func TestTheManualHasTheBudget(t *testing.T) {
	manual, err := os.ReadFile("../docs/autopilots.md")
	check(t, err)
	for _, aiding := range []bool{false, true} {
		for _, baud := range []int{57600, 115200, 921600} {
			px4 := newPlan(demand{firmware: PX4, capacity: float64(baud / bitsPerByte), aiding: aiding})
			arduPilot := newPlan(demand{firmware: ArduPilot, capacity: px4.Capacity, aiding: aiding})
			name, odometry := fmt.Sprint(baud), ""
			if aiding {
				name, odometry = name+", vision aiding", fmt.Sprintf("%.0f ", px4.Odometry)
			}
			row := fmt.Sprintf("| %s | %.0f | %s| %.0f, %.0f | %.1f |",
				name, px4.Setpoints, odometry, px4.Attitude, arduPilot.Attitude, px4.Uplink/1000)
			if px4.Short {
				row = fmt.Sprintf("| %s | too slow | | | |", name)
			}
			if !strings.Contains(string(manual), row) {
				t.Errorf("the manual lacks\n%s", row)
			}
		}
	}
}

func TestOnlyAStandingQueueLowersTheRates(t *testing.T) {
	for name, c := range map[string]struct {
		// answered reports whether the request of one time has been answered by another.
		answered  func(sent, now time.Duration) bool
		congested bool
	}{
		"a queue": {func(sent, now time.Duration) bool { return now-sent > 230*ms }, true},
		"a stall": {func(_, now time.Duration) bool { return now < time.Second || now > 3*time.Second }, false},
	} {
		b := flying(t, ArduPilot)
		var waiting []*common.MessageTimesync
		b.run(5*time.Second, func() {
			waiting, b.sent = append(waiting, sentOf[*common.MessageTimesync](b)...), nil
			for ; len(waiting) > 0 && c.answered(time.Duration(waiting[0].Ts1), b.at); waiting = waiting[1:] {
				b.say(&common.MessageTimesync{Tc1: int64(time.Minute) + waiting[0].Ts1, Ts1: waiting[0].Ts1})
			}
		})
		budget := b.Budget()
		if budget.Congested != c.congested || (budget.Setpoints < 50) != c.congested || (len(b.told("lowered")) == 1) != c.congested {
			t.Errorf("%s: %+v", name, budget)
		}
	}
}

func TestUnreadStreamsAreEndedOnlyOnOurOwnPort(t *testing.T) {
	for text, want := range map[string]int{"/dev/ttyAMA0,57600": quietAsks, "udpin:127.0.0.1:14540": 0} {
		endpoint, err := ParseEndpoint(text)
		check(t, err)
		b, imu := newBench(t, Options{Endpoint: endpoint}), &common.MessageHighresImu{}
		b.run(8*time.Second, func() { b.say(heartbeatOf(PX4, px4Posctl), imu) })
		ends := slices.DeleteFunc(b.commands(common.MAV_CMD_SET_MESSAGE_INTERVAL), func(m *common.MessageCommandLong) bool {
			return m.Param2 >= 0
		})
		if len(ends) != want || want > 0 && ends[0].Param1 != float32(imu.GetID()) {
			t.Errorf("%s: %d requests to end a stream", text, len(ends))
		}
	}
}

// uart keeps the longest time for which a frame, which holds the time of its making, waited to be sent at 57600 baud.
type uart struct {
	io.ReadCloser
	drained time.Time
	oldest  time.Duration
	bytes   int
}

func (u *uart) Write(p []byte) (int, error) {
	made, err := time.Parse(time.RFC3339Nano, string(bytes.TrimSpace(p)))
	u.drained = time.Now().Add(max(time.Until(u.drained), 0) + seconds(float64(len(p))/5760))
	u.oldest, u.bytes = max(u.oldest, u.drained.Sub(made)), u.bytes+len(p)
	return len(p), err
}

func TestAnOverloadedSerialPortNeverSendsAnOldFrame(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port := &uart{ReadCloser: io.NopCloser(nil), drained: time.Now()}
		link := newStream(port, nil, 5760)
		for range 1000 {
			send(t, link, fmt.Sprintf("%-65s", time.Now().Format(time.RFC3339Nano)))
			time.Sleep(5 * ms)
		}
		check(t, link.Close())
		if port.oldest > 100*ms || math.Abs(float64(port.bytes)/5/5760-1) > 0.05 {
			t.Errorf("a frame was %v old, and %d bytes were sent in 5 s", port.oldest, port.bytes)
		}
	})
}

func TestAPX4ThatDoesNotSignIsNotToldToSetAKey(t *testing.T) {
	for firmware, want := range map[Firmware]string{PX4: "remove link.signing_key", ArduPilot: "the same key"} {
		b := newBench(t, Options{SigningKey: make([]byte, keySize)})
		b.run(4*time.Second, func() { b.say(heartbeatOf(firmware, 0), attitudeAt(b.at, 0)) })
		if len(b.told(want)) != 1 {
			t.Errorf("%s: nothing says %q", firmware, want)
		}
	}
}

func TestAFailsafeThatBeganUnseenMayBeWaitingForOffboard(t *testing.T) {
	critical := heartbeatOf(PX4, customModes[PX4][ModeHold])
	critical.SystemStatus = common.MAV_STATE_CRITICAL
	for silence, want := range map[time.Duration]bool{40 * ms: false, 2 * time.Second: true} {
		b := flying(t, PX4)
		b.must(b.Send(0, Setpoint{Kind: Velocity}))
		b.at = silence
		if b.say(critical); b.State().GuidedPending != want {
			t.Errorf("after %v of silence: %+v", silence, b.State())
		}
	}
}

// A PX4 that sends too few attitudes is asked for more, unless that is because the line is full.
func TestRatesAreBoostedOnlyOnALineWithRoom(t *testing.T) {
	endpoint, err := ParseEndpoint("/dev/ttyAMA0,57600")
	check(t, err)
	b := newBench(t, Options{Endpoint: endpoint})
	boost := func(bytesPerTick int) float64 {
		b.run(4*time.Second, func() {
			b.Receive(b.at, make([]byte, bytesPerTick))
			if b.at%(200*ms) == 0 {
				b.say(heartbeatOf(PX4, px4Posctl), attitudeAt(time.Minute+b.at, 0))
			}
		})
		var hz float64
		for _, m := range b.commands(common.MAV_CMD_SET_MESSAGE_INTERVAL) {
			if m.Param1 == idAttitudeQuaternion {
				hz = 1e6 / float64(m.Param2)
			}
		}
		return hz / b.Budget().Attitude
	}
	if got := boost(0); got < 2 {
		t.Errorf("on an empty line, %.1f times the planned rate is asked for", got)
	}
	if got := boost(110); got > 1.01 {
		t.Errorf("on a full line, %.1f times the planned rate is asked for", got)
	}
}
