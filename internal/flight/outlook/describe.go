package outlook

import (
	"slices"
	"strings"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
)

// Outlook describes the latest step.
func (w *Watch) Outlook() Outlook {
	var o Outlook
	blind := w.countBeacons(&o)
	o.Tone, o.Title, o.Reason = w.headline(o, blind)
	if w.Rehearsal != "" {
		o.Tone, o.Title, o.Reason = Unflown, string(w.Rehearsal), "nothing is commanded; "+Would(w.step.Output)
	}
	for _, warning := range w.warnings {
		if w.step.Input.Now-warning.At < readingTime && !strings.Contains(o.Reason, withoutState(warning.Text)) {
			o.Warnings = append(o.Warnings, warning)
		}
	}
	return o
}

// withoutState returns the reason in the announcement of a state, and any other text as it is.
func withoutState(text string) string {
	for _, state := range []control.State{control.Standby, control.Searching, control.Braking, control.HandingOver} {
		text = strings.TrimPrefix(text, string(state)+": ")
	}
	return text
}

// Would gives a rehearsal's state and reason, in words that cannot be taken for a flight's.
func Would(out control.Output) string {
	switch out.State {
	case control.Guiding:
		return "would be guiding"
	case control.Standby:
		return "would be in standby: " + out.Reason
	}
	return "would be " + string(out.State) + ": " + out.Reason
}

// Missing lists the required beacons whose place is not known. A point found without them is not the mission's.
func Missing(m mission.Mission, out control.Output) (ids []int) {
	for _, b := range out.Beacons {
		optional := slices.ContainsFunc(m.Beacons, func(o mission.Beacon) bool { return o.ID == b.ID && o.Optional })
		if out.Located && b.Visibility == control.Unseen && !optional {
			ids = append(ids, b.ID)
		}
	}
	return ids
}

// countBeacons reports whether the estimate goes on with none of them in view.
func (w *Watch) countBeacons(o *Outlook) (blind bool) {
	out := w.step.Output
	blind = out.Located
	for i, b := range out.Beacons {
		gone := w.step.Input.Now - w.seenAt[i]
		blind = blind && gone > w.patience(turn)
		if gone > w.patience(tour) && b.Visibility == control.Inferred {
			o.Hidden = append(o.Hidden, b.ID)
		}
	}
	o.Missing = Missing(w.Mission, out)
	o.Partial = o.Missing != nil
	return blind
}

func (w *Watch) headline(o Outlook, blind bool) (_ Tone, title, reason string) {
	out, v, p := w.step.Output, w.step.Input.Vehicle, w.parting
	state := string(out.State)
	switch {
	case p != nil && p.title == HandedOver && w.step.Input.Stop:
		return Caution, p.title, p.reason
	case p != nil:
		return Danger, p.title, p.reason
	case out.State == control.Standby && o.Partial && strings.HasPrefix(out.Reason, "ready"):
		return Caution, state, Beacons(o.Missing) + " not found yet; if engaged, weber will search first"
	case out.State == control.Standby, out.State == "":
		return Calm, state, out.Reason
	case out.State == control.HandingOver:
		return Danger, state, out.Reason
	case out.State == control.Braking:
		return Caution, state, out.Reason
	case w.lostGPS() && !w.Mission.VisionAiding:
		return Danger, NoGPS, "still " + state + ", but the autopilot's failsafe may take over"
	case blind:
		return Caution, Coasting, "no beacon is in view; following the group's last known motion"
	case v.Failsafe:
		return Caution, state, "the autopilot reports a failsafe or a warning of its own"
	case out.State == control.Searching:
		return Caution, state, out.Reason
	}
	return Good, state, out.Reason
}
