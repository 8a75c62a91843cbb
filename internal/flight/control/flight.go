package control

import (
	"cmp"
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
)

// flight is the memory of one engagement.
type flight struct {
	plant guidance.Plant
	// law is made when every beacon is known.
	law *guidance.Controller

	// height is the one being held: nominal, or more to keep the beacons in view, up to ceiling.
	height, nominal, ceiling float64
	// travelled leads from the place of engagement to the vehicle; position is the autopilot's at the last step.
	travelled, position r3.Vec
	positioned          bool

	// velocity is the last velocity setpoint, or the vehicle's velocity under an acceleration law.
	velocity r3.Vec
	// expected is what the commands so far should have given, and trim what it takes to make up the difference.
	expected, trim r3.Vec
	limited        bool

	// closest is the least distance to the point so far, and losing how far the vehicle has since fallen from it.
	closest, losing float64
	// swing is the mean square of the acceleration against the beacons, over the last few seconds.
	swing float64
	// searched is the time spent searching, and fruitless the part of it with no room left to climb, in seconds.
	searched, fruitless float64
	// stops counts the recent passing faults, each fading over stopMemory from stoppedAt.
	stops     float64
	stoppedAt time.Duration
	// still is how long the braked vehicle has been at rest, in seconds.
	still float64
}

func (p *Pilot) newFlight() flight {
	m, motion := p.mission, p.vehicle.Motion
	f := flight{
		plant:    guidance.Plant{VelocityLag: 0.55, TiltLag: 0.25},
		nominal:  cmp.Or(m.Height, max(motion.Height, m.Limits.Floor)),
		velocity: capped(motion.VelocityNED, m.Limits.Speed),
	}
	if p.vehicle.Firmware == autopilot.ArduPilot {
		f.plant.VelocityLag = 0.45
	}
	f.plant.VelocityLag = cmp.Or(m.Vehicle.VelocityLag.Seconds(), f.plant.VelocityLag)
	f.plant.TiltLag = cmp.Or(m.Vehicle.TiltLag.Seconds(), f.plant.TiltLag)
	f.ceiling = cmp.Or(m.Limits.Ceiling, f.nominal+10)
	f.nominal = min(f.nominal, f.ceiling)
	f.height = f.nominal
	f.resume()
	return f
}

// resume forgets what a stop has made stale. It keeps the guards' evidence, since a vehicle
// that swings or runs away is just the one that keeps losing sight of the beacons.
func (f *flight) resume() {
	f.law, f.expected, f.trim = nil, r3.Vec{}, r3.Vec{}
	f.closest, f.still = math.Inf(1), 0
}

// travel follows the vehicle's way from the place of engagement: by the autopilot's position, or
// by its velocity where it has none, or where its position jumps.
func (p *Pilot) travel() {
	f, motion := &p.flight, p.vehicle.Motion
	step := horizontal(r3.Sub(motion.PositionNED, f.position))
	if !f.positioned || !motion.PositionValid || length(step) > 1+length(motion.VelocityNED) {
		step = r3.Scale(p.dt, horizontal(motion.VelocityNED))
	}
	f.travelled, f.position, f.positioned = r3.Add(f.travelled, step), motion.PositionNED, motion.PositionValid
}

// startLaw designs the gains for the delay that the frames really have.
func (p *Pilot) startLaw() {
	f, law := &p.flight, p.mission.Law
	delay := clamp((p.senses.sightAt-p.senses.sightExposure).Seconds()+p.senses.interval/2, 0, 1)
	// The estimator predicts across the delay, but it cannot foresee gusts or the beacons' turns.
	f.plant.Delay = delay / 2
	var err error
	if f.law, err = guidance.NewController(law.Name, law.Gains, p.mission.Geometry, f.plant); err != nil {
		p.log.warn("law", "%v", err)
	} else if len(law.Gains) > 0 && !f.law.Stable(p.scene.known) {
		p.log.warn("gains", "the given gains predict an unstable loop over these beacons; remove them to have gains designed")
	}
}
