package control

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
)

const (
	// restSpeed is the speed over ground, by GPS, above which the beacons are not at rest.
	restSpeed = 0.3
	// restEvidence is how long GPS must show the beacons at rest before the feed starts, and restPardon
	// how long before it starts again once they have been seen to move, in seconds.
	restEvidence, restPardon = 2.0, 10.0
	// The first feed waits until the vehicle has kept below calmSpeed over the beacons for calmEvidence seconds.
	// An estimator with no other aid turns the errors of a young estimate into errors of attitude, which spoil it further.
	calmSpeed, calmEvidence = 0.7, 2.0
	// feedGap is the longest pause after which the feed carries on in the same frame.
	feedGap = 2 * time.Second
)

// aiding is the memory of the feed to the autopilot's estimator.
type aiding struct {
	feeding bool
	// origin is added to the formation's position, so that the feed starts where the autopilot believes itself to be.
	origin   r3.Vec
	anchored bool
	resets   uint8
	fedAt    time.Duration
	// ground is the beacons' mean velocity by GPS, and own the vehicle's relative to them.
	ground, own r3.Vec
	// rested is how long GPS has shown the beacons at rest; moved is true from when it showed them moving until their pardon.
	rested float64
	moved  bool
	// calm is how long the vehicle has been slow, with beacons in view.
	calm float64
}

// aid returns the odometry for a frame that has just corrected the formation, while it can be trusted.
func (p *Pilot) aid(corrected bool) *autopilot.Odometry {
	if !p.mission.VisionAiding {
		return nil
	}
	a := &p.aiding
	p.checkRest()
	if a.calm += p.dt; !p.scene.located || p.senses.blind(p.now) || length(p.scene.VelocityNED) > calmSpeed {
		a.calm = 0
	}
	if doubt := p.doubt(); doubt != "" {
		if a.feeding {
			p.log.say(true, "vision aiding has stopped: "+doubt)
		}
		a.feeding = false
		return nil
	}
	exposure := p.senses.sightExposure
	boot := p.senses.exposedAt(p.vehicle.Clock, exposure)
	estimate, located := p.senses.formation.At(boot)
	bodyToNED, ok := p.senses.attitude(boot)
	if !corrected || !located || !ok {
		return nil
	}
	if !a.anchored || (p.now-a.fedAt > feedGap && p.vehicle.Motion.PositionValid) {
		a.origin = r3.Sub(p.vehicle.Motion.PositionNED, p.scene.PositionNED)
	}
	if a.anchored && p.now-a.fedAt > feedGap {
		a.resets++
	}
	if !a.feeding {
		p.log.say(false, "vision aiding has started")
	}
	a.feeding, a.anchored, a.fedAt = true, true, p.now
	// The filter does not know how wrong the marker size is, nor that its errors last from frame to frame.
	floor := func(sigma r3.Vec, least float64) r3.Vec {
		return r3.Vec{X: max(sigma.X, least), Y: max(sigma.Y, least), Z: max(sigma.Z, 2*least)}
	}
	return &autopilot.Odometry{
		Exposure: exposure - p.senses.formation.Lateness(), Boot: boot, BodyToNED: bodyToNED, Resets: a.resets,
		PositionNED: r3.Add(estimate.PositionNED, a.origin), VelocityNED: estimate.VelocityNED,
		PositionSigma: floor(estimate.PositionSigma, 0.03+0.01*p.depth()),
		VelocitySigma: floor(estimate.VelocitySigma, 0.1+0.1*length(estimate.VelocityNED)),
	}
}

// checkRest compares the receiver's own velocity with the camera's. The autopilot's estimate will not do, since it follows the feed.
func (p *Pilot) checkRest() {
	a, gps := &p.aiding, p.vehicle.GPS
	if !gps.Good || !p.scene.located || p.senses.blind(p.now) || p.scene.VelocitySigma.X > 0.5 || !finite(gps.VelocityNED) {
		return
	}
	a.ground = follow(a.ground, horizontal(r3.Sub(gps.VelocityNED, p.scene.VelocityNED)), p.dt, restEvidence)
	a.own = follow(a.own, horizontal(p.scene.VelocityNED), p.dt, restEvidence)
	a.rested += p.dt
	// A wrong marker size and the receiver's lag both show as a share of the vehicle's own speed.
	if length(a.ground) > restSpeed+0.35*length(a.own) {
		a.rested, a.moved = 0, true
		p.log.warn("aiding", "GPS shows that the beacons move, but vision_aiding declares them at rest; turn it off")
	}
	a.moved = a.moved && a.rested < restPardon
}

// doubt says why the estimate should not be fed to the autopilot, or is empty.
func (p *Pilot) doubt() string {
	resting := 0
	for _, place := range p.scene.Beacons {
		if place.Known && !place.Moving {
			resting++
		}
	}
	switch {
	case !p.scene.located || p.senses.blind(p.now):
		return noBeacon
	case p.senses.mount.wrong:
		return "the camera is not mounted as the mission says"
	case p.aiding.moved:
		return "GPS shows that the beacons move"
	case p.vehicle.GPS.Good && !p.aiding.anchored && p.aiding.rested < restEvidence:
		return "GPS has yet to show that the beacons are at rest"
	case !p.aiding.anchored && !p.vehicle.Motion.VelocityValid && p.aiding.calm < calmEvidence:
		return "the vehicle has yet to hover over the beacons"
	case 2*resting <= len(p.scene.known):
		return "the beacons move against each other"
	case p.scene.VelocitySigma.X > 0.5:
		return "the velocity is too uncertain"
	}
	return ""
}
