package control

import (
	"math"
	"time"

	"github.com/weber/weber/autopilot"
)

const (
	// resumeWindow is how long a passing fault may last before the vehicle is handed over.
	resumeWindow = 3 * time.Second
	// Passing faults end the flight when over maxStops of them fall within about stopMemory seconds.
	maxStops, stopMemory = 4.0, 30.0
	// maxBraking ends braking on a vehicle whose estimate never shows it at rest.
	maxBraking = 8 * time.Second
	// handOverWindow is how long the failsafe mode is asked for, and linkWindow how long a dead link is waited for to do so.
	handOverWindow = 4 * time.Second
	linkWindow     = 15 * time.Second
	// backlog is how long old telemetry may go on arriving, from buffers, after a stall or a dead link.
	backlog = 300 * time.Millisecond
	// PX4 accepts OFFBOARD only after streamLead of setpoints; the request is then made for askWindow.
	streamLead = 1200 * time.Millisecond
	askWindow  = 5 * time.Second
	// askLife is how long the vehicle may fly before the operator's request to engage lapses.
	askLife = 2 * time.Minute
)

// safety is the state machine's memory.
type safety struct {
	state  State
	reason string
	since  time.Duration
	// parting is why the last engagement ended.
	parting string
	// fault is what began the braking, at faultAt, and clearSince is when it was last present.
	fault               fault
	faultAt, clearSince time.Duration
	// primed is true once the vehicle has been seen in the air outside the guided mode, so that a switch into it is the pilot's act.
	primed bool
	// mayAsk is true until the operator's one request to engage has been spent.
	mayAsk bool
	// airborne is how long the vehicle has flown while that request stood, in seconds.
	airborne float64
	// readySince is when the conditions for that request were last unmet, and askedFrom is the mode that it was first made in.
	readySince time.Duration
	askedFrom  string
	// linkDownAt is when the link was last found dead.
	linkDownAt time.Duration
}

func (p *Pilot) enter(state State, reason string, warning bool) {
	s := &p.safety
	if state != s.state {
		s.since = p.now
		p.log.say(warning, string(state)+": "+reason)
	}
	s.state, s.reason = state, reason
	if state == Standby {
		s.parting = reason
	}
}

// decide runs the state machine, and fills in the output's commands.
func (p *Pilot) decide(stop bool, out *Output) {
	s := &p.safety
	if !p.linked() {
		s.linkDownAt = p.now
	}
	if s.state.InControl() && !p.options.DryRun && (!p.vehicle.Guided || !p.vehicle.Armed) {
		p.release()
	}
	if s.state == Standby {
		if out.Done = stop; stop {
			return
		}
		p.standBy(out)
	}
	if s.state == Searching || s.state == Guiding || s.state == Braking {
		p.supervise(stop)
	}
	if s.state == Searching || s.state == Guiding {
		if out.Setpoint = p.steer(); !finite(out.Setpoint.VelocityNED, out.Setpoint.AccelerationNED) {
			p.flight = p.newFlight()
			p.beginBraking(fault{reason: "the law gave a command that is not a number; check its gains"})
		}
	}
	switch s.state {
	case Braking:
		out.Setpoint = p.brake()
	case HandingOver:
		p.handOver(stop, out)
	}
	if p.options.DryRun {
		out.Request = ""
	}
}

// release lets go because the vehicle is no longer in the guided mode, whoever changed that.
func (p *Pilot) release() {
	s, v := &p.safety, p.vehicle
	switch {
	case !v.Armed:
		p.enter(Standby, "the vehicle is disarmed", false)
	case v.GuidedPending:
		p.enter(Standby, "the autopilot's failsafe has taken over in "+v.Mode, true)
	case s.state == HandingOver:
		p.enter(Standby, "handed over to "+v.Mode+": "+s.fault.reason, false)
	default:
		p.enter(Standby, "the mode was changed to "+v.Mode, false)
	}
	s.primed = false
}

// supervise moves between the states in which weber flies.
func (p *Pilot) supervise(stop bool) {
	s := &p.safety
	f := p.findFault(stop)
	if s.state != Braking {
		switch {
		case !p.linked() && !p.options.DryRun:
			s.fault = f
			p.enter(HandingOver, f.reason, true)
		case f.reason != "":
			p.beginBraking(f)
		case p.complete():
			p.enter(Guiding, "the "+string(p.mission.Law.Name)+" law is flying", false)
		default:
			p.enter(Searching, "looking for "+p.missing(), false)
		}
		return
	}
	if f.reason != "" {
		s.clearSince = p.now
		if s.fault.passing && !f.passing {
			s.fault, s.reason = f, f.reason
		}
	}
	braked := p.now - s.faultAt
	switch {
	case s.fault.passing && p.now-s.clearSince > 200*time.Millisecond:
		p.flight.resume()
		p.enter(Searching, "resuming", false)
	case !p.linked() && !p.options.DryRun, braked > maxBraking, p.stopped() && (!s.fault.passing || braked > resumeWindow):
		p.enter(HandingOver, s.fault.reason, !stop)
	}
}

func (p *Pilot) beginBraking(f fault) {
	s, memory := &p.safety, &p.flight
	if f.passing {
		memory.stops = 1 + memory.stops*math.Exp(-(p.now-memory.stoppedAt).Seconds()/stopMemory)
		if memory.stoppedAt = p.now; memory.stops > maxStops {
			f = fault{reason: f.reason + ", again and again"}
		}
	}
	s.fault, s.faultAt, s.clearSince = f, p.now, p.now
	p.enter(Braking, f.reason, f != stopAsked)
}

// handOver asks for the failsafe mode, but only while fresh telemetry shows the guided one: asked blindly,
// it could undo the pilot's own choice. It sends no setpoint after a dead link, since PX4 would take that
// as a reason to return to OFFBOARD.
func (p *Pilot) handOver(stop bool, out *Output) {
	s := &p.safety
	waited := p.now - max(s.since, s.linkDownAt)
	switch {
	case p.options.DryRun:
		p.enter(Standby, "would have handed over: "+s.fault.reason, false)
	case p.now-s.since > linkWindow, stop && !p.linked():
		p.enter(Standby, "the link is lost; the autopilot's own failsafe has the vehicle", true)
	case waited > handOverWindow:
		p.enter(Standby, "the autopilot did not take the "+string(p.mission.Failsafe)+" mode; take over by hand", true)
	case p.knowsMode():
		out.Setpoint, out.Request = autopilot.Setpoint{Kind: autopilot.Velocity}, p.mission.Failsafe
	case p.linked() && p.vehicle.Firmware == autopilot.ArduPilot:
		// Outside GUIDED it ignores this.
		out.Setpoint = autopilot.Setpoint{Kind: autopilot.Velocity}
	}
}

// knowsMode reports whether the mode has been heard since the link was last dead, and not from its backlog.
func (p *Pilot) knowsMode() bool {
	return p.linked() && p.vehicle.ModeHeard > p.safety.linkDownAt+backlog
}
