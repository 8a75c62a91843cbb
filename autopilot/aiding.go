package autopilot

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/ardupilotmega"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	odometryLife = 500 * time.Millisecond
	// gpsTrusted is how long GPS must have been back before it replaces working odometry.
	gpsTrusted   = 10 * time.Second
	secondSource = "EK3_SRC2_POSXY"
	// externalNavigation is the value of EK3_SRCn_POSXY that names the odometry.
	externalNavigation = 6
	setSourceSet       = common.MAV_CMD(ardupilotmega.MAV_CMD_SET_EKF_SOURCE_SET)
)

// sourceSet numbers one of ArduPilot's sets of estimator sources. Zero is unknown.
type sourceSet int

const (
	gpsSet      sourceSet = 1
	odometrySet sourceSet = 2
)

// aiding is what the autopilot needs, besides the odometry itself, to navigate by it.
type aiding struct {
	started, sent stamp
	alive         timer
	// syncRate is the rate of TIMESYNC last asked of PX4.
	syncRate float32

	hasOrigin   bool
	originTries int
	originTimer timer
	// shift leads from Motion's frame to the autopilot's, as it was when the odometry began or counted this reset.
	// It must not follow later steps, which may be the autopilot's own answer to the odometry.
	shift  r3.Vec
	resets uint8

	gpsSince stamp
	// source is the set that ArduPilot was last asked for, and untold is true until it has agreed.
	// At first it is unknown, since ArduPilot keeps whichever an earlier session left it.
	source, sourceBefore sourceSet
	untold               bool
	sourceTries          int
	sourceTimer          timer
}

func (a *aiding) noteOdometry(now time.Duration) {
	if !a.started.ever {
		a.started = stampAt(now)
	}
	a.sent = stampAt(now)
}

func (s *Session) tendAiding(now time.Duration) {
	announced := s.options.Aiding && !s.options.ReadOnly && s.firmware == ArduPilot
	if announced {
		s.showAlive(now)
	}
	switch started := s.aiding.started.ever; {
	case started && s.firmware == PX4:
		s.hurrySync(now)
	case started:
		s.giveOrigin(now)
		s.chooseSource(now)
	case announced:
		s.chooseSource(now)
	}
}

// EndOdometry says that the odometry has ended for good. An ArduPilot that navigates by it is put back on
// its first set of sources, or it would ignore a GPS that returns.
func (s *Session) EndOdometry(now time.Duration) error {
	s.advance(now)
	if a := &s.aiding; a.source == odometrySet {
		a.sent = stamp{}
		a.choose(gpsSet)
		// There may be no later step in which to try again.
		for range 3 {
			s.askSource(now)
		}
	}
	return s.takeError()
}

func (a *aiding) choose(set sourceSet) {
	if set != a.source {
		a.source, a.sourceBefore, a.untold, a.sourceTries, a.sourceTimer = set, a.source, true, 0, timer{}
	}
}

func (s *Session) askSource(now time.Duration) {
	s.command(now, common.MessageCommandLong{Command: setSourceSet, Param1: float32(s.aiding.source)})
}

// showAlive sends a disarmed vehicle odometry that is marked as failed, which its estimator leaves out.
func (s *Session) showAlive(now time.Duration) {
	const failed, unknownM = -1, 100
	a := &s.aiding
	if s.mode.name == "" || s.mode.armed || a.sent.within(now, 100*time.Millisecond) ||
		!a.alive.due(now, seconds(1/min(odometryFlow.least, s.plan().Odometry))) {
		return
	}
	unknown := covariance(vec(unknownM, unknownM, unknownM))
	s.write(now, &common.MessageOdometry{
		TimeUsec: uint64(s.bootMS(now)) * 1000, FrameId: common.MAV_FRAME_LOCAL_FRD, ChildFrameId: common.MAV_FRAME_BODY_FRD,
		Q: [4]float32{1}, PoseCovariance: unknown, VelocityCovariance: unknown,
		EstimatorType: common.MAV_ESTIMATOR_TYPE_VISION, Quality: failed,
	})
}

// hurrySync makes PX4 measure our clock faster for a while. It dates odometry by its arrival, not its
// timestamp, until it has had 500 replies, which at the usual rate takes most of a minute.
func (s *Session) hurrySync(now time.Duration) {
	if !s.plan().timestamps && s.aiding.syncRate == 0 {
		return
	}
	rate := float32(hurriedSyncHz)
	if s.aiding.started.olderThan(now, 12*time.Second) || !s.plan().timestamps {
		rate = 10
	}
	if rate != s.aiding.syncRate {
		s.aiding.syncRate = rate
		s.command(now, common.MessageCommandLong{
			Command: common.MAV_CMD_SET_MESSAGE_INTERVAL, Param1: idTimesync, Param2: 1e6 / rate,
		})
	}
}

// giveOrigin sets the origin without which ArduPilot has no position indoors. ArduPilot ignores it if it has one.
func (s *Session) giveOrigin(now time.Duration) {
	a := &s.aiding
	if a.hasOrigin || a.originTries == 2*maxTries || s.telemetry.gps.at(now).Good ||
		!a.originTimer.due(now, retryEvery) {
		return
	}
	s.askMessage(now, idGPSGlobalOrigin)
	// With this limit, ArduPilot holds the earth's field to what its tables give for the origin,
	// and a false origin then bends its attitude by tens of degrees.
	fieldLimit, known := s.Parameter("EK3_MAG_EF_LIM")
	// The first tries only ask, so that an origin from any other source comes first.
	if a.originTries++; a.originTries <= 3 {
		return
	}
	origin := s.telemetry.gps.lastFix
	if origin == [2]int32{} {
		if fieldLimit != 0 || !known {
			s.warnOnce("origin", "the autopilot has no origin, and a made-up one would upset its compass; "+
				"set the EKF origin from the ground station, or set EK3_MAG_EF_LIM to 0")
			return
		}
		origin = nowhere
		s.warnOnce("origin", "the autopilot has no origin, so it gets a made-up one; the map will be wrong")
	}
	s.write(now, &common.MessageSetGpsGlobalOrigin{TargetSystem: s.finder.target.system, Latitude: origin[0], Longitude: origin[1]})
}

// nowhere is the made-up origin, in 1e-7 degrees. ArduPilot looks up the compass's declination
// there, so it lies at sea where that is nearly zero.
var nowhere = [2]int32{450_000_000, -25_000_000}

func (s *Session) chooseSource(now time.Duration) {
	a := &s.aiding
	second, _ := s.Parameter(secondSource)
	if second != externalNavigation {
		return
	}
	good, sent := s.telemetry.gps.at(now).Good, a.sent.within(now, odometryLife)
	if !good {
		a.gpsSince = stamp{}
	} else if !a.gpsSince.ever {
		a.gpsSince = stampAt(now)
	}
	// A silent link says nothing about GPS.
	switch failed := !good && now-s.heard < odometryLife; {
	case failed && sent:
		a.choose(odometrySet)
	case good && (a.source != odometrySet || !sent || a.gpsSince.olderThan(now, gpsTrusted)):
		a.choose(gpsSet)
	}
	if !a.untold || !a.sourceTimer.due(now, retryEvery) {
		return
	}
	if a.sourceTries++; a.sourceTries == maxTries {
		s.warn("the autopilot does not change its estimator's sources; that needs ArduCopter 4.2 or later")
	}
	if a.sourceTries <= maxTries || a.sourceTries%maxTries == 0 {
		s.askSource(now)
	}
}

func (s *Session) sourceAcknowledged(m *common.MessageCommandAck) {
	a := &s.aiding
	if m.Command != setSourceSet || m.Result != common.MAV_RESULT_ACCEPTED || !a.untold {
		return
	}
	a.untold = false
	if a.source == odometrySet {
		s.warn("there is no GPS, so the autopilot now navigates by the beacons")
	} else if a.sourceBefore == odometrySet {
		s.notify(Notice{Source: "link", Text: "the autopilot navigates by GPS again"})
	}
}
