package autopilot

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/internal/base/bootclock"
)

const (
	// A reboot takes this many attitudes in a row from a clock that may have restarted,
	// and oldClockSilence without one from the old clock.
	rebootAttitudes = 3
	oldClockSilence = 300 * time.Millisecond
)

// order keeps out the messages that a radio's buffer or a second link delivers late.
type order struct {
	links bootclock.Links
	// fallen counts the successive attitudes from a clock that may have restarted.
	fallen int
	// late is the time of the last late attitude. heard is when it was last known to be a late link's.
	late  time.Duration
	heard stamp
}

// timely reports whether a message is news, and notices a reboot.
func (s *Session) timely(now time.Duration, sequence uint8, m message.Message) bool {
	t := &s.telemetry
	var late bool
	switch m := m.(type) {
	case *common.MessageAttitudeQuaternion:
		late = s.lateAttitude(now, milliseconds(m.TimeBootMs))
	case *common.MessageAttitude:
		late = s.lateAttitude(now, milliseconds(m.TimeBootMs))
	case *common.MessageLocalPositionNed:
		late = bootclock.Superseded(milliseconds(m.TimeBootMs), t.local.Boot, t.attitude.Boot)
	case *common.MessageGlobalPositionInt:
		late = bootclock.Superseded(milliseconds(m.TimeBootMs), t.global.Boot, t.attitude.Boot)
	case *common.MessageTimesync: // its token tells whether it is late
		return true
	default:
		return !s.order.links.Late(sequence)
	}
	s.order.links.Timed(sequence, late)
	return !late
}

func (s *Session) lateAttitude(now, boot time.Duration) bool {
	t, o := &s.telemetry, &s.order
	if boot >= t.attitude.Boot {
		if o.fallen > 0 {
			o.heard = stampAt(now) // the old clock goes on, so those were late
		}
		o.fallen = 0
		return false
	}
	silence := now - t.attitudeHeard.at
	follows := o.heard.within(now, bootclock.Leap) && boot > o.late && boot-o.late <= bootclock.Leap
	if o.late = boot; follows {
		o.heard = stampAt(now)
		return true
	}
	if !bootclock.MayHaveRestarted(t.attitude.Boot, boot, silence) {
		return true
	}
	if o.fallen++; o.fallen < rebootAttitudes || silence < oldClockSilence {
		return true
	}
	s.restart()
	return false
}
