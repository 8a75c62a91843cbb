package vehicle

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

const (
	landSpeed    = 0.7
	returnSpeed  = 5.0
	returnHeight = 15.0
	// stillSpeed is the speed below which a braking vehicle takes its place as the one to hold.
	stillSpeed = 0.2
)

// commander is the state of the flight modes.
type commander struct {
	mode, intended  Mode
	failsafe, armed bool
	// anchor is the local position that a holding mode keeps, once anchored.
	anchor   r3.Vec
	anchored bool
	// reported is the last CURRENT_MODE.
	reported   common.MessageCurrentMode
	reportedAt time.Duration
}

// enter starts to fly a mode.
func (v *Vehicle) enter(mode Mode, failsafe bool) {
	v.failsafe = failsafe
	if mode == v.mode {
		return
	}
	v.mode, v.anchored = mode, false
	if !mode.manual() {
		v.pilot.flying = false
	}
	if !v.px4 {
		v.firmware.restart(geom.Horizontal(v.demand.accelNED))
	}
}

// fly runs the present mode for one tick.
func (v *Vehicle) fly(dt float64) demand {
	switch {
	case !v.armed:
		return demand{}
	case v.mode.manual() && v.pilot.flying:
		return v.flyByHand()
	}
	var s setpoint
	switch {
	case v.mode == Guided:
		s = v.firmware.guidance()
	case v.mode == Land, v.mode.manual() && !v.rc:
		// With no transmitter the throttle stick reads as low.
		s = v.descend()
	case v.mode == Return:
		s = v.goHome()
	default:
		s = v.hold()
	}
	d := demand{accelNED: v.firmware.control(s, dt), yawRate: s.turnRate(v.believedYaw())}
	if v.mode == Altitude || (v.mode != Guided && !v.estimator.hasVelocity) {
		d.accelNED.X, d.accelNED.Y = 0, 0
	}
	if v.body.landed() && (v.mode == Land || v.mode == Return) {
		v.armed = false
	}
	return d
}

// hold brakes, and then keeps the place at which the vehicle stopped.
func (v *Vehicle) hold() setpoint {
	if v.body.landed() {
		return velocitySetpoint(r3.Vec{Z: landSpeed})
	}
	if !v.anchored {
		v.anchor, v.anchored = v.estimator.local, r3.Norm(v.estimator.velocity) < stillSpeed
	}
	s := velocitySetpoint(r3.Vec{})
	if v.anchored {
		s.local = v.anchor
	}
	return s
}

func (v *Vehicle) descend() setpoint {
	s := v.hold()
	v.anchor.Z = v.estimator.local.Z
	s.velocity.Z = landSpeed
	return s
}

// goHome climbs to a safe height, flies to the local origin, and lands there.
func (v *Vehicle) goHome() setpoint {
	home := r3.Scale(-1, geom.Horizontal(v.estimator.local))
	velocity := shorten(r3.Scale(0.5, home), returnSpeed)
	switch {
	case r3.Norm(home) < 1:
		velocity.Z = landSpeed
	case -v.estimator.local.Z < returnHeight-1:
		velocity = r3.Vec{Z: -1.5}
	}
	return velocitySetpoint(velocity)
}
