package recordings

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/bootclock"
)

const (
	// maxArrivals bounds the messages that wait while a fall of the clock is unexplained.
	maxArrivals = 4096
	// steadyLate attitudes in a row make a late link, whose next ones need no proof.
	steadyLate = 3
)

// arrival is a message as the ground station received it.
type arrival struct {
	message  message.Message
	sequence uint8
	// received is the ground station's time, or zero.
	received time.Duration
}

// sorter drops the messages of a telemetry log that came late or twice. A clock that falls back behind it has
// restarted.
type sorter struct {
	pass func(message.Message)
	info *Info
	run  orderedRun
	// held begins with an attitude that fell back. behind are the attitudes among them.
	held   []arrival
	behind []autopilot.Attitude
}

func (s *sorter) add(a arrival) {
	_, attitude, ok := attitudeOf(a.message)
	switch r := &s.run; {
	case ok && s.held != nil:
		s.weigh(a, attitude)
	case ok && r.latest-attitude.Boot > bootclock.Leap && (r.lateCount < steadyLate || !r.followsLate(attitude.Boot)):
		s.held, s.behind = []arrival{a}, []autopilot.Attitude{attitude}
	case s.held != nil:
		s.held = append(s.held, a)
	default:
		s.admit(a)
	}
	if len(s.held) >= maxArrivals {
		s.settle()
	}
}

// weigh takes an attitude while others are held.
func (s *sorter) weigh(a arrival, attitude autopilot.Attitude) {
	latest, first, last := s.run.latest, s.behind[0].Boot, s.behind[len(s.behind)-1].Boot
	switch ahead := attitude.Boot - latest; {
	case ahead > 0 && ahead < bootclock.MaxDelay && latest-last > (latest-first)/2:
		s.release(false) // the old clock goes on, and the other is still far behind
	case ahead > 0 || last-attitude.Boot > bootclock.Leap:
		s.settle()
	default:
		s.held, s.behind = append(s.held, a), append(s.behind, attitude)
		return
	}
	s.add(a)
}

// settle decides on the held messages although the old clock has not been heard again.
func (s *sorter) settle() {
	if s.held != nil {
		r, silence := &s.run, time.Duration(0)
		if r.received > 0 {
			silence = max(s.held[0].received-r.received, 0)
		}
		s.release(bootclock.MayHaveRestarted(r.latest, s.behind[0].Boot, silence) || r.contradicts(s.behind))
	}
}

func (s *sorter) release(restarted bool) {
	held, behind := s.held, s.behind
	s.held, s.behind = nil, nil
	_, repeated := s.run.find(behind[0].Boot)
	if restarted {
		s.run = orderedRun{}
	} else if len(behind) == 1 && !repeated && s.run.latest > 2*behind[0].Boot {
		s.info.Implausible++ // a wild time, rather than a late one
		held = held[1:]
	}
	for _, a := range held {
		s.admit(a)
	}
}

// admit passes a message on, unless a newer one has been.
func (s *sorter) admit(a arrival) {
	r := &s.run
	var late bool
	switch m := a.message.(type) {
	case *common.MessageAttitude, *common.MessageAttitudeQuaternion:
		if _, attitude, ok := attitudeOf(m); ok {
			late = s.admitAttitude(attitude, a)
		}
	case *common.MessageLocalPositionNed:
		late = *m == r.local || r.superseded(a.sequence, m.TimeBootMs, r.local.TimeBootMs)
		if !late {
			r.local = *m
		}
	case *common.MessageGlobalPositionInt:
		late = *m == r.global || r.superseded(a.sequence, m.TimeBootMs, r.global.TimeBootMs)
		if !late {
			r.global = *m
		}
	default:
		late = r.links.Late(a.sequence)
	}
	if !late {
		s.pass(a.message)
	}
}

func (s *sorter) admitAttitude(attitude autopilot.Attitude, a arrival) (late bool) {
	r, boot := &s.run, attitude.Boot
	late = r.latest-boot >= twinGap
	r.links.Timed(a.sequence, late)
	if late {
		if _, repeated := r.find(boot); !repeated {
			s.info.OutOfOrder++
		}
		if !r.followsLate(boot) {
			r.lateCount = 0
		}
		r.lateBoot, r.lateCount = boot, r.lateCount+1
	} else if boot > r.latest {
		for len(r.recent) > 0 && boot-r.recent[0].Boot > bootclock.MaxDelay {
			r.recent = r.recent[1:]
		}
		r.recent, r.latest, r.received = append(r.recent, attitude), boot, a.received
	}
	return late
}

// attitudeOf returns a message's name and attitude, and whether that is a rotation. Any other message has no name.
func attitudeOf(m message.Message) (name string, a autopilot.Attitude, ok bool) {
	switch m := m.(type) {
	case *common.MessageAttitude:
		name, a.Boot = "ATTITUDE", milliseconds(m.TimeBootMs)
		a.BodyToNED = fromEuler(float64(m.Roll), float64(m.Pitch), float64(m.Yaw))
	case *common.MessageAttitudeQuaternion:
		name, a.Boot = "ATTITUDE_QUATERNION", milliseconds(m.TimeBootMs)
		a.BodyToNED = r3.Rotation{Real: float64(m.Q1), Imag: float64(m.Q2), Jmag: float64(m.Q3), Kmag: float64(m.Q4)}
	}
	return name, a, isRotation(quat.Number(a.BodyToNED))
}
