package autopilot

import (
	"fmt"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/base/wire"
)

// GimbalAim is where a gimbal is to point, in radians: up from the horizon, and right of the vehicle's heading.
type GimbalAim struct{ Pitch, Yaw float64 }

// GimbalControl says who points a gimbal. The zero value is for one that no manager has offered.
type GimbalControl string

// The controls.
const (
	GimbalOffered GimbalControl = "offered" // the Session may take it
	GimbalOurs    GimbalControl = "ours"
	// GimbalWithheld lasts from the manager's refusal, or another's taking the gimbal, until the wish is dropped.
	GimbalWithheld GimbalControl = "withheld"
)

// gimbalManager is the conversation with the autopilot's gimbal manager.
type gimbalManager struct {
	control     GimbalControl
	least, most GimbalAim
	// asks counts the requests for its information, and heard is when its status last came.
	asks  int
	heard stamp
	// wished is true while the caller has an aim. claims and releases count the commands sent for this wish,
	// and still owed after it; confirmed is true once a status has named the Session, and accepted is
	// when the manager agreed to the claim.
	wished, confirmed bool
	claims, releases  int
	accepted          stamp
	retry             timer
	aim               GimbalAim
	aimed             stamp
}

// PointGimbal states where the gimbal should point; call it in every step. With the first aim, the Session takes the
// gimbal, and with nil it gives it back. It does not fight: once another has taken the gimbal, aims have no effect
// until there has been a nil. It sends nothing in a read-only Session.
func (s *Session) PointGimbal(now time.Duration, aim *GimbalAim) error {
	s.advance(now)
	m := &s.gimbalManager
	switch {
	case aim != nil && !fitsFloat32(aim.Pitch, aim.Yaw):
		return fmt.Errorf("refused to point the gimbal at %+v: it is not finite", *aim)
	case m.control == "" || s.options.ReadOnly:
	case aim == nil:
		s.releaseGimbal(now)
	case m.control == GimbalOffered:
		s.claimGimbal(now)
	case m.control == GimbalOurs:
		s.aimGimbal(now, *aim)
	}
	return s.takeError()
}

func (s *Session) claimGimbal(now time.Duration) {
	m := &s.gimbalManager
	if !m.wished {
		m.wished, m.confirmed, m.claims, m.retry = true, false, 0, timer{}
		m.accepted, m.aimed = stamp{}, stamp{}
	}
	switch {
	case !m.retry.due(now, retryEvery):
	case m.claims == maxTries:
		m.control = GimbalWithheld
		s.warn("the gimbal manager does not answer, so the gimbal is not pointed")
	default:
		// The ids are spelled out, since PX4 reads "the sender", −2, as itself.
		m.claims++
		s.configureGimbal(now, float32(s.encoder.System), ourComponent)
	}
}

// releaseGimbal repeats its command a few times, since nothing else would undo its loss.
func (s *Session) releaseGimbal(now time.Duration) {
	const ifOurs, repeats = -3, 3
	m := &s.gimbalManager
	if m.wished && m.control != GimbalWithheld {
		m.releases, m.retry = repeats, timer{}
	}
	m.wished, m.control = false, GimbalOffered
	if m.releases > 0 && m.retry.due(now, retryEvery) {
		m.releases--
		s.configureGimbal(now, ifOurs, ifOurs)
	}
}

func (s *Session) configureGimbal(now time.Duration, system, component float32) {
	const unchanged = -1
	s.command(now, common.MessageCommandLong{
		Command: common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE,
		Param1:  system, Param2: component, Param3: unchanged, Param4: unchanged,
	})
}

// aimGimbal sends a quaternion, since PX4 does not read GIMBAL_MANAGER_SET_PITCHYAW.
func (s *Session) aimGimbal(now time.Duration, aim GimbalAim) {
	m, hz := &s.gimbalManager, gimbalAimFlow.least
	if aim != m.aim {
		hz = gimbalAimFlow.most
	}
	if m.aimed.within(now, seconds(1/hz)) {
		return
	}
	m.aim, m.aimed = aim, stampAt(now)
	// ArduPilot drops a message that has both an attitude and rates.
	q, none := fromEuler(r3.Vec{Y: aim.Pitch, Z: aim.Yaw}), float32(math.NaN())
	s.write(now, &common.MessageGimbalManagerSetAttitude{
		TargetSystem: s.finder.target.system, TargetComponent: s.finder.target.component,
		Flags: common.GIMBAL_MANAGER_FLAGS_ROLL_LOCK | common.GIMBAL_MANAGER_FLAGS_PITCH_LOCK |
			common.GIMBAL_MANAGER_FLAGS_YAW_IN_VEHICLE_FRAME,
		Q:                [4]float32{float32(q.Real), float32(q.Imag), float32(q.Jmag), float32(q.Kmag)},
		AngularVelocityX: none, AngularVelocityY: none, AngularVelocityZ: none,
	})
}

// askManager goes on asking, slowly, since a gimbal may take a minute to start, and its limits come with it.
func (s *Session) askManager(now time.Duration) {
	m := &s.gimbalManager
	if m.asks++; m.asks > eagerAsks && m.asks%slowAsks != 0 {
		return
	}
	if !m.wished {
		s.askMessage(now, idGimbalInformation)
	}
	if m.control != "" && !m.heard.within(now, 2*rateWindow) {
		s.askInterval(now, s.finder.target, idGimbalStatus, gimbalStatusFlow.most)
	}
}

func (s *Session) hearManager(f wire.Frame) {
	if !s.ofGimbal(f.ID) && f.ID != idCommandAck {
		return
	}
	// ArduPilot numbers its own gimbals from 1 to 6; PX4 gives a MAVLink gimbal's component.
	first := func(id uint8) bool { return id <= 1 || id > 6 }
	g := &s.gimbalManager
	switch m := f.Message().(type) {
	case *common.MessageGimbalManagerInformation:
		if first(m.GimbalDeviceId) {
			g.offer(m)
		}
	case *common.MessageGimbalManagerStatus:
		if first(m.GimbalDeviceId) {
			s.followHolder(address{m.PrimaryControlSysid, m.PrimaryControlCompid})
		}
	case *common.MessageCommandAck:
		if m.Command == common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE && s.forUs(m.TargetSystem, m.TargetComponent) {
			s.claimAcknowledged(m.Result)
		}
	}
}

// offer takes the limits. An axis that the gimbal lacks stays at zero, and a gimbal with neither is not offered.
func (g *gimbalManager) offer(m *common.MessageGimbalManagerInformation) {
	span := func(axis common.GIMBAL_MANAGER_CAP_FLAGS, least, most float32, widest float64) (float64, float64) {
		switch {
		case m.CapFlags&axis == 0:
			return 0, 0
		case !(least < most):
			return -widest, widest
		}
		return geom.Clamp(float64(least), -widest, widest), geom.Clamp(float64(most), -widest, widest)
	}
	const pitch, yaw = common.GIMBAL_MANAGER_CAP_FLAGS_HAS_PITCH_AXIS, common.GIMBAL_MANAGER_CAP_FLAGS_HAS_YAW_AXIS
	g.least.Pitch, g.most.Pitch = span(pitch, m.PitchMin, m.PitchMax, math.Pi/2)
	g.least.Yaw, g.most.Yaw = span(yaw, m.YawMin, m.YawMax, math.Pi)
	if g.control == "" && g.least != g.most {
		g.control = GimbalOffered
	}
}

func (s *Session) claimAcknowledged(result common.MAV_RESULT) {
	switch g := &s.gimbalManager; {
	case !g.wished || g.control != GimbalOffered:
	case result == common.MAV_RESULT_ACCEPTED:
		g.control, g.accepted = GimbalOurs, stampAt(s.now)
	case result != common.MAV_RESULT_TEMPORARILY_REJECTED && result != common.MAV_RESULT_IN_PROGRESS:
		g.control = GimbalWithheld
		s.warn("the gimbal manager refuses control (%v), so the gimbal is not pointed", result)
	}
}

// followHolder reads who has primary control. A status from before the claim may still be on its way, so
// another's name counts only once the Session's own has been seen, or a whole period after the claim.
func (s *Session) followHolder(holder address) {
	g := &s.gimbalManager
	g.heard = stampAt(s.now)
	switch ours := holder == (address{s.encoder.System, ourComponent}); {
	case !g.wished && !ours:
		g.releases = 0
	case !g.wished || g.control == GimbalWithheld:
	case ours:
		g.control, g.confirmed = GimbalOurs, true
	case g.confirmed, holder != address{} && g.accepted.olderThan(s.now, rateWindow):
		g.control = GimbalWithheld
		s.warn("the gimbal was taken by system %d, component %d, and is left to it", holder.system, holder.component)
	}
}
