package machine

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/monitor"
	"github.com/weber/weber/internal/flight/control/stage"
)

const (
	// PX4 accepts OFFBOARD only after streamLead of setpoints; the request is then made for askWindow.
	streamLead = 1200 * time.Millisecond
	askWindow  = 5 * time.Second
	// askLife is how long the vehicle may fly before the operator's request to engage lapses.
	askLife = 2 * time.Minute
)

// engageRequest is the operator's one request to engage.
type engageRequest struct {
	// stands is true until the request has been spent.
	stands bool
	// airborne is how long the vehicle has flown while it stood, in seconds.
	airborne float64
	// readySince is when its conditions were last unmet, and askedFrom is the mode that it was first made in.
	readySince time.Duration
	askedFrom  string
}

// standBy waits for the pilot's switch to the guided mode, or asks for it once if the operator said so.
func (m *Machine) standBy(in Input, log *stage.Log) (d Decision) {
	v := in.Vehicle
	if m.dryRun {
		m.reason = cmp.Or(in.Obstacle, monitor.NoBeacon)
		if in.Obstacle == "" && !in.Estimate.Blind {
			return m.engage(in, log)
		}
		return d
	}
	switched := m.primed && v.Guided
	m.primed = m.mode.known(v) && v.Armed && v.InAir && !v.Guided && !v.GuidedPending
	asking := m.wantsToAsk(in, log)
	// Why the last engagement ended stays on show for a while, unless there is graver news.
	lingers := m.parting != "" && m.reason == m.parting && in.Now-m.since < 10*time.Second
	switch {
	case in.Obstacle != "":
		if !lingers || in.Obstacle != monitor.NoBeacon {
			m.reason = in.Obstacle
		}
		if switched {
			log.Say(true, "not engaging: "+in.Obstacle)
		}
		return d
	case switched, asking && v.Guided:
		return m.engage(in, log)
	case v.Guided || v.GuidedPending:
		if !asking {
			m.reason = "to engage, switch out of " + guidedName(v) + " and back"
			if v.Failsafe {
				m.reason += ", once the autopilot's failsafe or warning has cleared"
			}
			return d
		}
	case !lingers:
		m.reason = "ready: switch to " + guidedName(v) + " to engage"
		if in.Estimate.Blind {
			m.reason = monitor.NoBeacon
		}
	}
	d.Idle = v.Firmware == autopilot.PX4 && m.mode.MaySend(v)
	if asking && in.Now-m.request.readySince > streamLead && m.mode.MayRequest(in.Now, v) {
		m.request.askedFrom, d.Request = v.Mode, autopilot.ModeGuided
	}
	return d
}

// wantsToAsk reports whether the operator's request to engage stands, and the vehicle is fit for it.
// The request is spent when it goes unanswered, or when anybody picks another mode meanwhile.
func (m *Machine) wantsToAsk(in Input, log *stage.Log) bool {
	r, v := &m.request, in.Vehicle
	if !r.stands {
		return false
	}
	if r.askedFrom != "" {
		undisturbed := !v.GuidedPending && !v.Failsafe && (v.Guided || v.Mode == r.askedFrom)
		r.stands = in.Obstacle == "" && undisturbed && in.Now-r.readySince < streamLead+askWindow
		if !r.stands {
			log.Say(true, "not engaging: the autopilot did not take "+guidedName(v)+", and is in "+v.Mode)
		}
		return r.stands
	}
	if v.InAir {
		r.airborne += in.Dt
	}
	r.stands = r.airborne < askLife.Seconds()
	if !r.stands {
		log.Say(true, "--engage has lapsed; switch to "+guidedName(v)+" to engage")
		return false
	}
	if in.Obstacle != "" || !m.hovering(in) {
		r.readySince = in.Now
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
func (m *Machine) hovering(in Input) bool {
	const level, vertical = 1.0, 0.4 // m/s
	v, est := in.Vehicle, in.Estimate
	idle := !v.GuidedPending && !v.Failsafe && (v.Guided || slices.Contains(hoverModes, v.Mode))
	// Over moving beacons, the vehicle may wait for them or keep pace with them.
	speed := min(geom.Length(geom.Horizontal(v.Motion.VelocityNED)), geom.Length(geom.Horizontal(est.VelocityNED)))
	return idle && est.Located && !est.Blind && v.Motion.Height >= m.mission.Limits.Floor &&
		speed <= level && math.Abs(v.Motion.VelocityNED.Z) <= vertical
}

func (m *Machine) engage(in Input, log *stage.Log) Decision {
	m.request.stands, m.primed, m.stops = false, false, 0
	state := stage.Searching
	if in.Estimate.Complete {
		state = stage.Guiding
	}
	m.enter(state, "engaged", false, log)
	return Decision{Engaged: true}
}

func guidedName(v autopilot.State) string {
	if v.Firmware == autopilot.PX4 {
		return "OFFBOARD"
	}
	return "GUIDED"
}
