package control

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
)

// Options are the operator's choices for one run.
type Options struct {
	// Engage asks for the guided mode, once, when the vehicle hovers with beacons in view.
	Engage bool
	// DryRun computes commands as if engaged, for a caller that sends none.
	DryRun bool
}

// Pilot holds all that the loop remembers between steps.
type Pilot struct {
	mission mission.Mission
	options Options
	log     events

	// now and vehicle are the last step's. gap is the time since the one before, and dt the same in seconds, bounded.
	now, gap time.Duration
	dt       float64
	vehicle  autopilot.State

	senses senses
	scene  scene
	drift  drift
	aiding aiding
	safety safety
	// flight is what belongs to one engagement.
	flight flight
}

// scene is the formation as it is estimated now.
type scene struct {
	bearings.Estimate
	located bool
	// known lists the known beacons, placed relative to the vehicle.
	known       []guidance.Beacon
	sum, offset r3.Vec
	// lateFor is how long camera.delay has looked wrong, in seconds.
	lateFor float64
}

// New returns a pilot in standby. The mission's lens must be sized for the frames.
func New(m mission.Mission, options Options) *Pilot {
	return &Pilot{mission: m, options: options, now: never, senses: newSenses(m), safety: safety{state: Standby, mayAsk: options.Engage}}
}

// Step advances to in.Now. Call it for each frame, and at least every 20 ms.
func (p *Pilot) Step(in Input) Output {
	if p.now != never {
		p.gap = in.Now - p.now
	}
	p.dt = clamp(p.gap.Seconds(), 0, 0.1)
	before := p.vehicle
	p.now, p.log.now, p.vehicle = in.Now, in.Now, in.Vehicle
	if m := &p.vehicle.Motion; !finite(m.PositionNED, m.VelocityNED, r3.Vec{Z: m.Height}) {
		*m = autopilot.Motion{}
	}
	in.Vehicle = p.vehicle
	p.watchNavigation(before)
	corrected := p.senses.take(in, &p.log)
	p.locate()
	p.followDrift()

	out := Output{Odometry: p.aid(corrected)}
	p.decide(in.Stop, &out)
	p.describe(in.Frame, &out)
	return out
}

// locate predicts the formation to the present.
func (p *Pilot) locate() {
	before := p.scene
	estimate, located := p.senses.formation.At(p.vehicle.Clock.BootAt(p.now))
	if !located || !p.vehicle.Clock.Synced {
		p.scene = scene{}
		return
	}
	p.scene = scene{Estimate: estimate, located: true, known: before.known[:0]}
	for i, place := range estimate.Beacons {
		if !place.Known {
			continue
		}
		p.scene.known = append(p.scene.known, guidance.Beacon{Position: place.RelativeNED, Weight: p.mission.Beacons[i].Weight})
		m := &p.senses.marks[i]
		if m.distance == 0 {
			m.distance = length(place.RelativeNED)
		}
		if place.Moving && p.safety.state == Guiding && (!before.located || !before.Beacons[i].Moving) {
			p.log.warn(fmt.Sprint("moved", i), "beacon %d has left its place in the group; the point moves with it", m.id)
		}
		if p.senses.sightExposure-m.exposure > time.Second && p.safety.state == Guiding {
			p.log.warn(fmt.Sprint("hidden", i), "beacon %d is out of sight; its place is inferred from the others", m.id)
		}
	}
	// Beacons that set off can pass for a wrong delay, but only for a few seconds.
	late := p.senses.formation.Lateness()
	if p.scene.lateFor = before.lateFor + p.dt; late.Abs() <= 30*time.Millisecond {
		p.scene.lateFor = 0
	} else if p.scene.lateFor > 5 {
		p.log.warn("late", `camera.delay seems wrong, and is being made up for: frames look %.0f ms old; run "weber calib mount"`, 1000*(p.mission.Camera.Delay+late).Seconds())
	}
	if degrees := estimate.Levelling * 180 / math.Pi; degrees > 1 && p.mission.Ground != bearings.GroundLevel {
		p.log.warn("level", `the attitude wanders, so the beacons are taken to lie level, %.1f° from it; on a slope, set "ground: sloped"`, degrees)
	}
	p.scene.sum, p.scene.offset = p.mission.Geometry.Steer(p.scene.known, before.offset)
	if !finite(p.scene.sum, p.scene.offset, estimate.AccelerationNED) {
		p.scene = scene{}
	}
}

// complete reports whether every listed beacon is known.
func (p *Pilot) complete() bool { return len(p.scene.known) == len(p.mission.Beacons) }

// describe fills in what the output shows, as opposed to what it commands.
func (p *Pilot) describe(frame *Frame, out *Output) {
	out.State, out.Reason = p.safety.state, p.safety.reason
	out.Events, out.RefusedFrames = p.log.drain(), p.senses.refused
	out.Beacons = make([]Beacon, len(p.senses.marks))
	for i, m := range p.senses.marks {
		b := Beacon{ID: m.id, Visibility: Unseen}
		if frame != nil && m.exposure == frame.Exposure {
			b.Measured, b.BearingNED = true, m.bearing
		}
		if p.scene.located && p.scene.Beacons[i].Known {
			b.Visibility, b.RelativeNED = Inferred, p.scene.Beacons[i].RelativeNED
			if m.exposure == p.senses.exposure && p.now-p.senses.frameAt <= sightTimeout {
				b.Visibility = Visible
			}
		}
		out.Beacons[i] = b
	}
	if out.Located = p.scene.located; out.Located {
		out.Sum, out.OffsetNED = p.scene.sum, p.scene.offset
		out.PositionNED, out.VelocityNED, out.FormationVelocityNED = p.scene.PositionNED, p.scene.VelocityNED, p.drift.velocity
	}
}
