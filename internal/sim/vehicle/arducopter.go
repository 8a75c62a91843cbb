package vehicle

import (
	"fmt"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// The values of ArduCopter's EK3_SRC parameters.
const (
	sourceGPS    = 3
	sourceVision = 6
)

// ekfFailsafeDelay is how long ArduCopter bears an invalid position before it lands.
const ekfFailsafeDelay = time.Second

var arducopterModeNames = map[Mode]string{Altitude: "ALT_HOLD", Position: "LOITER", Guided: "GUIDED", Hold: "BRAKE", Land: "LAND", Return: "RTL"}

type arducopter struct {
	*Vehicle
	controller arduControl
	heard      time.Duration
	followed   setpoint
	// positioned is when the position was last valid.
	positioned time.Duration
	// sourceSet counts from 0 through the EK3_SRC sets.
	sourceSet int
}

func (v *Vehicle) becomeArduCopter() {
	v.modes, v.params = arducopterModes, arducopterParameters()
	v.body.tiltFrequency = 11
	v.streams = arducopterStreams()
	v.firmware = &arducopter{Vehicle: v, heard: never}
}

var sourceParameters = [...]struct{ position, velocity string }{
	{"EK3_SRC1_POSXY", "EK3_SRC1_VELXY"}, {"EK3_SRC2_POSXY", "EK3_SRC2_VELXY"}, {"EK3_SRC3_POSXY", "EK3_SRC3_VELXY"},
}

// aids follows the active source set, which names one source of position: GPS or vision, never both.
func (a *arducopter) aids() aids {
	names := sourceParameters[a.sourceSet]
	position := a.params.get(names.position)
	vision := a.origin && a.params.get("VISO_TYPE") != 0 && position == sourceVision
	return aids{
		gps:            a.gps && !a.weakGPS && position == sourceGPS,
		flow:           a.flow,
		visionPosition: vision,
		visionVelocity: vision && a.params.get(names.velocity) == sourceVision,
		coast:          7 * time.Second,
	}
}

func (a *arducopter) supervise() {
	if a.estimator.hasPosition {
		a.positioned = a.boot
	}
	if a.armed && a.mode.needsPosition() && a.boot-a.positioned > ekfFailsafeDelay {
		a.say(common.MAV_SEVERITY_CRITICAL, "EKF variance")
		a.say(common.MAV_SEVERITY_CRITICAL, "EKF Failsafe: changed to LAND Mode")
		a.change(Land, true)
	}
}

func (a *arducopter) request(mode Mode) bool {
	if a.armed && mode.needsPosition() && !a.estimator.hasPosition {
		a.say(common.MAV_SEVERITY_WARNING, fmt.Sprintf("Mode change to %s failed: requires position", arducopterModeNames[mode]))
		return false
	}
	a.change(mode, false)
	return true
}

func (a *arducopter) change(mode Mode, failsafe bool) {
	if mode != a.mode {
		a.heard, a.followed = never, velocitySetpoint(r3.Vec{})
		a.streams.hurry(&common.MessageHeartbeat{})
	}
	a.intended = mode
	a.enter(mode, failsafe)
}

// receive restarts the controller on a change of kind, and on every setpoint that it rejects.
func (a *arducopter) receive(s setpoint) {
	if a.mode != Guided {
		return
	}
	s, taken := wholeVectors(s)
	if !taken {
		s = velocitySetpoint(r3.Vec{})
	}
	if !taken || given(s.local.X) != given(a.followed.local.X) || given(s.velocity.X) != given(a.followed.velocity.X) {
		a.restart(geom.Horizontal(a.demand.accelNED))
	}
	a.heard, a.followed = a.boot, s
}

// guidance follows the last setpoint until GUID_TIMEOUT, and then stops without a word.
func (a *arducopter) guidance() setpoint {
	const turnSpeed = 0.5
	s := a.followed
	timeout := max(a.params.get("GUID_TIMEOUT"), 0.1)
	// Between setpoints, it goes on adding the last acceleration to the last velocity.
	s.velocity = geom.AddScaled(s.velocity, (a.boot - a.heard).Seconds(), orZeros(s.accel))
	switch travel := geom.Horizontal(a.controller.velocity); {
	case a.body.landed() && !given(s.local.Z):
		return velocitySetpoint(r3.Vec{Z: landSpeed})
	case (a.boot-a.heard).Seconds() > timeout && !given(s.local.X):
		return velocitySetpoint(r3.Vec{})
	case !given(s.yaw) && !given(s.yawRate) && r3.Norm(travel) > turnSpeed:
		s.yaw = math.Atan2(travel.Y, travel.X)
	}
	return s
}

func (a *arducopter) control(s setpoint, dt float64) r3.Vec {
	if a.body.landed() {
		a.controller.local = a.estimator.local
	}
	return a.controller.step(s, &a.estimator.estimate, dt)
}

func (a *arducopter) restart(lean r3.Vec) { a.controller.reset(&a.estimator.estimate, lean) }
