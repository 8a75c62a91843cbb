package control

import (
	"math"
	"slices"
	"time"

	"github.com/weber/weber/autopilot"
)

// standBy waits for the pilot's switch to the guided mode, or asks for it once if the operator said so.
func (p *Pilot) standBy(out *Output) {
	s, v := &p.safety, p.vehicle
	obstacle := p.obstacle()
	if p.options.DryRun {
		if s.reason = obstacle; obstacle == "" {
			s.reason = noBeacon
			if !p.senses.blind(p.now) {
				p.engage()
			}
		}
		return
	}
	switched := s.primed && v.Guided
	s.primed = p.knowsMode() && v.Armed && v.InAir && !v.Guided && !v.GuidedPending
	asking := p.wantsToAsk(obstacle)
	// Why the last engagement ended stays on show for a while, unless there is graver news.
	lingers := s.parting != "" && s.reason == s.parting && p.now-s.since < 10*time.Second
	switch {
	case obstacle != "":
		if !lingers || obstacle != noBeacon {
			s.reason = obstacle
		}
		if switched {
			p.log.say(true, "not engaging: "+obstacle)
		}
		return
	case switched, asking && v.Guided:
		p.engage()
		return
	case v.Guided || v.GuidedPending:
		if !asking {
			s.reason = "to engage, switch out of " + p.guidedName() + " and back"
			return
		}
	case !lingers:
		s.reason = "ready: switch to " + p.guidedName() + " to engage"
		if p.senses.blind(p.now) {
			s.reason = noBeacon
		}
	}
	if v.Firmware == autopilot.PX4 {
		out.Setpoint = autopilot.Setpoint{Kind: autopilot.Velocity}
	}
	if asking && p.now-s.readySince > streamLead {
		s.askedFrom, out.Request = v.Mode, autopilot.ModeGuided
	}
}

// wantsToAsk reports whether the operator's request to engage stands, and the vehicle is fit for it.
// The request is spent when it goes unanswered, or when anybody picks another mode meanwhile.
func (p *Pilot) wantsToAsk(obstacle string) bool {
	s, v := &p.safety, p.vehicle
	if !s.mayAsk {
		return false
	}
	if s.askedFrom != "" {
		if s.mayAsk = obstacle == "" && !v.GuidedPending && !v.Failsafe && (v.Guided || v.Mode == s.askedFrom) && p.now-s.readySince < streamLead+askWindow; !s.mayAsk {
			p.log.say(true, "not engaging: the autopilot did not take "+p.guidedName()+", and is in "+v.Mode)
		}
		return s.mayAsk
	}
	if v.InAir {
		s.airborne += p.dt
	}
	if s.mayAsk = s.airborne < askLife.Seconds(); !s.mayAsk {
		p.log.say(true, "--engage has lapsed; switch to "+p.guidedName()+" to engage")
		return false
	}
	if obstacle != "" || !p.hovering() {
		s.readySince = p.now
		return false
	}
	return true
}

// hoverModes are those in which the autopilot is on no errand of its own, under both firmwares' names.
var hoverModes = []string{
	"MANUAL", "STABILIZED", "ALTCTL", "POSCTL", "POSITION_SLOW", "HOLD",
	"STABILIZE", "ALT_HOLD", "LOITER", "POSHOLD", "FLOWHOLD", "BRAKE",
}

// hovering reports whether the vehicle waits over the beacons, so that taking it interrupts nothing.
func (p *Pilot) hovering() bool {
	const level, vertical = 1.0, 0.4 // m/s
	v := p.vehicle
	idle := !v.GuidedPending && !v.Failsafe && (v.Guided || slices.Contains(hoverModes, v.Mode))
	// Over moving beacons, the vehicle may wait for them or keep pace with them.
	speed := min(length(horizontal(v.Motion.VelocityNED)), length(horizontal(p.scene.VelocityNED)))
	return idle && p.scene.located && !p.senses.blind(p.now) && v.Motion.Height >= p.mission.Limits.Floor &&
		speed <= level && math.Abs(v.Motion.VelocityNED.Z) <= vertical
}

func (p *Pilot) engage() {
	p.safety.mayAsk, p.safety.primed = false, false
	p.flight = p.newFlight()
	if p.complete() {
		p.enter(Guiding, "engaged", false)
	} else {
		p.enter(Searching, "engaged", false)
	}
}

func (p *Pilot) guidedName() string {
	if p.vehicle.Firmware == autopilot.PX4 {
		return "OFFBOARD"
	}
	return "GUIDED"
}
