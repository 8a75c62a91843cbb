package recordings

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/flightmode"
)

// ulogReaders has a reader for each topic of interest. Fields are found by name, so any layout will do.
var ulogReaders = map[string]func(*ulog, record){
	"vehicle_attitude":       (*ulog).readAttitude,
	"vehicle_local_position": (*ulog).readPosition,
	"home_position":          (*ulog).readHome,
	"vehicle_status":         (*ulog).readStatus,
	"vehicle_land_detected":  (*ulog).readLanded,
}

// readAttitude takes timestamp rather than timestamp_sample, as PX4's MAVLink messages do.
func (u *ulog) readAttitude(r record) {
	q := r3.Rotation{Real: r.element("q", 0), Imag: r.element("q", 1), Jmag: r.element("q", 2), Kmag: r.element("q", 3)}
	u.out.attitude("vehicle_attitude", r.microseconds("timestamp"), q)
}

func (u *ulog) readPosition(r record) {
	m := autopilot.Motion{
		Boot:          r.microseconds("timestamp"),
		PositionNED:   r.vector("x", "y", "z"),
		VelocityNED:   r.vector("vx", "vy", "vz"),
		PositionValid: r.integer("xy_valid", 1) != 0,
		VelocityValid: r.integer("v_xy_valid", 1) != 0,
		HeightValid:   r.integer("z_valid", 1) != 0 && r.integer("v_z_valid", 1) != 0,
	}
	// Some estimators log NaN for what they do not know.
	if !m.PositionValid && math.IsNaN(m.PositionNED.X+m.PositionNED.Y) {
		m.PositionNED.X, m.PositionNED.Y = 0, 0
	}
	if !m.VelocityValid && math.IsNaN(m.VelocityNED.X+m.VelocityNED.Y) {
		m.VelocityNED.X, m.VelocityNED.Y = 0, 0
	}
	m.Height = u.out.homeDown - m.PositionNED.Z
	u.out.motion(m)
}

func (u *ulog) readHome(r record) {
	if r.integer("valid_lpos", 1) != 0 {
		u.out.placeHome(r.number("z"))
	}
}

func (u *ulog) readStatus(r record) {
	const armed = 2
	u.out.setStatus(r.microseconds("timestamp"), func(s *Sample) {
		s.Mode = flightmode.PX4NavState(uint8(r.integer("nav_state", math.MaxUint8)))
		s.Armed = r.integer("arming_state", 0) == armed
	})
}

func (u *ulog) readLanded(r record) {
	u.out.setStatus(r.microseconds("timestamp"), func(s *Sample) { s.InAir = r.integer("landed", 1) == 0 })
}
