package autopilot

import (
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/bootclock"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/base/wire"
)

// The messages of MAVLink's gimbal protocol v2 that a Session reads.
const idGimbalInformation, idGimbalStatus, idGimbalAttitude = 280, 281, 285

// The flows of a gimbal: its attitude and its manager's status from the vehicle, and its aim to it.
var (
	gimbalFlow       = flow{61, 10, 50}
	gimbalStatusFlow = flow{25, 1, 2}
	gimbalAimFlow    = flow{47, 2, 5}
)

// GimbalAttitude is one report of where a gimbal's head points.
type GimbalAttitude struct {
	// Boot is when the report was made, on the autopilot's clock. What it shows is older, by the gimbal's latency.
	Boot time.Duration
	// HeadToLevel turns the head's forward-right-down vectors into those of a level frame, whose
	// first axis points along the vehicle's heading, or north if FromNorth is set.
	HeadToLevel r3.Rotation
	FromNorth   bool
}

// Gimbal is the news of the vehicle's first gimbal.
type Gimbal struct {
	// Attitudes are the reports that arrived since the last call, in order of time.
	Attitudes []GimbalAttitude
	// Control says who points it, and Least and Most bound the aims that its manager takes, unless it has none.
	Control     GimbalControl
	Least, Most GimbalAim
}

// gimbalReports follows GIMBAL_DEVICE_ATTITUDE_STATUS. A MAVLink gimbal sends its own, on its own clock. ArduPilot
// also sends a copy of the last that it has of any gimbal, with a fresh stamp, and always as from the heading.
type gimbalReports struct {
	waiting []GimbalAttitude
	// source is the component that is listened to, heard when it last spoke, and last its report that last differed.
	source  uint8
	heard   stamp
	last    GimbalAttitude
	turning bool
	// ahead is the autopilot's clock less the source's, by the quickest of its reports, and stamp the last one's.
	ahead, stamp time.Duration
	// count reports have come since the window began, and lean windows in a row have had too few.
	count, lean int
	window      timer
}

// Gimbal returns the gimbal's news. From the first call on, the Session asks for its attitude, and has room for it.
func (s *Session) Gimbal() Gimbal {
	s.usesGimbal = true
	m := &s.gimbalManager
	news := Gimbal{Attitudes: s.gimbal.waiting, Control: m.control, Least: m.least, Most: m.most}
	s.gimbal.waiting = nil
	return news
}

func (s *Session) ofGimbal(id uint32) bool {
	return s.usesGimbal && (id == idGimbalAttitude || id == idGimbalStatus || id == idGimbalInformation)
}

// hearGimbal takes the frames of the protocol, which may come from any component of the vehicle.
func (s *Session) hearGimbal(now time.Duration, f wire.Frame) {
	if !s.usesGimbal || s.firmware == "" || f.System != s.finder.target.system {
		return
	}
	if f.ID == idGimbalAttitude {
		if m, ok := f.Message().(*common.MessageGimbalDeviceAttitudeStatus); ok {
			s.takeGimbalAttitude(now, f.Component, m)
		}
	} else if f.Component == s.finder.target.component {
		s.hearManager(f)
	}
}

func (s *Session) takeGimbalAttitude(now time.Duration, from uint8, m *common.MessageGimbalDeviceAttitudeStatus) {
	// Soon after a step of more than rest, in radians, a copy that has not changed is only stale.
	const repeats, rest = 250 * time.Millisecond, 0.01
	g, clock, autopilot := &s.gimbal, s.sync.filter.clock, s.finder.target.component
	report, sound := readGimbalAttitude(m)
	if !sound || !clock.Synced || from == autopilot && m.GimbalDeviceId > 1 {
		return
	}
	if from != g.source && g.source != autopilot && g.heard.within(now, rateWindow) {
		return
	}
	if from != autopilot {
		report.Boot = g.date(report.Boot, clock.BootAt(now), from != g.source)
	}
	g.source, g.heard = from, stampAt(now)
	g.count++
	s.judgeGimbalHealth(m.FailureFlags)
	if report.HeadToLevel != g.last.HeadToLevel {
		g.last, g.turning = report, geom.Between(report.HeadToLevel, g.last.HeadToLevel) > rest
	} else if from == autopilot && g.turning && (report.Boot-g.last.Boot).Abs() < repeats {
		return
	}
	g.waiting = append(g.waiting[max(0, len(g.waiting)-maxAttitudes+1):], report)
}

// readGimbalAttitude minds the three ways in which the protocol names the frame of the yaw.
func readGimbalAttitude(m *common.MessageGimbalDeviceAttitudeStatus) (report GimbalAttitude, sound bool) {
	q := quat.Number{Real: float64(m.Q[0]), Imag: float64(m.Q[1]), Jmag: float64(m.Q[2]), Kmag: float64(m.Q[3])}
	norm := quat.Abs(q)
	report = GimbalAttitude{Boot: milliseconds(m.TimeBootMs), HeadToLevel: r3.Rotation(quat.Scale(1/norm, q))}
	switch heading := float64(m.DeltaYaw); {
	case m.Flags&common.GIMBAL_DEVICE_FLAGS_YAW_IN_VEHICLE_FRAME != 0:
	case m.Flags&common.GIMBAL_DEVICE_FLAGS_YAW_IN_EARTH_FRAME == 0:
		report.FromNorth = m.Flags&common.GIMBAL_DEVICE_FLAGS_YAW_LOCK != 0
	case geom.Finite(heading) && heading != 0: // zero is also what a sender that lacks the field gives
		// The gimbal's north may not be the autopilot's.
		report.HeadToLevel = geom.Compose(r3.NewRotation(-heading, r3.Vec{Z: 1}), report.HeadToLevel)
	default:
		report.FromNorth = true
	}
	return report, math.Abs(norm-1) < 0.1
}

// date moves a stamp of the gimbal's own clock to the autopilot's, given when its report came. The link's least delay
// is left to count as the gimbal's latency.
func (g *gimbalReports) date(stamp, came time.Duration, anew bool) time.Duration {
	// The estimate creeps upward by one part in this many, which is faster than two crystals drift apart.
	const creep = 1000
	elapsed, ahead := stamp-g.stamp, came-stamp
	if anew || elapsed == 0 || (ahead-g.ahead).Abs() > bootclock.Leap {
		g.ahead = ahead
	}
	g.ahead, g.stamp = min(ahead, g.ahead+max(elapsed, 0)/creep), stamp
	return stamp + g.ahead
}

func (s *Session) judgeGimbalHealth(flags common.GIMBAL_DEVICE_ERROR_FLAGS) {
	const harmless = common.GIMBAL_DEVICE_ERROR_FLAGS_AT_ROLL_LIMIT | common.GIMBAL_DEVICE_ERROR_FLAGS_AT_PITCH_LIMIT |
		common.GIMBAL_DEVICE_ERROR_FLAGS_AT_YAW_LIMIT | common.GIMBAL_DEVICE_ERROR_FLAGS_NO_MANAGER
	if faults := flags &^ harmless; faults != 0 {
		s.warnOnce("gimbal", "the gimbal reports a fault (%v); see its maker's manual", faults)
	}
}

// askGimbal asks for the attitude while it comes at under half its rate, and for the manager until it has answered.
func (s *Session) askGimbal(now time.Duration) {
	g := &s.gimbal
	if !s.usesGimbal || !g.window.ready(now) || !s.choreTurn() {
		return
	}
	g.window.due(now, rateWindow)
	hz := s.plan().gimbal
	if g.lean++; float64(g.count) >= hz/2 {
		g.lean = 0
	}
	if g.count = 0; g.lean > 0 && (g.lean <= eagerAsks || g.lean%slowAsks == 0) {
		to := s.finder.target
		if g.heard.within(now, rateWindow) {
			to.component = g.source
		}
		s.askInterval(now, to, idGimbalAttitude, hz)
	}
	s.askManager(now)
}

func (s *Session) askInterval(now time.Duration, to address, id uint32, hz float64) {
	s.write(now, &common.MessageCommandLong{
		TargetSystem: to.system, TargetComponent: to.component,
		Command: common.MAV_CMD_SET_MESSAGE_INTERVAL, Param1: float32(id), Param2: float32(1e6 / hz),
	})
}
