package geom

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// PitchYaw returns the attitude that is pitched up, and then turned clockwise from above, with no roll.
func PitchYaw(pitch, yaw float64) r3.Rotation {
	return Compose(r3.NewRotation(yaw, r3.Vec{Z: 1}), r3.NewRotation(pitch, r3.Vec{Y: 1}))
}

// PitchYawOf undoes PitchYaw, straight down too. Of an attitude with some roll, it gives a near one's angles.
func PitchYawOf(r r3.Rotation) (pitch, yaw float64) {
	right := r.Rotate(r3.Vec{Y: 1})
	return math.Atan2(-r.Rotate(r3.Vec{X: 1}).Z, r.Rotate(r3.Vec{Z: 1}).Z), math.Atan2(-right.X, right.Y)
}

// Heading is the angle from north to an attitude's forward axis, clockwise from above.
func Heading(r r3.Rotation) float64 {
	forward := r.Rotate(r3.Vec{X: 1})
	return math.Atan2(forward.Y, forward.X)
}

// Between is the angle of the least turn from one unit quaternion to another.
func Between(a, b r3.Rotation) float64 {
	turn := Compose(b, Inverse(a))
	return 2 * math.Atan2(Length(r3.Vec{X: turn.Imag, Y: turn.Jmag, Z: turn.Kmag}), math.Abs(turn.Real))
}
