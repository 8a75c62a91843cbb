package autopilot

import (
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// twoLinks flies for ten seconds with a second link that repeats each frame 3 s late. The first falls silent at cut.
func twoLinks(t *testing.T, boot, cut time.Duration, each func(b *bench)) *bench {
	const delay = 3 * time.Second
	b := newBench(t, Options{})
	type repeat struct {
		due   time.Duration
		frame []byte
	}
	var queue []repeat
	var sent time.Duration
	b.run(10*time.Second, func() {
		if b.at-sent >= 100*ms {
			sent = b.at
			mode := uint32(4) // GUIDED, until the pilot takes over
			if b.at > 5*time.Second {
				mode = apLoiter
			}
			for _, m := range []message.Message{
				heartbeatOf(ArduPilot, mode), attitudeAt(boot+b.at, 0),
				&common.MessageLocalPositionNed{TimeBootMs: uint32((boot + b.at) / ms)},
			} {
				frame := b.peer.Append(nil, m)
				if queue = append(queue, repeat{b.at + delay, frame}); b.at < cut {
					b.Receive(b.at, frame)
				}
			}
		}
		for ; len(queue) > 0 && queue[0].due <= b.at; queue = queue[1:] {
			b.Receive(b.at, queue[0].frame)
		}
		each(b)
	})
	return b
}

func TestALateLinkIsNoRebootAndBringsNoOldNews(t *testing.T) {
	for _, boot := range []time.Duration{0, time.Minute} {
		for _, cut := range []time.Duration{4 * time.Second, time.Hour} {
			var attitude, motion time.Duration
			b := twoLinks(t, boot, cut, func(b *bench) {
				for _, a := range b.Attitudes() {
					if a.Boot <= attitude {
						t.Fatalf("the attitude went back from %v to %v", attitude, a.Boot)
					}
					attitude = a.Boot
				}
				s := b.State()
				if s.Motion.Boot < motion || b.at > 5200*ms && b.at < cut && s.Guided {
					t.Fatalf("at %v, after a position of %v: %+v", b.at, motion, s)
				}
				motion = s.Motion.Boot
			})
			if told := b.told("restarted"); len(told) != 0 || attitude < boot+6*time.Second {
				t.Errorf("from %v, cut at %v: attitudes to %v, %q", boot, cut, attitude, told)
			}
		}
	}
}

func TestABurstOfOldAttitudesIsNoReboot(t *testing.T) {
	b := flying(t, PX4)
	b.run(time.Second, func() {
		b.say(attitudeAt(time.Minute+b.at, 0))
		for i := range 20 {
			b.say(attitudeAt(time.Second+b.at+time.Duration(i)*10*ms, 0))
		}
	})
	b.run(2*time.Second, func() {})
	for i := range 20 {
		b.say(attitudeAt(58*time.Second+time.Duration(i)*10*ms, 0))
	}
	if told := b.told("restarted"); len(told) != 0 {
		t.Errorf("told %q", told)
	}
}

func TestARebootSoonAfterTheLastIsFound(t *testing.T) {
	b := newBench(t, Options{})
	b.say(heartbeatOf(PX4, px4Posctl), attitudeAt(9*time.Second, 0))
	b.run(6*time.Second, func() {})
	b.run(time.Second, func() { b.say(attitudeAt(b.at-time.Second, 0)) })
	if told := b.told("restarted"); len(told) != 1 {
		t.Errorf("told %q", told)
	}
}
