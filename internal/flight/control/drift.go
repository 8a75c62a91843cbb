package control

import "gonum.org/v1/gonum/spatial/r3"

// drift is the beacons' motion as the autopilot would have to fly it: its own velocity estimate less the
// camera's relative one. It therefore holds the error of that estimate too, and feeding it forward cancels both.
type drift struct {
	started                bool
	velocity, acceleration r3.Vec
}

// followDrift tracks the drift with a critically damped second-order filter.
func (p *Pilot) followDrift() {
	d, motion := &p.drift, p.vehicle.Motion
	if !p.scene.located || !motion.VelocityValid || p.scene.VelocitySigma.X > 0.5 {
		*d = drift{}
		return
	}
	age := clamp((p.vehicle.Clock.BootAt(p.now) - motion.Boot).Seconds(), 0, 0.3)
	measured := r3.Sub(motion.VelocityNED, along(p.scene.VelocityNED, -age, p.scene.AccelerationNED))
	if !d.started {
		*d = drift{started: true, velocity: measured}
	}
	const pole = 2.5 // rad/s
	miss := r3.Sub(measured, d.velocity)
	d.velocity = along(d.velocity, p.dt, along(d.acceleration, 2*pole, miss))
	d.acceleration = capped(along(d.acceleration, pole*pole*p.dt, miss), 1)
}
