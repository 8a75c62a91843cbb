package autopilot

import (
	"fmt"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// angleVariance stands for the attitude, which is the autopilot's own and tells it nothing.
const angleVariance = 0.25

// SendOdometry feeds the autopilot's estimator; call it ten times a second or more. It refuses numbers
// that are not finite, and sends nothing in a read-only Session.
//
// PX4 blends the odometry with GPS by itself. ArduPilot uses one set of sources at a time: if its second set
// is the external one, the Session selects that while there is odometry and no GPS, and the first set
// again once GPS is back. An ArduPilot that has never had a position is also given an origin.
func (s *Session) SendOdometry(now time.Duration, o Odometry) error {
	s.advance(now)
	q := o.BodyToNED
	sound := vecFitsFloat32(o.PositionNED) &&
		fitsFloat32(r3.Norm2(o.VelocityNED), r3.Norm2(o.PositionSigma), r3.Norm2(o.VelocitySigma))
	if !sound || !(math.Abs(quat.Abs(quat.Number(q))-1) < 0.01) {
		return fmt.Errorf("refused to send the odometry %+v: it is not finite, or its rotation is not a unit quaternion", o)
	}
	if s.options.ReadOnly {
		return nil
	}
	if s.firmware == "" {
		return errNoAutopilot
	}
	if a := &s.aiding; !a.started.ever || o.Resets != a.resets {
		a.shift, a.resets = s.telemetry.track.shift, o.Resets
	}
	o.PositionNED = r3.Add(o.PositionNED, s.aiding.shift)
	v := geom.Inverse(q).Rotate(o.VelocityNED)
	m := &common.MessageOdometry{
		TimeUsec: uint64(max(o.Boot, 0).Microseconds()),
		FrameId:  common.MAV_FRAME_LOCAL_FRD, ChildFrameId: common.MAV_FRAME_BODY_FRD,
		X: float32(o.PositionNED.X), Y: float32(o.PositionNED.Y), Z: float32(o.PositionNED.Z),
		Q:  [4]float32{float32(q.Real), float32(q.Imag), float32(q.Jmag), float32(q.Kmag)},
		Vx: float32(v.X), Vy: float32(v.Y), Vz: float32(v.Z),
		PoseCovariance: covariance(o.PositionSigma), VelocityCovariance: covariance(o.VelocitySigma),
		ResetCounter: o.Resets, EstimatorType: common.MAV_ESTIMATOR_TYPE_VISION,
	}
	if s.firmware == PX4 {
		// PX4 takes this off the timestamp, or off the time of arrival while it cannot read timestamps.
		// Added here, it leaves a timestamp that is read unchanged.
		delayMS, _ := s.Parameter("EKF2_EV_DELAY")
		m.TimeUsec += uint64(1000 * geom.Clamp(delayMS, 0, 1000))
		m.FrameId, m.ChildFrameId = common.MAV_FRAME_LOCAL_NED, common.MAV_FRAME_LOCAL_NED
		m.Vx, m.Vy, m.Vz = float32(o.VelocityNED.X), float32(o.VelocityNED.Y), float32(o.VelocityNED.Z)
	}
	s.aiding.noteOdometry(now)
	s.write(now, m)
	return s.takeError()
}

// covariance is the upper triangle of a diagonal 6×6 matrix.
func covariance(sigma r3.Vec) (c [21]float32) {
	c[0], c[6], c[11] = float32(square(sigma.X)), float32(square(sigma.Y)), float32(square(sigma.Z))
	c[15], c[18], c[20] = angleVariance, angleVariance, angleVariance
	return c
}

// answerTime replies to the autopilot's own TIMESYNC, by which PX4 interprets the odometry's timestamps.
// Those are on its own clock already, so the reply is too. Without odometry it stays silent, since another
// program on the link, such as MAVROS, may be answering with a different clock.
func (s *Session) answerTime(now time.Duration, m *common.MessageTimesync) {
	boot := s.sync.filter.clock.BootAt(now)
	if !s.plan().timestamps {
		s.unread(idTimesync)
	} else if s.aiding.started.ever && s.sync.filter.clock.Synced && boot > 0 {
		s.write(s.now, &common.MessageTimesync{
			Tc1: int64(boot), Ts1: m.Ts1, TargetSystem: s.finder.target.system, TargetComponent: s.finder.target.component,
		})
	}
}
