package guidance

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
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
	// axes, where the first is set, are those along which sgn and sig act.
	axes [3]layerAxis
	// scale multiplies s; zero stands for 1.
	scale float64
}

// layerAxis is a unit vector, with the share of the boundary layer that applies along it.
type layerAxis struct {
	along r3.Vec
	share float64
}

// NewLaw returns the law with its integrator at zero. Gains that are left out take the paper's values.
func NewLaw(name Name, gains Gains) (*Law, error) {
	if err := gains.check(name); err != nil {
		return nil, err
	}
	law := newLaw(name, gains.over(PaperGains(name)))
	return &law, nil
}

func newLaw(name Name, g Gains) Law {
	return Law{
		row: name.row(),
		a:   g["a"], k: g["k"], k1: g["k1"], k2: g["k2"], beta: g["beta"], kBeta: g["k_beta"], tauBeta: g["tau_beta"],
	}
}

// Shape gives the law a scale and a boundary layer. Without them it is as printed.
func (l *Law) Shape(s Shaping) error {
	if err := s.Check(laws[l.row].name); err != nil {
		return err
	}
	if l.scale, l.layer = s.Scale, 0; s.Layer != nil {
		l.layer = *s.Layer
	}
	return nil
}

// Gains returns the gains in force, with "scale", and with "layer" if the law has a sgn or sig term.
func (l *Law) Gains() Gains {
	all := Gains{"a": l.a, "k": l.k, "k1": l.k1, "k2": l.k2, "beta": l.beta, "k_beta": l.kBeta, "tau_beta": l.tauBeta}
	d := &laws[l.row]
	gains := Gains{"scale": cmp.Or(l.scale, 1)}
	for _, g := range d.gains {
		gains[g.name] = all[g.name]
	}
	if d.layer != nil {
		gains["layer"] = l.layer
	}
	return gains
}

// Step returns the command, a velocity or an acceleration, and advances the integrator by dt seconds.
func (l *Law) Step(m Measurement, dt float64) r3.Vec {
	d := &laws[l.row]
	m.Sum = r3.Scale(cmp.Or(l.scale, 1), m.Sum)
	command := d.command(*l, m)
	if d.integrate != nil {
		*l = d.integrate(*l, m, dt)
	}
	return command
}

// sig returns sgn(x)|x|ᵃ of each component, so that a = 0 gives sgn.
func (l *Law) sig(v r3.Vec, a float64) (result r3.Vec) {
	power := func(x, layer float64) float64 {
		if x == 0 {
			return 0
		}
		return x * math.Pow(max(math.Abs(x), layer), a-1)
	}
	if l.axes[0].share == 0 {
		return each(v, func(x float64) float64 { return power(x, l.layer) })
	}
	for _, axis := range l.axes {
		result = geom.AddScaled(result, power(r3.Dot(v, axis.along), axis.share*l.layer), axis.along)
	}
	return result
}
