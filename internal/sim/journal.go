package sim

import (
	"image"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/record/recorder"
)

const maxEvents = 200

// journal is an observer that keeps the first events of a flight, timed on the host's clock.
type journal struct {
	events []Event
}

func (j *journal) Wire(time.Duration, bool, []byte) {}

func (j *journal) Image(*image.Gray, control.Frame) {}

func (j *journal) Step(step flight.Step) {
	add := func(warning bool, text string) {
		if len(j.events) < maxEvents {
			j.events = append(j.events, Event{T: step.Input.Now.Seconds(), Warning: warning, Text: text})
		}
	}
	for _, notice := range step.Notices {
		add(notice.Warning, notice.Source+": "+notice.Text)
	}
	for _, event := range step.Output.Events {
		add(event.Warning, event.Text)
	}
}

// since returns the events, timed in the autopilot's seconds from a host time.
func (j *journal) since(host time.Duration, rate float64) []Event {
	events := make([]Event, len(j.events))
	for i, event := range j.events {
		event.T = (event.T - host.Seconds()) * rate
		events[i] = event
	}
	return events
}

// shareTruth tells each observer that records the truth what it is for the coming step.
func (c *closedLoop) shareTruth() error {
	for _, observer := range c.options.Observers {
		if keeper, ok := observer.(interface{ Truth(recorder.Truth) }); ok {
			sample, err := c.sample()
			if err != nil {
				return err
			}
			keeper.Truth(recorder.Truth{PositionNED: sample.PositionNED, PointNED: sample.PointNED, BeaconsNED: c.world.BeaconsNED(c.t)})
		}
	}
	return nil
}
