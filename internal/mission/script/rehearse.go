package script

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
)

// Rehearse steps the law through a second of made-up measurements, to meet its errors on the ground.
// The beacons stand on a ring, and the vehicle spirals in from far outside it. The law's state is spent afterwards.
func (l *Law) Rehearse(weights []float64) error {
	const steps, dt, ring, start = 50, 0.02, 2.0, 8.0
	beacons := make([]guidance.Beacon, len(weights))
	for i, w := range weights {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(weights)))
		beacons[i] = guidance.Beacon{Position: r3.Vec{X: ring * cos, Y: ring * sin}, Weight: w}
	}
	for n := range steps {
		sin, cos := math.Sincos(0.5 + 0.3*float64(n))
		distance := start * math.Pow(0.85, float64(n))
		position, velocity := r3.Vec{X: distance * cos, Y: distance * sin}, r3.Vec{X: -sin, Y: cos}
		m := Measurement{T: float64(n) * dt, Dt: dt, Weights: weights}
		m.Sum, m.Velocity, m.RelativeVelocity = guidance.Sum(beacons, position), velocity, r3.Scale(0.5, velocity)
		for _, b := range beacons {
			line := r3.Sub(b.Position, position)
			m.Bearings = append(m.Bearings, r3.Scale(1/geom.Length(line), line))
		}
		if _, err := l.Step(m); err != nil {
			return err
		}
	}
	return nil
}
