package report

import (
	"errors"
	"fmt"
	"strings"

	"github.com/weber/weber/internal/record/hold"
	"github.com/weber/weber/internal/record/transcribe"
)

// Verdict says in plain words how a flight went.
type Verdict struct {
	// Grade is "good", "mixed" or "bad".
	Grade    string   `json:"grade"`
	Headline string   `json:"headline"`
	Details  []string `json:"details"`
	// Held is package hold's answer. It is false for a dry run, in which somebody else flew.
	Held bool `json:"held"`
	// RMSError is nil for a flight in which the law never ran. ByTruth is false where it is weber's own estimate.
	RMSError *float64 `json:"rms_error"`
	ByTruth  bool     `json:"by_truth"`
	// Uncertainty is the RMS of the stated one over the same time, or nil if the recording has none.
	Uncertainty *float64 `json:"uncertainty,omitempty"`

	outcome hold.Outcome
	limit   float64
}

// Check says why the flight did not hold, or would not have if it is a dry run.
func (v Verdict) Check() error {
	if v.RMSError == nil {
		return errors.New("the law never ran, so there is no error to compare with the limit")
	}
	return v.outcome.Check(v.limit)
}

// DescribeError gives the error and where it comes from, in a sentence.
func (v Verdict) DescribeError() string {
	switch {
	case v.RMSError == nil:
		return "The law never ran."
	case v.ByTruth:
		return fmt.Sprintf("The flight ended %.3f m RMS from the point, by the simulator's truth.", *v.RMSError)
	}
	return fmt.Sprintf("The flight ended %.3f m RMS from the point, by weber's own estimate.", *v.RMSError)
}

// verdict takes the RMS error up to which the flight holds; zero is the usual one.
func (s *summary) verdict(limit float64) Verdict {
	v := s.judge(limit)
	if radius, _, stated := s.uncertain.rms(); stated {
		v.Uncertainty = &radius
		v.say("weber's uncertainty was then %.3f m, the radius that should hold the true point 19 times in 20", radius)
	}
	s.mentionEnd(&v)
	s.mentionCoverage(&v)
	for _, warning := range s.header.Mission.Warnings {
		v.say("The mission was flown with a warning: %s", warning)
	}
	v.Details = append(v.Details, transcribe.Flaws(s.health)...)
	return v
}

func (s *summary) judge(limit float64) Verdict {
	v := Verdict{Grade: "bad", Details: []string{}, limit: limit}
	estimated, seconds, guided := s.estimated.rms()
	rms, basis := estimated, "by weber's own estimate from the camera"
	if actual, over, ok := s.actual.rms(); ok {
		rms, seconds, v.ByTruth = actual, over, true
		basis = fmt.Sprintf("by the simulator's truth; weber's own estimate was %.3f m", estimated)
	}
	if guided {
		v.RMSError, v.outcome = &rms, hold.Outcome{Kept: !s.brokeOff && !s.cutShort(), RMSError: rms}
	}
	switch {
	case s.steps == 0:
		v.Headline = "The recording holds no steps."
	case s.header.DryRun && guided:
		v.Grade, v.Headline = "mixed", "This was a dry run: weber computed its commands and sent none."
		v.say("It could have guided for %.1f s. In the last %.3g s of that, the vehicle was %.2f m RMS from the point",
			s.guided, seconds, rms)
	case !s.controlled:
		v.Grade, v.Headline = "mixed", "weber never took control."
		v.say("At the end it was in standby: %s", s.last.Output.Reason)
	case !guided:
		v.Headline = "weber took control, but never began to guide."
		if s.header.DryRun {
			v.Headline = "In this dry run, weber could not have begun to guide."
		}
		v.say("Its last state was %s: %s", s.last.Output.State, s.last.Output.Reason)
	default:
		s.judgeHold(&v, rms)
		guide := "The " + s.header.Mission.Law + " law"
		if s.lawAsked {
			guide = "weber" // the timeline names each law
		}
		v.say("%s guided for %.1f s. In the last %.3g s of that the error was %.3f m RMS, %s",
			guide, s.guided, seconds, rms, basis)
	}
	return v
}

func (s *summary) judgeHold(v *Verdict, rms float64) {
	v.Held = v.outcome.Held(v.limit)
	switch {
	case !v.outcome.Kept:
		v.Headline = s.describeBreak()
	case !v.Held:
		v.Headline = fmt.Sprintf("The vehicle did not settle on the point: it was %.2f m RMS away.", rms)
	case s.interruptions > 0:
		v.Grade = "mixed"
		v.Headline = fmt.Sprintf("The vehicle held the point within %.3f m RMS, but guidance was interrupted.", rms)
	default:
		v.Grade, v.Headline = "good", fmt.Sprintf("The vehicle held the point within %.3f m RMS.", rms)
	}
}

func (v *Verdict) say(format string, args ...any) {
	v.Details = append(v.Details, sentence(format, args...))
}

func sentence(format string, args ...any) string {
	return strings.TrimRight(fmt.Sprintf(format, args...), ".: ") + "."
}
