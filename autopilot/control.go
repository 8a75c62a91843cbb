package autopilot

import (
	"fmt"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"
)

// The bits of a setpoint's mask, each of which tells the autopilot to ignore some fields.
const (
	noPosition      = 0x007
	noVelocityXY    = 0x018
	noVelocity      = 0x038
	noAccelerationZ = 0x100
	noAcceleration  = 0x1C0
	noYaw           = 0x400
	noYawRate       = 0x800
)

// masks holds what each firmware follows. ArduPilot takes whole vectors only, and a yaw rate of zero keeps
// its nose from turning toward travel. PX4 needs a vertical term, and lets the heading wander unless it is given.
var masks = map[Firmware]map[Kind]common.POSITION_TARGET_TYPEMASK{
	PX4: {
		Velocity:     noPosition | noAcceleration | noYawRate,
		Trajectory:   noPosition | noYawRate,
		Acceleration: noPosition | noVelocityXY | noAccelerationZ | noYawRate,
	},
	ArduPilot: {
		Velocity:     noPosition | noAcceleration | noYaw,
		Trajectory:   noPosition | noYaw,
		Acceleration: noPosition | noVelocity | noYaw,
	},
}

// control remembers the heading to hold.
type control struct {
	heading float64
	// steered is when a setpoint was last sent in the guided mode.
	steered stamp
}

// Send commands one setpoint, and holds the heading that the vehicle had when the guided mode began.
// It refuses numbers that are not finite. It sends nothing for the zero Kind, or in a read-only Session.
func (s *Session) Send(now time.Duration, sp Setpoint) error {
	s.advance(now)
	if sp.Kind == "" {
		return nil
	}
	if masks[PX4][sp.Kind] == 0 || !vecFitsFloat32(sp.VelocityNED, sp.AccelerationNED) {
		return fmt.Errorf("refused to send the setpoint %+v: it is not a finite velocity or acceleration", sp)
	}
	if s.options.ReadOnly {
		return nil
	}
	if s.firmware == "" {
		return errNoAutopilot
	}
	if !s.guided() || !s.control.steered.within(now, time.Second) {
		s.control = control{heading: heading(s.telemetry.attitude.BodyToNED)}
	}
	m := &common.MessageSetPositionTargetLocalNed{
		TimeBootMs: s.bootMS(now), TargetSystem: s.finder.target.system, TargetComponent: s.finder.target.component,
		CoordinateFrame: common.MAV_FRAME_LOCAL_NED, TypeMask: masks[s.firmware][sp.Kind],
	}
	v, a := sp.VelocityNED, sp.AccelerationNED
	switch {
	case sp.Kind == Velocity:
		m.Vx, m.Vy, m.Vz = float32(v.X), float32(v.Y), float32(v.Z)
	case sp.Kind == Trajectory:
		m.Vx, m.Vy, m.Vz = float32(v.X), float32(v.Y), float32(v.Z)
		m.Afx, m.Afy, m.Afz = float32(a.X), float32(a.Y), float32(a.Z)
	case s.firmware == PX4:
		m.Afx, m.Afy, m.Vz = float32(a.X), float32(a.Y), float32(v.Z)
	default:
		m.Afx, m.Afy, m.Afz = float32(a.X), float32(a.Y), float32(a.Z)
	}
	switch {
	case !s.telemetry.attitudeHeard.ever:
		m.TypeMask = m.TypeMask&^noYawRate | noYaw
	case s.firmware == PX4:
		m.Yaw = float32(s.control.heading)
	}
	if s.guided() {
		s.finder.committed = true
		if s.telemetry.attitudeHeard.ever {
			s.control.steered = stampAt(now)
		}
	}
	s.write(now, m)
	return s.takeError()
}

// heading is in radians clockwise from north.
func heading(q r3.Rotation) float64 {
	return math.Atan2(2*(q.Real*q.Kmag+q.Imag*q.Jmag), 1-2*(q.Jmag*q.Jmag+q.Kmag*q.Kmag))
}

// fitsFloat32 reports whether every value stays finite in the 32 bits that MAVLink gives it.
func fitsFloat32[F float32 | float64](values ...F) bool {
	for _, v := range values {
		if !(math.Abs(float64(v)) <= math.MaxFloat32) {
			return false
		}
	}
	return true
}

func vecFitsFloat32(vectors ...r3.Vec) bool {
	for _, v := range vectors {
		if !fitsFloat32(v.X, v.Y, v.Z) {
			return false
		}
	}
	return true
}

func vec(x, y, z float32) r3.Vec { return r3.Vec{X: float64(x), Y: float64(y), Z: float64(z)} }
