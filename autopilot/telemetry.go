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
	// motionLife and gpsLife are how long a message stays valid.
	motionLife = 500 * time.Millisecond
	gpsLife    = 1500 * time.Millisecond
	// rebootStep is a step back of the autopilot's clock that reordered datagrams do not explain.
	rebootStep = time.Second
)

// telemetry holds the latest of each measurement.
type telemetry struct {
	attitudes                      []Attitude
	attitude                       Attitude
	attitudeHeard, quaternionHeard stamp
	// backwards counts the successive attitudes from well before the latest one.
	backwards int

	local      Motion
	localHeard stamp
	// global has only Boot, Height and the vertical velocity.
	global      Motion
	globalHeard stamp
	// groundZ is the take-off point's local z, and zero until grounded.
	groundZ  float64
	grounded bool
	// The estimator's own fault flags; the zero values trust an autopilot that does not report them.
	noPosition, noVelocity, noHeight bool

	landed   common.MAV_LANDED_STATE
	gps      GPS
	gpsHeard stamp
	// lastFix is the receiver's last latitude and longitude, however poor, in 1e-7 degrees.
	lastFix [2]int32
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
			s.addAttitude(now, Attitude{milliseconds(m.TimeBootMs), r3.Rotation(quat.Scale(1/norm, q))})
		}
	case *common.MessageAttitude:
		// Euler angles fill in while the quaternions are missing or slow.
		if fitsFloat32(m.Roll, m.Pitch, m.Yaw) && !t.quaternionHeard.within(now, 50*time.Millisecond) {
			s.addAttitude(now, Attitude{milliseconds(m.TimeBootMs), fromEuler(vec(m.Roll, m.Pitch, m.Yaw))})
		}
	case *common.MessageLocalPositionNed:
		if fitsFloat32(m.X, m.Y, m.Z, m.Vx, m.Vy, m.Vz) {
			t.local = Motion{Boot: milliseconds(m.TimeBootMs), PositionNED: vec(m.X, m.Y, m.Z), VelocityNED: vec(m.Vx, m.Vy, m.Vz)}
			t.localHeard = stampAt(now)
			if s.mode.name != "" && !s.mode.armed && !t.globalHeard.within(now, motionLife) {
				t.groundZ, t.grounded = t.local.PositionNED.Z, true
			}
		}
	case *common.MessageGlobalPositionInt:
		// Until PX4 has a home, it reports its height above the sea as the relative one.
		if s.firmware != PX4 || m.RelativeAlt != m.Alt || m.Alt < 1000 && m.Alt > -1000 {
			// In flight it moves its home up and down by a metre at a time, which the ground does not follow.
			t.addGlobal(now, m, s.firmware == PX4 && s.mode.armed && t.grounded)
		}
	case *common.MessageEstimatorStatus:
		t.judge(m.Flags &^ common.ESTIMATOR_CONST_POS_MODE) // PX4 also sets this flag at rest.
	case *ardupilotmega.MessageEkfStatusReport:
		t.judge(common.ESTIMATOR_STATUS_FLAGS(m.Flags)) // The flags used here have the same bits.
	case *common.MessageExtendedSysState:
		t.landed = m.LandedState
	case *common.MessageGpsRawInt:
		t.addGPS(now, m)
	}
}

func (s *Session) addAttitude(now time.Duration, a Attitude) {
	t := &s.telemetry
	if t.attitudeHeard.ever && a.Boot <= t.attitude.Boot {
		if t.attitude.Boot-a.Boot > rebootStep {
			if t.backwards++; t.backwards == 3 {
				s.restart()
			}
		}
		return
	}
	if len(t.attitudes) == maxAttitudes {
		t.attitudes = t.attitudes[1:]
	}
	t.attitudes = append(t.attitudes, a)
	t.attitude, t.attitudeHeard, t.backwards = a, stampAt(now), 0
	s.streams.attitudes++
	s.sync.overhear(now, a.Boot)
}

func (t *telemetry) addGlobal(now time.Duration, m *common.MessageGlobalPositionInt, keepGround bool) {
	t.global = Motion{Boot: milliseconds(m.TimeBootMs), Height: float64(m.RelativeAlt) / 1000, VelocityNED: r3.Vec{Z: float64(m.Vz) / 100}}
	t.globalHeard = stampAt(now)
	if apart := t.global.Boot - t.local.Boot; !keepGround && t.localHeard.ever && apart.Abs() < motionLife {
		t.groundZ = t.local.PositionNED.Z + t.local.VelocityNED.Z*apart.Seconds() + t.global.Height
		t.grounded = true
	}
}

func (t *telemetry) addGPS(now time.Duration, m *common.MessageGpsRawInt) {
	const unknown = math.MaxUint16
	t.gps, t.gpsHeard = GPS{Good: m.FixType >= common.GPS_FIX_TYPE_3D_FIX}, stampAt(now)
	if m.FixType >= common.GPS_FIX_TYPE_2D_FIX {
		t.lastFix = [2]int32{m.Lat, m.Lon}
	}
	if t.gps.Good && m.Vel != unknown && m.Cog != unknown {
		east, north := math.Sincos(float64(m.Cog) / 100 * math.Pi / 180)
		t.gps.VelocityNED = r3.Scale(float64(m.Vel)/100, r3.Vec{X: north, Y: east})
	}
}

func (t *telemetry) judge(flags common.ESTIMATOR_STATUS_FLAGS) {
	unaided := flags&common.ESTIMATOR_CONST_POS_MODE != 0
	t.noVelocity = unaided || flags&common.ESTIMATOR_VELOCITY_HORIZ == 0
	t.noPosition = unaided || flags&(common.ESTIMATOR_POS_HORIZ_REL|common.ESTIMATOR_POS_HORIZ_ABS) == 0
	t.noHeight = flags&(common.ESTIMATOR_VELOCITY_VERT|common.ESTIMATOR_POS_VERT_ABS) == 0
}

func (t *telemetry) motion(now time.Duration) Motion {
	m := t.local
	m.Height = t.groundZ - m.PositionNED.Z
	switch {
	case t.localHeard.within(now, motionLife):
		m.PositionValid, m.VelocityValid, m.HeightValid = !t.noPosition, !t.noVelocity, !t.noHeight
	case t.globalHeard.within(now, motionLife):
		// ArduPilot sends no local position while it has no horizontal one, but still knows its height.
		m.Boot, m.Height, m.VelocityNED = t.global.Boot, t.global.Height, t.global.VelocityNED
		m.PositionNED.Z = t.groundZ - m.Height
		m.HeightValid = !t.noHeight
	}
	return m
}

// inAir is false during an automatic take-off, which a setpoint would cancel on ArduPilot.
func (t *telemetry) inAir(m Motion) bool {
	if t.landed == common.MAV_LANDED_STATE_UNDEFINED {
		return m.HeightValid && m.Height > 1
	}
	return t.landed == common.MAV_LANDED_STATE_IN_AIR || t.landed == common.MAV_LANDED_STATE_LANDING
}

func (t *telemetry) gpsAt(now time.Duration) GPS {
	if t.gpsHeard.within(now, gpsLife) {
		return t.gps
	}
	return GPS{}
}

func milliseconds(ms uint32) time.Duration { return time.Duration(ms) * time.Millisecond }

// fromEuler takes roll, pitch and yaw.
func fromEuler(angles r3.Vec) r3.Rotation {
	about := func(angle float64, axis r3.Vec) quat.Number { return quat.Number(r3.NewRotation(angle, axis)) }
	tilt := quat.Mul(about(angles.Y, r3.Vec{Y: 1}), about(angles.X, r3.Vec{X: 1}))
	return r3.Rotation(quat.Mul(about(angles.Z, r3.Vec{Z: 1}), tilt))
}
