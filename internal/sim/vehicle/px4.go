package vehicle

import (
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// px4CheckPeriod is how often PX4's commander looks at its failsafes.
	px4CheckPeriod = 100 * time.Millisecond
	idCurrentMode  = 436
)

type px4 struct {
	*Vehicle
	controller px4Control
	// heard is when the last setpoint came, with wantsVelocity if it needs a velocity estimate.
	heard         time.Duration
	wantsVelocity bool
	// followed is the last setpoint that the controller could take.
	followed setpoint
	// signal is the commander's last verdict on the setpoint stream.
	signal bool
}

func (v *Vehicle) becomePX4() {
	v.px4, v.modes, v.params = true, px4Modes, px4Parameters()
	v.body.tiltFrequency = 7.5
	v.streams = px4Streams()
	if v.px4Before(16) {
		v.streams = slices.DeleteFunc(v.streams, func(s stream) bool { return s.id == idCurrentMode })
	}
	v.firmware = &px4{Vehicle: v, heard: never, followed: velocitySetpoint(r3.Vec{})}
}

func (p *px4) aids() aids {
	const position, velocity = 1, 4
	vision := int(p.params.get("EKF2_EV_CTRL"))
	return aids{
		gps:            p.gps && !p.weakGPS && p.params.get("EKF2_GPS_CTRL") != 0,
		flow:           p.flow,
		visionPosition: vision&position != 0,
		visionVelocity: vision&velocity != 0,
		coast:          4900 * time.Millisecond,
	}
}

func (p *px4) canRun(mode Mode) bool {
	switch mode {
	case Guided:
		return p.signal
	case Position:
		return p.rc && p.estimator.hasPosition
	case Altitude:
		return p.rc
	case Hold, Return:
		return p.estimator.global
	default:
		return true
	}
}

// supervise flies the intended mode if it can, and else the next one down. The intention
// stays, so PX4 returns to OFFBOARD by itself when setpoints resume.
func (p *px4) supervise() {
	if p.boot%px4CheckPeriod != 0 {
		return
	}
	timeout := time.Duration(p.params.get("COM_OF_LOSS_T") * float64(time.Second))
	p.signal = p.boot-p.heard < timeout && (p.estimator.hasVelocity || !p.wantsVelocity)
	if !p.armed || (p.pilot.flying && !p.rc) {
		return
	}
	mode := p.intended
	if mode == Guided && !p.signal {
		mode = p.offboardFallback()
	}
	if mode == Position && !p.canRun(mode) {
		mode = Altitude
	}
	if !p.canRun(mode) {
		mode = Land
	}
	if mode != p.mode && mode != p.intended {
		p.say(common.MAV_SEVERITY_CRITICAL, "Failsafe activated")
	}
	p.enter(mode, mode != p.intended)
}

func (p *px4) offboardFallback() Mode {
	switch p.params.get("COM_OBL_RC_ACT") {
	case 1, 2:
		return Altitude
	case 3:
		return Return
	case 4:
		return Land
	case 5:
		return Hold
	default:
		return Position
	}
}

func (p *px4) request(mode Mode) bool {
	if p.armed && !p.canRun(mode) {
		p.say(common.MAV_SEVERITY_CRITICAL, "Switching to mode is currently not possible")
		return false
	}
	p.intended = mode
	p.enter(mode, false)
	return true
}

// receive counts any setpoint as a sign of life, even one that the controller will not follow.
func (p *px4) receive(s setpoint) {
	p.heard, p.wantsVelocity = p.boot, anyGiven(s.local) || anyGiven(s.velocity)
	if px4Follows(s) {
		p.followed = s
	} else {
		p.followed = velocitySetpoint(r3.Vec{})
	}
}

func anyGiven(v r3.Vec) bool { return given(v.X) || given(v.Y) || given(v.Z) }

func (p *px4) guidance() setpoint { return p.followed }

func (p *px4) control(s setpoint, dt float64) r3.Vec {
	return p.controller.step(s, &p.estimator.estimate, dt)
}

func (p *px4) restart(lean r3.Vec) { p.controller.reset(&p.estimator.estimate, lean) }
