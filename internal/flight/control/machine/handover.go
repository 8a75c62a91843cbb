package machine

import (
	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control/stage"
)

// release lets go because the vehicle is no longer in the guided mode, whoever changed that.
func (m *Machine) release(v autopilot.State, log *stage.Log) {
	switch {
	case !v.Armed:
		m.enter(stage.Standby, "the vehicle is disarmed", false, log)
	case v.GuidedPending:
		m.enter(stage.Standby, "the autopilot's failsafe has taken over in "+v.Mode, true, log)
	case m.state == stage.HandingOver:
		m.enter(stage.Standby, "handed over to "+v.Mode+": "+m.fault.Reason, false, log)
	default:
		m.enter(stage.Standby, "the mode was changed to "+v.Mode, false, log)
	}
	m.primed = false
}

// handOver asks for the failsafe mode, and commands zero velocity meanwhile, as far as either is safe.
func (m *Machine) handOver(in Input, log *stage.Log) (idle bool, request autopilot.Mode) {
	waited := in.Now - max(m.since, m.mode.linkDownAt)
	switch {
	case m.dryRun:
		m.enter(stage.Standby, "would have handed over: "+m.fault.Reason, false, log)
	case in.Now-m.since > linkWindow, in.Stop && !in.Linked:
		m.enter(stage.Standby, "the link is lost; the autopilot's own failsafe has the vehicle", true, log)
	case waited > handOverWindow:
		m.enter(stage.Standby, "the autopilot did not take the "+string(m.mission.Failsafe)+" mode; take over by hand", true, log)
	case m.mode.MayRequest(in.Now, in.Vehicle):
		return true, m.mission.Failsafe
	case m.mode.MaySend(in.Vehicle):
		return true, ""
	}
	return false, ""
}
