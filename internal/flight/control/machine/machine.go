// Package machine is the state machine. From the monitors' verdict and the autopilot's mode it decides
// who flies the vehicle, and which mode to ask for.
package machine

import (
	"math"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/monitor"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

const (
	// resumeWindow is how long a transient fault may last before the vehicle is handed over.
	resumeWindow = 3 * time.Second
	// Transient faults end the flight when over maxStops of them fall within about stopMemory seconds.
	maxStops, stopMemory = 4.0, 30.0
	// maxBraking ends a ramp that is too gentle for the speed.
	maxBraking = 8 * time.Second
	// handOverWindow is how long the failsafe mode is asked for, and linkWindow how long a dead link is waited for to do so.
	handOverWindow = 4 * time.Second
	linkWindow     = 15 * time.Second
)

var stopAsked = monitor.Fault{Reason: "weber was asked to stop"}

// Options are the operator's choices for one run.
type Options struct {
	// Engage asks for the guided mode, once, when the vehicle hovers with beacons in view.
	Engage bool
	// DryRun computes commands as if engaged, for a caller that sends none.
	DryRun bool
}

// Input is what a step of the state machine reads.
type Input struct {
	stage.Tick
	monitor.Verdict
	Estimate *estimator.Estimate
	// Law is the one in force, which the operator may have changed.
	Law guidance.Name
	// Stop is true from the moment that the operator asks weber to end.
	Stop bool
	// Stopped is true once braking has brought the vehicle to rest.
	Stopped bool
}

// Decision is what the rest of the step is to do.
type Decision struct {
	// Engaged is true in the step that begins an engagement, and Resumed in one that ends a stop within it.
	Engaged, Resumed bool
	// Idle asks for a setpoint of zero velocity, in a state that does not steer.
	Idle bool
	// Request is a mode to ask for.
	Request autopilot.Mode
	// Done is true once Stop has been carried out.
	Done bool
}

// Machine is the stage's state.
type Machine struct {
	mission mission.Mission
	dryRun  bool

	state  stage.State
	reason string
	since  time.Duration
	// parting is why the last engagement ended.
	parting string
	// fault is what began the braking, at faultAt, and clearSince is when it was last present.
	fault               monitor.Fault
	faultAt, clearSince time.Duration
	// stops counts the engagement's transient faults, each fading over stopMemory from stoppedAt.
	stops     float64
	stoppedAt time.Duration
	// primed is true once the vehicle has been seen in the air outside the guided mode, so that a switch into it is the pilot's act.
	primed  bool
	request engageRequest
	mode    ModeWatch
}

// New returns a machine in standby.
func New(m mission.Mission, options Options) *Machine {
	return &Machine{mission: m, dryRun: options.DryRun, state: stage.Standby, request: engageRequest{stands: options.Engage}}
}

// State returns the state.
func (m *Machine) State() stage.State { return m.state }

// Reason says in plain words why the machine is in its state.
func (m *Machine) Reason() string { return m.reason }

// Step makes this step's transitions.
func (m *Machine) Step(in Input, log *stage.Log) (d Decision) {
	m.mode.Note(in.Now, in.Linked)
	if m.state.InControl() && !m.dryRun && (!in.Vehicle.Guided || !in.Vehicle.Armed) {
		m.release(in.Vehicle, log)
	}
	if m.state == stage.Standby {
		if in.Stop {
			return Decision{Done: true}
		}
		d = m.standBy(in, log)
	}
	if m.state != stage.Standby && m.state != stage.HandingOver {
		d.Resumed = m.supervise(in, log)
	}
	if m.state == stage.HandingOver {
		d.Idle, d.Request = m.handOver(in, log)
	}
	return d
}

// Brake begins to stop the vehicle. The step function calls it for a fault that shows only after Step, in the law.
func (m *Machine) Brake(f monitor.Fault, log *stage.Log) {
	now := log.Now
	if f.Transient {
		m.stops = 1 + m.stops*math.Exp(-(now-m.stoppedAt).Seconds()/stopMemory)
		m.stoppedAt = now
		if m.stops > maxStops {
			f = monitor.Fault{Reason: f.Reason + ", again and again"}
		}
	}
	m.fault, m.faultAt, m.clearSince = f, now, now
	m.enter(stage.Braking, f.Reason, f != stopAsked, log)
}

func (m *Machine) enter(state stage.State, reason string, warning bool, log *stage.Log) {
	if state == stage.Guiding && m.dryRun {
		reason = "in a dry run, so nothing is commanded"
	}
	if state != m.state {
		m.since = log.Now
		log.Say(warning, string(state)+": "+reason)
	}
	m.state, m.reason = state, reason
	if state == stage.Standby {
		m.parting = reason
	}
}

// supervise moves between the states in which weber flies.
func (m *Machine) supervise(in Input, log *stage.Log) (resumed bool) {
	f, linkDead := in.Fault, !in.Linked && !m.dryRun
	if in.Stop {
		f = stopAsked
	}
	if m.state != stage.Braking {
		switch {
		case linkDead:
			m.fault = f
			m.enter(stage.HandingOver, f.Reason, true, log)
		case f.Reason != "":
			m.Brake(f, log)
		case in.Estimate.Complete:
			m.enter(stage.Guiding, "the "+string(in.Law)+" law is flying", false, log)
		default:
			m.enter(stage.Searching, "looking for "+in.Estimate.Missing(), false, log)
		}
		return false
	}
	if f.Reason != "" {
		m.clearSince = in.Now
		if m.fault.Transient && !f.Transient {
			m.fault, m.reason = f, f.Reason
		}
	}
	braked := in.Now - m.faultAt
	switch {
	case m.fault.Transient && in.Now-m.clearSince > 200*time.Millisecond:
		m.enter(stage.Searching, "resuming", false, log)
		return true
	case linkDead, braked > maxBraking, in.Stopped && (!m.fault.Transient || braked > resumeWindow):
		m.enter(stage.HandingOver, m.fault.Reason, !in.Stop, log)
	}
	return false
}
