package guidance

import (
	"cmp"

	"gonum.org/v1/gonum/spatial/r3"
)

// tunedLaw is a law with what a lagging plant needs round it: a boundary layer, a slower clock, and anti-windup.
type tunedLaw struct {
	law    Law
	tuning tuning
	// fixedLayer, if set, takes the place of the layer that follows the gains.
	fixedLayer *float64
	// leastBeta keeps the layer from closing in as an adapted β falls.
	leastBeta float64
}

// layer returns the boundary layer in force, or zero for a law with no sgn or sig term.
func (t *tunedLaw) layer() float64 {
	if t.fixedLayer != nil {
		return *t.fixedLayer
	}
	law, layer := t.law, laws[t.law.row].layer
	if layer == nil {
		return 0
	}
	law.beta = max(law.beta, t.leastBeta)
	return layer(law, t.tuning.stiffness, t.tuning.slope)
}

// step returns the command. While held is true, the integrators may shrink but not grow.
func (t *tunedLaw) step(m Measurement, held bool, dt float64) r3.Vec {
	pace := t.tuning.pace
	m.Velocity, m.RelativeVelocity = r3.Scale(1/pace, m.Velocity), r3.Scale(1/pace, m.RelativeVelocity)
	t.law.layer = t.layer()
	before := t.law
	command := t.law.Step(m, dt*pace)
	grew := r3.Norm2(t.law.integral) > r3.Norm2(before.integral) || t.law.beta > before.beta
	if grew && held {
		t.law = before
	}
	return r3.Scale(pace*pace, command)
}

func (t *tunedLaw) gains() Gains {
	law := t.law
	law.layer = t.layer()
	gains := law.Gains()
	if pace := cmp.Or(t.tuning.pace, 1); pace != 1 {
		gains["pace"] = pace
	}
	return gains
}
