package vehicle

import (
	"math"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// setpoint is a SET_POSITION_TARGET_LOCAL_NED in which each masked field is NaN.
type setpoint struct {
	local, velocity, accel r3.Vec
	yaw, yawRate           float64
}

var (
	unset      = math.NaN()
	unsetVec   = r3.Vec{X: unset, Y: unset, Z: unset}
	noSetpoint = setpoint{local: unsetVec, velocity: unsetVec, accel: unsetVec, yaw: unset, yawRate: unset}
)

func given(x float64) bool { return !math.IsNaN(x) }

func orZero(x float64) float64 {
	if given(x) {
		return x
	}
	return 0
}

func orZeros(v r3.Vec) r3.Vec { return r3.Vec{X: orZero(v.X), Y: orZero(v.Y), Z: orZero(v.Z)} }

func unmask(m *common.MessageSetPositionTargetLocalNed) setpoint {
	field := func(bit int, value float32) float64 {
		if m.TypeMask&(1<<bit) != 0 || math.IsInf(float64(value), 0) {
			return unset
		}
		return float64(value)
	}
	return setpoint{
		local:    r3.Vec{X: field(0, m.X), Y: field(1, m.Y), Z: field(2, m.Z)},
		velocity: r3.Vec{X: field(3, m.Vx), Y: field(4, m.Vy), Z: field(5, m.Vz)},
		accel:    r3.Vec{X: field(6, m.Afx), Y: field(7, m.Afy), Z: field(8, m.Afz)},
		yaw:      field(10, m.Yaw),
		yawRate:  field(11, m.YawRate),
	}
}

// velocitySetpoint holds the heading and flies at a velocity.
func velocitySetpoint(velocityNED r3.Vec) setpoint {
	s := noSetpoint
	s.velocity, s.yawRate = velocityNED, 0
	return s
}

// turnRate is the yaw rate that the setpoint asks for at the present heading.
func (s setpoint) turnRate(yaw float64) float64 {
	const gain, fastest = 2.8, 1.0
	return geom.Clamp(gain*orZero(wrap(s.yaw-yaw)), -fastest, fastest) + orZero(s.yawRate)
}
