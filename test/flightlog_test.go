package test

import (
	"image"
	"testing"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
)

// flightLog logs what weber and the autopilot say, and counts the steps that ask for a mode.
type flightLog struct {
	t        *testing.T
	requests int
	// heights has the autopilot's own for each step of guidance.
	heights []float64
}

func (*flightLog) Wire(time.Duration, bool, []byte) {}

func (*flightLog) Image(*image.Gray, control.Frame) {}

func (l *flightLog) Step(step flight.Step) {
	at, height := step.Input.Now.Seconds(), step.Input.Vehicle.Motion.Height
	for _, event := range step.Output.Events {
		l.t.Logf("%6.1f s %4.1f m: %s", at, height, event.Text)
	}
	for _, notice := range step.Notices {
		l.t.Logf("%6.1f s %4.1f m: %s: %s", at, height, notice.Source, notice.Text)
	}
	if step.Output.State == control.Guiding {
		l.heights = append(l.heights, height)
	}
	if step.Output.Request != "" {
		l.requests++
	}
}
