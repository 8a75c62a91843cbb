package vehicle

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// pilot is the person with the transmitter, who sees where the vehicle really is.
type pilot struct {
	flying  bool
	goalNED r3.Vec
}

// Switch moves the transmitter's mode switch, and reports whether the autopilot took the mode.
// In a mode that does not read the sticks, the pilot lets go of them.
func (v *Vehicle) Switch(mode Mode) bool { return v.firmware.request(mode) }

// FlyTo has the pilot fly to a place by eye and stay there, arming first if need be.
// Outside Position and Altitude the sticks do nothing, unless PX4's COM_RC_OVERRIDE lets them take over.
func (v *Vehicle) FlyTo(positionNED r3.Vec) {
	const overridesAuto, overridesOffboard = 1, 2
	if v.px4 && !v.mode.manual() {
		bit := overridesAuto
		if v.mode == Guided {
			bit = overridesOffboard
		}
		if int(v.params.get("COM_RC_OVERRIDE"))&bit != 0 && !v.Switch(Position) {
			v.Switch(Altitude)
		}
	}
	if v.mode.manual() {
		v.pilot = pilot{flying: true, goalNED: positionNED}
		v.armed = v.armed || positionNED.Z < 0
	}
}

// flyByHand is a steady pilot, who leans into the wind by just enough.
func (v *Vehicle) flyByHand() demand {
	const speed, accel = 2.0, 3.0
	wanted := shorten(r3.Sub(v.pilot.goalNED, v.body.position), speed)
	trim := geom.AddScaled(v.estimator.leanError(), v.body.drag, r3.Sub(v.body.velocity, v.windNED))
	v.firmware.restart(geom.Horizontal(trim))
	return demand{accelNED: r3.Add(trim, shorten(r3.Scale(2.5, r3.Sub(wanted, v.body.velocity)), accel))}
}
