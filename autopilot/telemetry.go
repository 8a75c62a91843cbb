package autopilot

import (
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/ardupilotmega"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// maxAttitudes are kept for a caller that does not collect them; the oldest go first.
	maxAttitudes = 512
	// motionLife is how long a position stays valid.
	motionLife = 500 * time.Millisecond
)

// telemetry holds the latest of each measurement.
type telemetry struct {
	attitudes                      []Attitude
	attitude                       Attitude
	rates                          r3.Vec // the latest sample's, about the body's axes
	attitudeHeard, quaternionHeard stamp

	local      Motion
	localHeard stamp
	// global has only the vertical parts.
	global      Motion
	globalHeard stamp
	// groundZ is the take-off point's local z, and zero until grounded.
	groundZ  float64
	grounded bool
	track    track
	validity validity

	landed common.MAV_LANDED_STATE
	gps    receiver
}

// Attitudes returns the samples that arrived since the last call, in order of time.
func (s *Session) Attitudes() []Attitude {
	samples := s.telemetry.attitudes
	s.telemetry.attitudes = nil
	return samples
}

func (s *Session) receiveTelemetry(now time.Duration, m message.Message) {
	t := &s.telemetry
	switch m := m.(type) {
	case *common.MessageAttitudeQuaternion:
		q := quat.Number{Real: float64(m.Q1), Imag: float64(m.Q2), Jmag: float64(m.Q3), Kmag: float64(m.Q4)}
		if norm := quat.Abs(q); math.Abs(norm-1) < 0.1 {
			t.quaternionHeard = stampAt(now)
			a := Attitude{milliseconds(m.TimeBootMs), r3.Rotation(quat.Scale(1/norm, q))}
			s.addAttitude(now, a, vec(m.Rollspeed, m.Pitchspeed, m.Yawspeed))
		}
	case *common.MessageAttitude:
		// Euler angles fill in while the quaternions are missing or slow.
		if t.quaternionHeard.ever {
			s.unread(idAttitude)
		}
		if fitsFloat32(m.Roll, m.Pitch, m.Yaw) && !t.quaternionHeard.within(now, 50*time.Millisecond) {
			a := Attitude{milliseconds(m.TimeBootMs), fromEuler(vec(m.Roll, m.Pitch, m.Yaw))}
			s.addAttitude(now, a, vec(m.Rollspeed, m.Pitchspeed, m.Yawspeed))
		}
	case *common.MessageLocalPositionNed:
		if fitsFloat32(m.X, m.Y, m.Z, m.Vx, m.Vy, m.Vz) {
			s.addLocal(now, m)
		}
	case *common.MessageGlobalPositionInt:
		// Until PX4 has a home, it reports its height above the sea as the relative one.
		if s.firmware != PX4 || m.RelativeAlt != m.Alt || m.Alt < 1000 && m.Alt > -1000 {
			s.addGlobal(now, m)
		}
	case *common.MessageEstimatorStatus:
		s.judge(now, m.Flags&^common.ESTIMATOR_CONST_POS_MODE) // PX4 also sets this flag at rest.
	case *ardupilotmega.MessageEkfStatusReport:
		s.judge(now, common.ESTIMATOR_STATUS_FLAGS(m.Flags)) // The flags used here have the same bits.
	case *common.MessageExtendedSysState:
		t.landed = m.LandedState
	case *common.MessageGpsRawInt:
		t.gps.add(now, m, s.gpsLimits())
	}
}

func (s *Session) addAttitude(now time.Duration, a Attitude, rates r3.Vec) {
	t := &s.telemetry
	if t.attitudeHeard.ever && a.Boot <= t.attitude.Boot {
		return
	}
	if step := yawStep(t.attitude, a, t.rates, rates); t.attitudeHeard.ever && step != 0 {
		s.followYaw(now, step)
	}
	if len(t.attitudes) == maxAttitudes {
		t.attitudes = t.attitudes[1:]
	}
	t.attitudes = append(t.attitudes, a)
	t.attitude, t.rates, t.attitudeHeard = a, rates, stampAt(now)
	s.streams.attitudes++
	s.sync.overhear(now, a.Boot)
}

func (s *Session) addLocal(now time.Duration, m *common.MessageLocalPositionNed) {
	t := &s.telemetry
	t.local = Motion{
		Boot: milliseconds(m.TimeBootMs), PositionNED: vec(m.X, m.Y, m.Z), VelocityNED: vec(m.Vx, m.Vy, m.Vz),
		PositionValid: !t.validity.position.invalid,
	}
	t.localHeard = stampAt(now)
	if s.mode.name != "" && !s.mode.armed && !t.globalHeard.within(now, motionLife) {
		t.groundZ, t.grounded = t.local.PositionNED.Z, true
	}
	s.followPosition(now, t.local)
}

func (s *Session) addGlobal(now time.Duration, m *common.MessageGlobalPositionInt) {
	t := &s.telemetry
	boot, height := milliseconds(m.TimeBootMs), float64(m.RelativeAlt)/1000
	// In flight the home moves, by a metre at a time on PX4, and the ground does not follow it.
	settled := t.grounded && s.aloft()
	if apart := boot - t.local.Boot; !settled && t.localHeard.ever && apart.Abs() < motionLife {
		t.groundZ, t.grounded = t.local.PositionNED.Z+t.local.VelocityNED.Z*apart.Seconds()+height, true
		t.track.shift.Z = 0
	}
	t.global = Motion{Boot: boot, PositionNED: t.local.PositionNED, VelocityNED: r3.Vec{Z: float64(m.Vz) / 100}}
	t.global.PositionNED.Z, t.globalHeard = t.groundZ-height, stampAt(now)
	if !t.localHeard.within(now, motionLife) {
		s.followPosition(now, t.global)
	}
}

func (t *telemetry) motion(now time.Duration) Motion {
	m, v := t.local, t.validity
	switch m.PositionValid = false; {
	case t.localHeard.within(now, motionLife):
		m.PositionValid, m.VelocityValid, m.HeightValid = !v.position.invalid, !v.velocity.invalid, !v.height.invalid
	case t.globalHeard.within(now, motionLife):
		// ArduPilot sends no local position while it has no horizontal one, but still knows its height.
		m = t.global
		m.HeightValid = !v.height.invalid
	}
	m.PositionNED = r3.Sub(m.PositionNED, t.track.shift)
	m.Height = t.groundZ - m.PositionNED.Z
	return m
}

// inAir is false during an automatic take-off, which a setpoint would cancel on ArduPilot.
func (t *telemetry) inAir(m Motion) bool {
	if t.landed == common.MAV_LANDED_STATE_UNDEFINED {
		return m.HeightValid && m.Height > 1
	}
	return t.landed == common.MAV_LANDED_STATE_IN_AIR || t.landed == common.MAV_LANDED_STATE_LANDING
}

func (t *telemetry) onGround() bool { return t.landed == common.MAV_LANDED_STATE_ON_GROUND }

func milliseconds(ms uint32) time.Duration { return time.Duration(ms) * time.Millisecond }

// fromEuler takes roll, pitch and yaw.
func fromEuler(angles r3.Vec) r3.Rotation {
	about := func(angle float64, axis r3.Vec) quat.Number { return quat.Number(r3.NewRotation(angle, axis)) }
	tilt := quat.Mul(about(angles.Y, r3.Vec{Y: 1}), about(angles.X, r3.Vec{X: 1}))
	return r3.Rotation(quat.Mul(about(angles.Z, r3.Vec{Z: 1}), tilt))
}
