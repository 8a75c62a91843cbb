package flight

import (
	"errors"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control"
)

// These rates leave room for everything else on a 57,600-baud telemetry radio.
const (
	textEvery   = 200 * time.Millisecond
	valuesEvery = 500 * time.Millisecond
	maxWaiting  = 8
)

// station tells the ground station what weber is doing, in STATUSTEXT and NAMED_VALUE_FLOAT.
type station struct {
	dryRun               bool
	waiting              []control.Event
	nextText, nextValues time.Duration
	latency              time.Duration
}

func (s *station) report(session *autopilot.Session, step Step) error {
	s.waiting = append(s.waiting, step.Output.Events...)
	for _, n := range step.Notices {
		if n.Warning && n.Source != "autopilot" {
			s.waiting = append(s.waiting, control.Event{Warning: true, Text: n.Text})
		}
	}
	s.waiting = s.waiting[max(0, len(s.waiting)-maxWaiting):]
	if step.Input.Frame != nil {
		s.latency = step.Latency
	}
	if step.Input.Vehicle.Firmware == "" {
		return nil
	}
	return errors.Join(s.sendTexts(session, step), s.sendValues(session, step))
}

func (s *station) sendTexts(session *autopilot.Session, step Step) error {
	prefix := "weber: "
	if s.dryRun {
		prefix = "weber dry run: "
	}
	// The last step has no later one to leave texts to.
	for now := step.Input.Now; len(s.waiting) > 0 && (now >= s.nextText || step.Output.Done); {
		event := s.waiting[0]
		s.waiting, s.nextText = s.waiting[1:], now+textEvery
		if err := session.SendText(now, event.Warning, prefix+event.Text); err != nil {
			return err
		}
	}
	return nil
}

func (s *station) sendValues(session *autopilot.Session, step Step) error {
	now := step.Input.Now
	if now < s.nextValues {
		return nil
	}
	s.nextValues = now + valuesEvery
	err := errors.Join(
		session.SendValue(now, "WB_SEEN", float64(Visible(step.Output))),
		session.SendValue(now, "WB_LAT_MS", s.latency.Seconds()*1000),
	)
	if step.Output.Located {
		err = errors.Join(err, session.SendValue(now, "WB_ERROR", r3.Norm(step.Output.OffsetNED)))
	}
	// A link that is planned to half its capacity has had its rates lowered, and has no room for more.
	if budget := session.Budget(); step.Output.Located && (budget.Capacity == 0 || budget.Uplink < budget.Capacity/2) {
		err = errors.Join(err, session.SendValue(now, "WB_UNCERT", step.Output.Uncertainty))
	}
	return err
}
