package autopilot

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// answer replies to the latest TIMESYNC request, if there is a new one, after the given delays each way.
func (b *bench) answer(bootAt func(host time.Duration) time.Duration, out, back time.Duration) {
	for _, m := range sentOf[*common.MessageTimesync](b) {
		read := time.Duration(m.Ts1-1) + out
		reply := &common.MessageTimesync{Tc1: int64(bootAt(read).Truncate(4 * ms)), Ts1: m.Ts1}
		if b.firmware == PX4 {
			reply.TargetSystem, reply.TargetComponent = 0x7F, 0x33 // whatever was on its stack
		}
		b.Receive(read+back, b.peer.Append(nil, reply))
	}
	b.sent = nil
}

func TestTheClockFollowsOffsetAndRate(t *testing.T) {
	steady := func(rate float64) func(time.Duration) time.Duration {
		return func(host time.Duration) time.Duration { return time.Hour + time.Duration(rate*float64(host)) }
	}
	for name, c := range map[string]struct {
		bootAt func(time.Duration) time.Duration
		// jitter is the longest wait of a reply in a queue, and within the error allowed on the autopilot's clock.
		jitter, within time.Duration
	}{
		"a crystal":                {steady(1.00005), ms, 4 * ms},
		"a crystal on a busy link": {steady(1.00005), 40 * ms, 7 * ms},
		"a slow simulator":         {steady(0.94), ms, 4 * ms},
		"a fast simulator":         {steady(4), ms, 8 * ms},
		"a simulator that stalled": {func(host time.Duration) time.Duration {
			return time.Hour + host - min(max(host-2*time.Second, 0), 300*ms)
		}, ms, 6 * ms},
	} {
		b, random := flying(t, PX4), rand.New(rand.NewPCG(1, 2))
		var worst time.Duration
		b.run(20*time.Second, func() {
			b.answer(c.bootAt, ms, ms+time.Duration(random.Int64N(int64(c.jitter))))
			if b.at > 6*time.Second {
				worst = max(worst, (b.State().Clock.BootAt(b.at) - c.bootAt(b.at)).Abs())
			}
		})
		if worst > c.within || len(b.told("TIMESYNC")) > 0 {
			t.Errorf("%s: wrong by %v, want at most %v", name, worst, c.within)
		}
	}
}

func TestRepliesToOthersRequestsAreIgnored(t *testing.T) {
	b := flying(t, ArduPilot)
	b.run(20*ms, nil)
	token := lastOf[*common.MessageTimesync](b).Ts1
	b.say(&common.MessageTimesync{Tc1: 5e9, Ts1: token + 77}, &common.MessageTimesync{Tc1: 5e9},
		&common.MessageTimesync{Tc1: 5e9, Ts1: token, TargetSystem: 255, TargetComponent: 190})
	b.sayAs(2, 1, &common.MessageTimesync{Tc1: 5e9, Ts1: token})
	if b.State().Clock.Synced {
		t.Fatal("synchronised to somebody else's reply")
	}
	b.say(&common.MessageTimesync{Tc1: 60e9, Ts1: token}, &common.MessageTimesync{Tc1: 70e9, Ts1: token})
	if c := b.State().Clock; !c.Synced || c.Boot != time.Minute {
		t.Errorf("clock %+v, want our first reply alone", c)
	}
}

func TestAttitudeStampsStandInForTimesync(t *testing.T) {
	b := flying(t, PX4)
	b.run(4*time.Second, func() { b.say(attitudeAt(time.Minute+b.at, 0)) })
	c := b.State().Clock
	if !c.Synced || (c.BootAt(b.at)-time.Minute-b.at).Abs() > 2*ms || len(b.told("TIMESYNC")) != 1 {
		t.Errorf("clock %+v at %v, or no warning", c, b.at)
	}
}

func TestTheAutopilotsOwnRequestIsAnsweredOnItsClockOnceThereIsOdometry(t *testing.T) {
	b := flying(t, PX4)
	b.run(time.Second, func() { b.answer(func(host time.Duration) time.Duration { return time.Minute + host }, 0, 0) })
	b.sent = nil
	if b.say(&common.MessageTimesync{Ts1: 41}); len(b.sent) != 0 {
		t.Error("replied with no odometry to date")
	}
	b.must(b.SendOdometry(b.at, facingEast))
	b.say(&common.MessageTimesync{Ts1: 42})
	m := lastOf[*common.MessageTimesync](b)
	if m.Ts1 != 42 || (time.Duration(m.Tc1)-61*time.Second).Abs() > 4*ms {
		t.Errorf("replied %+v", m)
	}
}

func TestARebootStartsAfresh(t *testing.T) {
	for _, by := range []string{"attitude", "timesync"} {
		b := flying(t, ArduPilot)
		boot := time.Minute
		live := func() {
			b.say(heartbeatOf(ArduPilot, apLoiter))
			if by == "attitude" {
				b.say(attitudeAt(boot+b.at, 0))
			}
			b.answer(func(host time.Duration) time.Duration { return boot + host }, 0, 0)
		}
		b.run(time.Second, live)
		b.say(&common.MessageParamValue{ParamId: "GUID_TIMEOUT", ParamValue: 0.5}, attitudeAt(time.Second, 0))
		if b.State().SetpointTimeout != 500*ms || len(b.told("restarted")) != 0 {
			t.Fatalf("%s: one stale datagram was taken for a reboot", by)
		}
		b.wish(20*ms, ModeGuided)

		boot = 0
		b.run(time.Second, live)
		b.wish(time.Second, ModeGuided)
		s := b.State()
		if len(b.told("restarted")) != 1 || s.SetpointTimeout != 0 || (s.Clock.BootAt(b.at)-b.at).Abs() > 10*ms {
			t.Errorf("%s: after the reboot, %+v at %v", by, s, b.at)
		}
		if len(b.commands(setMode)) != 0 {
			t.Errorf("%s: a request outlived the reboot", by)
		}
	}
}

func TestAReplyThatArduPilotDatedBackIsCorrected(t *testing.T) {
	b := flying(t, ArduPilot)
	var worst time.Duration
	b.run(5*time.Second, func() {
		backdated := b.at / (300 * ms) % 2 * 20 * ms
		b.answer(func(host time.Duration) time.Duration { return time.Minute + host - backdated }, 0, 0)
		b.say(attitudeAt(time.Minute+b.at, 0))
		if c := b.State().Clock; c.Synced {
			worst = max(worst, (c.BootAt(b.at) - time.Minute - b.at).Abs())
		}
	})
	if worst > 2*ms {
		t.Errorf("the clock was wrong by %v", worst)
	}
}
