package vehicle

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// shorten scales v down, if it must, to the length most.
func shorten(v r3.Vec, most float64) r3.Vec {
	if squared := r3.Norm2(v); squared > most*most {
		return r3.Scale(most/math.Sqrt(squared), v)
	}
	return v
}

// wrap brings an angle into [−π, π].
func wrap(angle float64) float64 { return math.Remainder(angle, 2*math.Pi) }

// turn follows r with a small rotation about the world's axes.
func turn(r r3.Rotation, by r3.Vec) r3.Rotation {
	q := quat.Mul(quat.Number{Real: 1, Imag: by.X / 2, Jmag: by.Y / 2, Kmag: by.Z / 2}, quat.Number(r))
	return r3.Rotation(quat.Scale(1/quat.Abs(q), q))
}

func euler(q r3.Rotation) (roll, pitch, yaw float64) {
	w, x, y, z := q.Real, q.Imag, q.Jmag, q.Kmag
	roll = math.Atan2(2*(w*x+y*z), 1-2*(x*x+y*y))
	pitch = math.Asin(geom.Clamp(2*(w*y-x*z), -1, 1))
	yaw = math.Atan2(2*(w*z+x*y), 1-2*(y*y+z*z))
	return roll, pitch, yaw
}

func vec(x, y, z float32) r3.Vec { return r3.Vec{X: float64(x), Y: float64(y), Z: float64(z)} }
