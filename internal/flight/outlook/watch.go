package outlook

import (
	"slices"
	"strings"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
)

const (
	// readingTime is how long news stays on show, for a reader whose eyes are mostly on the vehicle.
	readingTime = 15 * time.Second
	// blink is the longest absence of a beacon that is not worth a word: a few missed frames.
	blink = 300 * time.Millisecond
	// While weber points a gimbal, a beacon may wait a tour for its turn, and all of them a turn.
	tour, turn  = 15 * time.Second, 2 * time.Second
	maxWarnings = 8
)

// Watch follows a flight. Its zero value is ready for one that flies, and requires every beacon.
type Watch struct {
	Mission   mission.Mission
	Rehearsal Rehearsal

	step     flight.Step
	warnings []Warning
	// seenAt parallels the output's beacons.
	seenAt []time.Duration
	// hadGPS is true if the autopilot has had a good fix since it was armed.
	hadGPS bool
	// troubled is true while weber deals with a fault, or a beacon that it has seen is out of sight.
	troubled bool
	// parting is how weber last lost the vehicle, while that is news.
	parting *parting
}

// parting is an end of control that the pilot did not choose.
type parting struct {
	at                  time.Duration
	title, reason, mode string
}

// Add takes the next step.
func (w *Watch) Add(step flight.Step) {
	in, out, was := step.Input, step.Output, w.step.Output.State
	w.step = step
	w.hadGPS = in.Vehicle.Armed && (w.hadGPS || in.Vehicle.GPS.Good)
	if len(w.seenAt) != len(out.Beacons) {
		w.seenAt = make([]time.Duration, len(out.Beacons))
	}
	for i, b := range out.Beacons {
		if b.Visibility == control.Visible {
			w.seenAt[i] = in.Now
		}
	}
	for _, n := range step.Notices {
		if n.Warning && strings.HasPrefix(n.Text, n.Source) {
			w.warn(n.Text)
		} else if n.Warning {
			w.warn(n.Source + ": " + n.Text)
		}
	}
	for _, e := range out.Events {
		if e.Warning {
			w.warn(e.Text)
		}
	}
	w.followParting(was)
	w.followTrouble()
}

func (w *Watch) warn(text string) {
	w.warnings = slices.DeleteFunc(w.warnings, func(old Warning) bool { return old.Text == text })
	kept := w.warnings[:min(len(w.warnings), maxWarnings-1)]
	w.warnings = slices.Insert(kept, 0, Warning{At: w.step.Input.Now, Text: text})
}

// patience is how long an absence is not worth a word, given how long it may be while the gimbal is pointed.
func (w *Watch) patience(pointed time.Duration) time.Duration {
	if w.step.Pointed() {
		return pointed
	}
	return blink
}

// followTrouble dates the warnings so far when the flight comes back to normal.
func (w *Watch) followTrouble() {
	was, state := w.troubled, w.step.Output.State
	gone := func(at time.Duration) bool { return at > 0 && w.step.Input.Now-at > w.patience(tour) }
	interrupted := state.InControl() && state != control.Guiding
	w.troubled = interrupted || w.parting != nil || slices.ContainsFunc(w.seenAt, gone)
	if was && !w.troubled {
		for i := range w.warnings {
			w.warnings[i].Past = w.warnings[i].At < w.step.Input.Now
		}
	}
}

// followParting keeps a parting until it can have been read, and the vehicle is down or in a mode of the pilot's.
func (w *Watch) followParting(was control.State) {
	in, out, v := w.step.Input, w.step.Output, w.step.Input.Vehicle
	failsafe := v.Armed && (v.GuidedPending || v.Failsafe)
	if out.State != control.Standby {
		w.parting = nil
		return
	}
	reason, warned := Entered(out)
	switch released := was != "" && was.InControl(); {
	case failsafe && v.InAir:
		reason = "the autopilot's failsafe has taken over in " + v.Mode
		if w.lostGPS() {
			reason += ", after GPS was lost"
		}
		if p := w.parting; p == nil || p.title != Failsafe || p.mode != v.Mode {
			w.parting = &parting{in.Now, Failsafe, reason, v.Mode}
		}
	case released && warned:
		w.parting = &parting{in.Now, TakeOver, reason, v.Mode}
	case released && was == control.HandingOver:
		w.parting = &parting{in.Now, HandedOver, reason, v.Mode}
	case w.parting != nil && in.Now-w.parting.at > readingTime && (!v.Armed || v.Mode != w.parting.mode):
		w.parting = nil
	}
}

func (w *Watch) lostGPS() bool { return w.hadGPS && !w.step.Input.Vehicle.GPS.Good }

// Entered returns why a step entered its state, and whether that was a warning.
// The output's own reason may already look ahead, to how to engage again.
func Entered(out control.Output) (reason string, warning bool) {
	for _, e := range slices.Backward(out.Events) {
		if reason, found := strings.CutPrefix(e.Text, string(out.State)+": "); found {
			return reason, e.Warning
		}
	}
	return out.Reason, false
}
