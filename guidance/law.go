package guidance

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Measurement is what a law reads in one step.
type Measurement struct {
	// Sum is s = Σ ωᵢ gᵢ.
	Sum r3.Vec
	// Velocity is the vehicle's own, v, which Damped and DampedAdaptive read.
	Velocity r3.Vec
	// RelativeVelocity is e = v − v*, which DampedSliding reads.
	RelativeVelocity r3.Vec
}

// Law is one of the paper's laws, with its integrator, exactly as printed.
type Law struct {
	// row is the law's place in laws.
	row                                int
	a, k, k1, k2, beta, kBeta, tauBeta float64
	// integral is v̂ in the adaptive laws and q in DampedSliding.
	integral r3.Vec
	// layer is the half-width within which sgn and sig are straight lines; as printed, it is zero.
	layer float64
}

// NewLaw returns the law with its integrator at zero. Gains that are left out take the paper's values.
func NewLaw(name Name, gains Gains) (*Law, error) {
	if err := gains.check(name); err != nil {
		return nil, err
	}
	law := newLaw(name, gains.over(PaperGains(name)), 0)
	return &law, nil
}

func newLaw(name Name, g Gains, layer float64) Law {
	return Law{
		row: name.row(), layer: layer,
		a: g["a"], k: g["k"], k1: g["k1"], k2: g["k2"], beta: g["beta"], kBeta: g["k_beta"], tauBeta: g["tau_beta"],
	}
}

// Step returns the command, a velocity or an acceleration, and advances the integrator by dt seconds.
func (l *Law) Step(m Measurement, dt float64) r3.Vec {
	d := &laws[l.row]
	command := d.command(*l, m)
	if d.integrate != nil {
		*l = d.integrate(*l, m, dt)
	}
	return command
}

// sig returns sgn(x)|x|ᵃ of each component, so that a = 0 gives sgn.
func (l *Law) sig(v r3.Vec, a float64) r3.Vec {
	return each(v, func(x float64) float64 {
		if x == 0 {
			return 0
		}
		return x * math.Pow(max(math.Abs(x), l.layer), a-1)
	})
}
