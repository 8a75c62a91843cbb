package autopilot

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/bootclock"
)

const (
	// syncEvery is the period of requests on a fast link.
	syncEvery = 100 * time.Millisecond
	// syncPatience without a reply makes the attitudes' own timestamps stand in.
	syncPatience = 2 * time.Second
)

// syncRequest awaits its reply.
type syncRequest struct {
	// token is the host time of its sending, plus one so as never to be zero.
	token int64
	// floor is what the autopilot's clock read at least by then, as its attitudes have shown.
	floor time.Duration
}

// timesync measures the autopilot's clock.
type timesync struct {
	filter  clockFilter
	ask     timer
	pending [32]syncRequest
	asked   int
	// answered is the latest reply's arrival, or else the first request's departure.
	answered  stamp
	lastBoot  time.Duration
	roundTrip time.Duration
	// quickest is the attitude with the least delay since the last request.
	quickest struct {
		arrival stamp
		boot    time.Duration
	}
}

func (s *Session) askTime(now time.Duration) {
	t := &s.sync
	// A request that waits behind other frames makes the clock look late, so it waits for an idle line if it can.
	if s.backlog() > 0 && now < t.ask.next+syncEvery || !t.ask.due(now, seconds(1/s.plan().sync)) {
		return
	}
	if !t.answered.ever {
		t.answered = stampAt(now)
	}
	if q := t.quickest; q.arrival.ever && t.answered.olderThan(now, syncPatience) {
		if t.roundTrip == 0 {
			s.warnOnce("timesync", "the autopilot does not answer TIMESYNC, so the link's delay is unknown; add it to camera.delay")
		}
		t.filter.add(q.arrival.at-t.roundTrip/2, q.boot, 10*time.Millisecond)
	}
	request := syncRequest{token: int64(now) + 1}
	if q := t.quickest; q.arrival.ever {
		request.floor = q.boot + time.Duration(float64(now-q.arrival.at)*t.filter.clock.Rate)
	}
	t.quickest.arrival = stamp{}
	t.pending[t.asked%len(t.pending)] = request
	t.asked++
	s.line.traffic.Probes++
	s.write(now, &common.MessageTimesync{
		Ts1: request.token, TargetSystem: s.finder.target.system, TargetComponent: s.finder.target.component,
	})
}

func (t *timesync) overhear(now, boot time.Duration) {
	if q := &t.quickest; !q.arrival.ever || now-boot < q.arrival.at-q.boot {
		q.arrival, q.boot = stampAt(now), boot
	}
}

func (s *Session) receiveTimesync(now time.Duration, m *common.MessageTimesync) {
	// PX4 leaves stray bytes in the target fields, so only the token tells whose reply it is.
	if s.firmware != PX4 && !s.forUs(m.TargetSystem, m.TargetComponent) {
		return
	}
	if m.Tc1 == 0 {
		s.answerTime(now, m)
		return
	}
	// The longest uptime that the 32-bit timestamps of other messages can tell.
	const maxBoot = int64(time.Millisecond) << 32
	request, ours := s.sync.claim(m.Ts1)
	if m.Tc1 < 0 || m.Tc1 > maxBoot || !ours {
		return
	}
	boot, trip := time.Duration(m.Tc1), max(now-time.Duration(m.Ts1-1), 0)
	if s.sync.lastBoot-boot > bootclock.Leap {
		s.restart()
	}
	// ArduPilot dates a request back by the time that the bytes behind it would take
	// at the port's baud rate, even on a network, where they took none.
	if early := request.floor - boot; s.firmware == ArduPilot && early > 0 && early < syncEvery {
		boot = request.floor
	}
	t := &s.sync
	t.filter.add(now-trip/2, boot, trip/2)
	if t.roundTrip == 0 {
		t.roundTrip = trip
	}
	t.roundTrip += (trip - t.roundTrip) / 8
	t.answered, t.lastBoot = stampAt(now), boot
	s.timeTrip(now, trip)
}

// claim finds the request of ours that a reply is the first to answer. Neither firmware says whom it answers.
func (t *timesync) claim(token int64) (syncRequest, bool) {
	for i, request := range t.pending {
		if request.token == token && token != 0 {
			t.pending[i] = syncRequest{}
			return request, true
		}
	}
	return syncRequest{}, false
}

func (s *Session) bootMS(now time.Duration) uint32 {
	return uint32(max(s.sync.filter.clock.BootAt(now), 0).Milliseconds())
}
