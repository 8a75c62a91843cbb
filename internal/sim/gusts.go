package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission/scenario"
)

// gustMemory is the gusts' correlation time, in seconds: an eddy the size of a low flight's height, passing at a breeze's speed.
const gustMemory = 2.0

// Gusts is turbulence: a first-order Gauss-Markov process on each axis, half as strong vertically.
type Gusts struct {
	// sigma is the RMS speed on each horizontal axis.
	sigma    float64
	random   *rand.Rand
	velocity r3.Vec
}

// NewGusts returns a world's gusts, which begin calm.
func NewGusts(world scenario.World) *Gusts {
	return &Gusts{sigma: world.Gusts, random: rand.New(rand.NewPCG(world.Seed, 6))}
}

// Step returns the gusts' velocity after dt more seconds.
func (g *Gusts) Step(dt float64) r3.Vec {
	if g.sigma > 0 {
		keep := math.Exp(-dt / gustMemory)
		kick := r3.Vec{X: g.random.NormFloat64(), Y: g.random.NormFloat64(), Z: g.random.NormFloat64() / 2}
		g.velocity = geom.AddScaled(r3.Scale(keep, g.velocity), g.sigma*math.Sqrt(1-keep*keep), kick)
	}
	return g.velocity
}
