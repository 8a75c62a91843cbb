package control

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
)

const (
	// heightGain closes the height loop, and climbLag the vertical speed loop within it.
	heightGain = 0.8
	climbLag   = 0.5
	// horizon is the time in which an acceleration is taken to change the velocity, for the limits' sake.
	horizon = 0.7
	// velocityBoost stiffens the autopilot's velocity loop by that share, with the camera's velocity.
	velocityBoost = 0.6
	// trimLag is the time constant with which a steady disturbance is learned, and maxTrim bounds it in m/s².
	trimLag = 0.5
	maxTrim = 4.0
)

// steer returns the command of the Searching and Guiding states.
func (p *Pilot) steer() autopilot.Setpoint {
	f, scene := &p.flight, &p.scene
	p.travel()
	view := p.frameBeacons()
	climb := heightGain * (p.vehicle.Motion.Height - f.height)
	if !p.vehicle.Motion.HeightValid {
		climb = 0
	}
	if p.safety.state == Searching {
		return p.flyVelocity(p.searchVelocity(), climb, view)
	}
	if f.law == nil {
		if p.startLaw(); f.law == nil {
			return autopilot.Setpoint{VelocityNED: r3.Vec{X: math.NaN()}}
		}
	}
	if slices.ContainsFunc(scene.Beacons, moving) {
		f.closest, f.losing = math.Inf(1), 0
	}
	if math.IsInf(f.closest, 1) {
		f.closest = length(scene.offset) - f.losing
	}
	f.closest = min(f.closest, length(scene.offset))
	f.losing = length(scene.offset) - f.closest
	f.swing += (min(r3.Norm2(horizontal(scene.AccelerationNED)), 2*maxSwing*maxSwing) - f.swing) * p.dt / swingMemory

	// Looking ahead by part of the tilt's lag gives back the phase that it takes.
	velocity := along(scene.VelocityNED, f.plant.TiltLag/2, scene.AccelerationNED)
	command := f.law.Step(scene.known, velocity, f.limited, p.dt)
	accelerates := p.mission.Law.Name.Accelerates()
	switch {
	case p.mission.Geometry != guidance.Space:
	case accelerates:
		climb = p.vehicle.Motion.VelocityNED.Z + climbLag*command.Z
	default:
		climb = command.Z + p.drift.velocity.Z
	}
	if accelerates {
		return p.flyAcceleration(command, climb, view)
	}
	return p.flyVelocity(command, climb, view)
}

// searchVelocity heads gently for the middle of the known beacons, from where the others are likeliest to show.
func (p *Pilot) searchVelocity() r3.Vec {
	var middle r3.Vec
	for _, b := range p.scene.known {
		middle = along(middle, 1/float64(len(p.scene.known)), b.Position)
	}
	if middle.Z < length(middle)/2 {
		return r3.Vec{} // They are beside the vehicle, not below it.
	}
	return capped(r3.Scale(0.4, horizontal(middle)), 1)
}

// flyVelocity turns a velocity relative to the beacons into a setpoint within the limits.
func (p *Pilot) flyVelocity(relative r3.Vec, climb, maxAcceleration float64) autopilot.Setpoint {
	f := &p.flight
	wanted := r3.Add(relative, along(p.drift.velocity, f.plant.VelocityLag/(1+velocityBoost), p.drift.acceleration))
	if !p.options.DryRun {
		wanted = along(wanted, velocityBoost, r3.Sub(relative, p.scene.VelocityNED))
	}
	wanted.Z = climb
	allowed := p.limit(wanted)
	next := r3.Add(f.velocity, capped(r3.Sub(allowed, f.velocity), maxAcceleration*p.dt))
	f.limited = length(horizontal(r3.Sub(next, wanted))) > 0.05
	f.velocity = next
	return autopilot.Setpoint{Kind: autopilot.Velocity, VelocityNED: next}
}

// flyAcceleration turns an acceleration relative to the beacons into a setpoint within the limits.
// Beneath the law it trims out whatever makes the vehicle accelerate otherwise than it was told:
// wind and drag, which PX4 leaves open-loop, and the beacons' own acceleration.
func (p *Pilot) flyAcceleration(relative r3.Vec, climb, maxAcceleration float64) autopilot.Setpoint {
	f, limits, own := &p.flight, p.mission.Limits, p.vehicle.Motion.VelocityNED
	wanted := along(own, horizon, relative)
	wanted.Z = climb
	allowed := p.limit(wanted)
	net := capped(horizontal(r3.Scale(1/horizon, r3.Sub(allowed, own))), maxAcceleration)
	f.limited = length(horizontal(r3.Sub(net, relative))) > 0.05
	if f.expected == (r3.Vec{}) && p.vehicle.Firmware == autopilot.PX4 {
		// PX4 drops its own integrator here, so begin with the lean that it was holding against the wind.
		bodyToNED, _ := p.senses.attitude(p.vehicle.Clock.BootAt(p.now))
		f.expected = r3.Scale(-gravity, horizontal(bodyToNED.Rotate(r3.Vec{Z: 1})))
		f.trim = horizontal(r3.Sub(f.expected, p.scene.AccelerationNED))
	}
	if !p.options.DryRun {
		f.trim = capped(follow(f.trim, horizontal(r3.Sub(f.expected, p.scene.AccelerationNED)), p.dt, trimLag), maxTrim)
	}
	command := r3.Add(net, f.trim)
	if p.vehicle.Firmware != autopilot.PX4 {
		// To PX4 the trim is mostly a lean into the wind, but ArduCopter really accelerates by all of it.
		command = capped(command, limits.Acceleration)
	}
	f.expected = follow(f.expected, command, p.dt, f.plant.TiltLag)
	f.velocity = capped(own, limits.Speed)
	f.velocity.Z = allowed.Z
	command.Z = clamp((allowed.Z-own.Z)/climbLag, -limits.Acceleration, limits.Acceleration)
	return autopilot.Setpoint{Kind: autopilot.Acceleration, VelocityNED: r3.Vec{Z: allowed.Z}, AccelerationNED: command}
}

// brake ramps the velocity down. On a silent link it goes to zero at once, since this may be the last setpoint to arrive.
func (p *Pilot) brake() autopilot.Setpoint {
	f := &p.flight
	p.travel()
	f.velocity = capped(horizontal(f.velocity), max(0, length(horizontal(f.velocity))-p.mission.Limits.Acceleration*p.dt))
	if p.silence() > p.linkTimeout()*2/3 && !p.options.DryRun {
		f.velocity = r3.Vec{}
	}
	motion := p.vehicle.Motion
	f.still += p.dt
	if f.velocity != (r3.Vec{}) || (motion.VelocityValid && !p.options.DryRun && length(motion.VelocityNED) > 0.4) {
		f.still = 0
	}
	return autopilot.Setpoint{Kind: autopilot.Velocity, VelocityNED: f.velocity}
}

func (p *Pilot) stopped() bool { return p.flight.still > 0.3 }
