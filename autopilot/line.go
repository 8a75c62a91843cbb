package autopilot

import (
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/wire"
)

const (
	// choreBacklog is the longest that a chore may find the line busy for, and so delay the next setpoint by.
	choreBacklog = 10 * time.Millisecond
	// choreEvery lets one chore through even if the caller overruns the budget.
	choreEvery = 200 * time.Millisecond
	// creditSpan is how much of the budget may be saved up, or owed.
	creditSpan = 50 * time.Millisecond
	// Round trips of over congestedTrip, congestedReplies in succession and over congestedFor, show a standing queue.
	// A stall of either computer does not: its late replies come all at once.
	congestedTrip, congestedReplies, congestedFor = 100 * time.Millisecond, 5, time.Second
)

// Traffic counts what has crossed the link since the Session began.
type Traffic struct {
	SentBytes, ReceivedBytes int
	// Frames counts the autopilot's frames, and Lost those that their sequence numbers show to be missing.
	Frames, Lost int
	// Probes counts the TIMESYNC requests sent, and Answered their replies.
	Probes, Answered int
	// RoundTrip is the median of the latest replies' times.
	RoundTrip time.Duration
}

// Traffic returns the counts so far.
func (s *Session) Traffic() Traffic {
	traffic, trips := s.line.traffic, s.line.trips
	if n := min(traffic.Answered, len(trips)); n > 0 {
		slices.Sort(trips[:n])
		traffic.RoundTrip = trips[n/2]
	}
	return traffic
}

// line models the queue toward the autopilot, and counts both directions.
type line struct {
	// busyUntil is when the last byte written will have left.
	busyUntil time.Duration
	// credit is the budget that was unspent at creditAt, in bytes.
	credit   float64
	creditAt time.Duration
	chore    stamp

	traffic  Traffic
	sequence uint8
	trips    [21]time.Duration
	// slow counts the slow replies in succession, from slowSince.
	slow      int
	slowSince time.Duration
	congested bool
}

// credit returns the unspent budget, in bytes.
func (s *Session) credit() float64 {
	l, rate := &s.line, s.plan().Uplink
	l.credit = min(l.credit+rate*(s.now-l.creditAt).Seconds(), rate*creditSpan.Seconds())
	l.creditAt = s.now
	return l.credit
}

// spend accounts for a frame that has been written.
func (s *Session) spend(bytes int) {
	l, p := &s.line, s.plan()
	l.traffic.SentBytes += bytes
	l.credit = max(s.credit()-float64(bytes), -p.Uplink*creditSpan.Seconds()-wire.MaxFrame)
	if p.Capacity > 0 {
		// The port drops what would wait for longer than serialStale.
		l.busyUntil = s.now + min(s.backlog(), serialStale) + seconds(float64(bytes)/p.Capacity)
	}
}

// backlog is how long a frame that is written now would wait.
func (s *Session) backlog() time.Duration { return max(s.line.busyUntil-s.now, 0) }

// choreTurn reports whether a frame that can wait may be written now. The caller then writes one.
func (s *Session) choreTurn() bool {
	spare := s.plan().Capacity == 0 || s.credit() > 0 && s.backlog() <= choreBacklog
	if !spare && s.line.chore.within(s.now, choreEvery) {
		return false
	}
	s.line.chore = stampAt(s.now)
	return true
}

// countFrame takes each of the autopilot's frames.
func (l *line) countFrame(sequence uint8) {
	// A step back is a reordered datagram, or a restart.
	if missing := sequence - l.sequence - 1; l.traffic.Frames > 0 && missing < 128 {
		l.traffic.Lost += int(missing)
	}
	l.traffic.Frames, l.sequence = l.traffic.Frames+1, sequence
}

// timeTrip takes a round trip, and lowers the rates for good if the link proves slower than its endpoint says,
// as behind a router or a radio.
func (s *Session) timeTrip(now, trip time.Duration) {
	l := &s.line
	l.trips[l.traffic.Answered%len(l.trips)] = trip
	l.traffic.Answered++
	if trip <= congestedTrip {
		l.slow = 0
		return
	}
	if l.slow++; l.slow == 1 {
		l.slowSince = now
	}
	capacity := s.plan().Capacity
	if l.slow >= congestedReplies && now-l.slowSince >= congestedFor && (capacity == 0 || capacity > congestedCapacity) {
		l.congested = true
		s.warn("a round trip on the link takes %d ms, so its rates are lowered to those for %d baud",
			trip.Milliseconds(), defaultBaud)
	}
}

// FillUplink fills what is left of the uplink's budget with frames that the autopilot ignores, so that
// [Session.Traffic] shows how the link bears a flight. Call it after each [Session.Tick], and never in flight.
func (s *Session) FillUplink(now time.Duration) error {
	// Types of V2_EXTENSION above 32767 are for local use.
	const padding, overhead = 0xFFFF, 17
	s.advance(now)
	size := setpointBytes
	if s.plan().demand.aiding {
		size = odometryBytes
	}
	for s.firmware != "" && s.writeErr == nil && s.credit() > 0 {
		m := &common.MessageV2Extension{
			TargetSystem: s.finder.target.system, TargetComponent: s.finder.target.component, MessageType: padding,
		}
		// MAVLink 2 leaves trailing zeros out.
		m.Payload[size-overhead-1] = 1
		s.write(now, m)
	}
	return s.takeError()
}
