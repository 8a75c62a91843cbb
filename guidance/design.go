package guidance

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Plant is what stands between a law and the vehicle's motion, in seconds.
type Plant struct {
	// Delay runs from a frame's exposure to the command made from it.
	Delay float64
	// VelocityLag is the time constant of the autopilot's velocity loop.
	VelocityLag float64
	// TiltLag is the time constant with which an acceleration follows its command.
	TiltLag float64
}

func (p Plant) check() error {
	for _, lag := range []float64{p.Delay, p.VelocityLag, p.TiltLag} {
		if !(lag >= 0 && lag <= 10) {
			return fmt.Errorf("the plant has a lag of %v s; give from 0 to 10", lag)
		}
	}
	return nil
}

// bandwidth is the rate, in 1/s, at which a law may close the distance to the point.
func (p Plant) bandwidth(name Name) float64 {
	if name.Accelerates() {
		return min(1.1, 0.42/(p.TiltLag+p.Delay))
	}
	return min(1.1, 0.62/(p.VelocityLag+p.TiltLag/2+p.Delay))
}

// reach is what bounds a law on measured bearings, in 1/s. For a velocity law it is the gain at which the
// position loop would begin to oscillate, fitted to both autopilots' default velocity loops. For an acceleration
// law it is the inverse of the lag. The caps leave room for the lags that no mission states.
func (p Plant) reach(name Name) float64 {
	if name.Accelerates() {
		return min(3, 1/(p.TiltLag+p.Delay))
	}
	return min(4, 1.28/(0.41*(p.VelocityLag+p.TiltLag/2)+p.Delay))
}

// tuning is a law's gains for a sum s that grows by stiffness for each metre from the point.
type tuning struct {
	stiffness float64
	gains     Gains
	// pace runs DampedSliding, whose damping is printed as a constant, on a slower clock.
	pace float64
	// slope is the gain of the sgn or sig term within its boundary layer, in 1/s.
	slope float64
	// principal takes that term along the principal axes of the sum's Hessian. The paper leaves the axes free.
	principal bool
}

// unscaled restates the tuning for the plain sum, whose stiffness the geometry sets.
func (t tuning) unscaled(name Name, stiffness float64) tuning {
	if rescale := name.definition().rescale; rescale != nil {
		rescale(t.gains, t.stiffness/stiffness)
	}
	t.stiffness, t.pace = stiffness, 1
	return t
}

// settles flies the law along one axis of the plant, from 1.5 m off the point,
// and reports whether the swing has fallen to a tenth, or is still falling, after a minute.
// A velocity setpoint changes at a usual limit of acceleration, which keeps up a large swing in a loop that
// would damp a small one.
func (p Plant) settles(t tunedLaw) bool {
	const dt, steps, start = 0.01, 6000, 1.5
	slew := 2.0
	if p == (Plant{}) {
		slew = math.Inf(1) // the paper's agent
	}
	line := make([]Measurement, int(p.Delay/dt)+1)
	x := start
	t.law.scale, t.law.axes = 1, [3]layerAxis{} // the model is of the stiffest axis, with the scale in its stiffness
	var setpoint, v, a, early, late float64
	for i := range steps {
		e := r3.Vec{X: v}
		line[i%len(line)] = Measurement{Sum: r3.Vec{X: -t.tuning.stiffness * x}, Velocity: e, RelativeVelocity: e}
		demand := t.step(line[(i+1)%len(line)], false, dt).X
		if !laws[t.law.row].accelerates {
			setpoint += geom.Clamp(demand-setpoint, -slew*dt, slew*dt)
			demand = (setpoint - v) / max(dt, p.VelocityLag)
		}
		a += (demand - a) * dt / max(dt, p.TiltLag)
		v += a * dt
		x += v * dt
		if i >= steps*3/4 {
			late = max(late, math.Abs(x))
		} else if i >= steps/2 {
			early = max(early, math.Abs(x))
		}
	}
	return late < start/10 || (late < start && late < 0.95*early)
}
