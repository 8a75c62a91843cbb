package guidance

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// definition is all that sets one law apart from the others. To add a law, name it in name.go and add it to laws.
type definition struct {
	name Name
	// accelerates says that the command is an acceleration rather than a velocity.
	accelerates bool
	gains       []gain
	command     func(l Law, m Measurement) r3.Vec
	// integrate returns the law with its state advanced by dt seconds. It is nil for a law with no state.
	integrate func(l Law, m Measurement, dt float64) Law
	// design places the poles of the law's linearisation near the bandwidth w, in 1/s.
	design func(w float64) tuning
	// designOnBearings does so for measured bearings, where w is the plant's reach. With nothing fed forward,
	// the error is inversely as the gain, so these go up to about half of what would oscillate.
	designOnBearings func(w float64) tuning
	// rescale restates designed gains for a sum that is ratio times softer. It is nil where they stay as they are.
	rescale func(g Gains, ratio float64)
	// layer returns the boundary layer that gives sgn or sig a slope that the plant can follow.
	// It is nil for a law with neither term.
	layer func(l Law, stiffness, slope float64) float64
}

// laws is in the paper's order. The first is also what the zero Law computes.
var laws = []definition{
	{
		name:             Gradient,
		command:          func(_ Law, m Measurement) r3.Vec { return m.Sum },
		design:           func(w float64) tuning { return tuning{stiffness: w, gains: Gains{}, pace: 1} },
		designOnBearings: func(w float64) tuning { return tuning{stiffness: 0.45 * w, gains: Gains{}, pace: 1} },
	},
	{
		name:    FiniteTime,
		gains:   []gain{{"a", 0.3, fraction}},
		command: func(l Law, m Measurement) r3.Vec { return l.sig(m.Sum, l.a) },
		design: func(w float64) tuning {
			return tuning{stiffness: 0.6 * w, gains: Gains{"a": 0.7}, pace: 1, slope: 1.25 * w}
		},
		designOnBearings: func(w float64) tuning {
			return tuning{stiffness: 0.33 * w, gains: Gains{"a": 0.7}, pace: 1, slope: 0.55 * w}
		},
		layer: func(l Law, stiffness, slope float64) float64 {
			return min(1, math.Pow(stiffness/slope, 1/(1-l.a)))
		},
	},
	{
		name:    Adaptive,
		gains:   []gain{{"k", 1, positive}},
		command: func(l Law, m Measurement) r3.Vec { return r3.Add(m.Sum, l.integral) },
		integrate: func(l Law, m Measurement, dt float64) Law {
			l.integral = geom.AddScaled(l.integral, l.k*dt, m.Sum)
			return l
		},
		design: func(w float64) tuning { return tuning{stiffness: w, gains: Gains{"k": w / 5}, pace: 1} },
		designOnBearings: func(w float64) tuning {
			return tuning{stiffness: 0.45 * w, gains: Gains{"k": 0.055 * w}, pace: 1}
		},
	},
	{
		name:    Sliding,
		gains:   []gain{{"k", 1, nonNegative}, {"beta", 2, positive}},
		command: slidingCommand,
		design: func(w float64) tuning {
			return tuning{stiffness: w, gains: Gains{"k": 0.7, "beta": 0.15}, pace: 1, slope: 0.55 * w}
		},
		designOnBearings: func(w float64) tuning {
			gains := Gains{"k": 0.3, "beta": 0.6}
			return tuning{stiffness: 0.45 * w, gains: gains, pace: 1, slope: 0.42 * w, principal: true}
		},
		rescale: func(g Gains, ratio float64) { g["k"] *= ratio },
		layer:   slidingLayer,
	},
	{
		name: AdaptiveSliding,
		gains: []gain{
			{"k", 1, nonNegative}, {"k_beta", 2, positive}, {"tau_beta", 0.1, positive}, {"beta", 1, nonNegative},
		},
		command: slidingCommand,
		integrate: func(l Law, m Measurement, dt float64) Law {
			s := m.Sum
			l.beta = max(0, l.beta+l.kBeta*dt*(math.Abs(s.X)+math.Abs(s.Y)+math.Abs(s.Z)-l.tauBeta*l.beta))
			return l
		},
		design: func(w float64) tuning {
			gains := Gains{"k": 0.7, "beta": 0.1, "k_beta": 0.5, "tau_beta": 0.5}
			return tuning{stiffness: w, gains: gains, pace: 1, slope: 0.55 * w}
		},
		designOnBearings: func(w float64) tuning {
			gains := Gains{"k": 0.6, "beta": 0.2, "k_beta": 0.5, "tau_beta": 0.8}
			return tuning{stiffness: 0.45 * w, gains: gains, pace: 1, slope: 0.28 * w, principal: true}
		},
		rescale: func(g Gains, ratio float64) {
			g["k"] *= ratio
			g["k_beta"] *= ratio
			g["tau_beta"] /= ratio
		},
		layer: slidingLayer,
	},
	{
		name:        Damped,
		accelerates: true,
		gains:       []gain{{"k", 1, positive}},
		command:     func(l Law, m Measurement) r3.Vec { return r3.Sub(m.Sum, r3.Scale(l.k, m.Velocity)) },
		design:      func(w float64) tuning { return tuning{stiffness: w * w, gains: Gains{"k": 1.8 * w}, pace: 1} },
		designOnBearings: func(w float64) tuning {
			return tuning{stiffness: 0.38 * w * w, gains: Gains{"k": 0.8 * w}, pace: 1}
		},
	},
	{
		name:        DampedAdaptive,
		accelerates: true,
		gains:       []gain{{"k1", 1, positive}, {"k2", 1, positive}},
		command: func(l Law, m Measurement) r3.Vec {
			return r3.Sub(r3.Scale(l.k2+1, m.Sum), r3.Scale(l.k1, r3.Sub(m.Velocity, l.integral)))
		},
		integrate: func(l Law, m Measurement, dt float64) Law {
			l.integral = geom.AddScaled(l.integral, l.k2*dt, m.Sum)
			return l
		},
		design: func(w float64) tuning {
			return tuning{stiffness: w * w / 1.1, gains: Gains{"k1": 1.9 * w, "k2": 0.1}, pace: 1}
		},
		designOnBearings: func(w float64) tuning {
			return tuning{stiffness: 0.33 * w * w, gains: Gains{"k1": 0.8 * w, "k2": 0.08}, pace: 1}
		},
	},
	{
		name:        DampedSliding,
		accelerates: true,
		gains:       []gain{{"beta", 1, positive}},
		command: func(l Law, m Measurement) r3.Vec {
			e := m.RelativeVelocity
			return geom.AddScaled(r3.Scale(2, r3.Sub(m.Sum, e)), l.beta, l.sig(r3.Sub(l.integral, e), 0))
		},
		integrate: func(l Law, m Measurement, dt float64) Law {
			l.integral = geom.AddScaled(l.integral, dt, r3.Sub(m.Sum, m.RelativeVelocity))
			return l
		},
		design: func(w float64) tuning {
			return tuning{stiffness: 1, gains: Gains{"beta": 0.3}, pace: min(1, w/1.1), slope: 0.3}
		},
		designOnBearings: func(w float64) tuning {
			return tuning{stiffness: 1, gains: Gains{"beta": 0.3}, pace: 0.25 * w, slope: 0.3}
		},
		layer: func(l Law, _, slope float64) float64 { return l.beta / slope },
	},
}

func slidingCommand(l Law, m Measurement) r3.Vec {
	return geom.AddScaled(r3.Scale(l.k, m.Sum), l.beta, l.sig(m.Sum, 0))
}

func slidingLayer(l Law, stiffness, slope float64) float64 { return l.beta * stiffness / slope }
