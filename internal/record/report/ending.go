package report

import (
	"fmt"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/outlook"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// failsafe is the autopilot's, if it has come since guidance last ran.
type failsafe struct {
	watch  outlook.Watch
	at     float64
	reason string
}

func (f *failsafe) add(t float64, step folder.Step) {
	out := control.Output{State: control.State(step.Output.State)}
	f.watch.Add(flight.Step{Input: transcribe.Input(step.Input), Output: out})
	if out.State == control.Guiding {
		f.reason = ""
	} else if o := f.watch.Outlook(); o.Title == outlook.Failsafe && f.reason == "" {
		f.at, f.reason = t, o.Reason
	}
}

// why gives the reason for which a step entered its state.
func why(step folder.Step) string {
	reason, _ := outlook.Entered(transcribe.Output(step.Output))
	return reason
}

// cutShort reports whether the recording stops, unclosed, while weber flies the vehicle.
func (s *summary) cutShort() bool {
	return !s.health.Closed && control.State(s.last.Output.State).InControl()
}

// describeBreak is the headline of a flight whose guidance did not last.
func (s *summary) describeBreak() string {
	if s.cutShort() {
		return fmt.Sprintf("The recording stops at %.1f s, while weber was %s; how the flight ended is not known.",
			s.last.Input.Now.Seconds(), s.last.Output.State)
	}
	reason := why(*s.ended)
	if s.failsafeEndedIt() {
		reason = s.failsafe.reason
	}
	return sentence("Guidance broke off at %.1f s: %s", s.ended.Input.Now.Seconds(), reason)
}

func (s *summary) failsafeEndedIt() bool {
	return s.failsafe.reason != "" && s.failsafe.at == s.ended.Input.Now.Seconds()
}

// mentionEnd says what interrupted and what ended guidance, as far as the headline has not.
func (s *summary) mentionEnd(v *Verdict) {
	headed := s.brokeOff && !s.cutShort() && !s.header.DryRun
	if first := s.firstInterrupted; s.interruptions > 1 || s.interruptions == 1 && !headed {
		times := "once,"
		if s.interruptions > 1 {
			times = fmt.Sprintf("%d times, first", s.interruptions)
		}
		v.say("Guidance was interrupted %s at %.1f s: %s", times, first.Input.Now.Seconds(), why(first))
	}
	if end := s.ended; end != nil && !headed && (s.interruptions == 0 || end.N != s.firstInterrupted.N) {
		v.say("Guidance ended at %.1f s: %s", end.Input.Now.Seconds(), why(*end))
	}
	if s.failsafe.reason != "" && (!headed || !s.failsafeEndedIt()) {
		v.say("At %.1f s, %s", s.failsafe.at, s.failsafe.reason)
	}
}
