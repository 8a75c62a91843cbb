package estimator

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/stage"
)

// groupMotion is the beacons' motion as the autopilot would have to fly it: its own velocity estimate less the
// camera's relative one. It therefore holds the error of that estimate too, and feeding it forward cancels both.
type groupMotion struct {
	started                bool
	velocity, acceleration r3.Vec
}

// follow tracks the motion with a critically damped second-order filter.
func (g *groupMotion) follow(tick stage.Tick, est *Estimate) {
	motion := tick.Vehicle.Motion
	if !est.Located || !motion.VelocityValid || est.VelocitySigma.X > 0.5 {
		*g = groupMotion{}
		return
	}
	age := geom.Clamp((tick.Boot() - motion.Boot).Seconds(), 0, 0.3)
	measured := r3.Sub(motion.VelocityNED, geom.AddScaled(est.VelocityNED, -age, est.AccelerationNED))
	if !g.started {
		*g = groupMotion{started: true, velocity: measured}
	}
	const pole = 2.5 // rad/s
	miss := r3.Sub(measured, g.velocity)
	g.velocity = geom.AddScaled(g.velocity, tick.Dt, geom.AddScaled(g.acceleration, 2*pole, miss))
	g.acceleration = geom.CapHorizontal(geom.AddScaled(g.acceleration, pole*pole*tick.Dt, miss), 1)
}
