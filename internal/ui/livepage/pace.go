package livepage

import (
	"image"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
)

// maxPause cuts a gap in a recording short.
const maxPause = 250 * time.Millisecond

// Pace is an observer that slows a simulation or a replay to real time, so that it can be watched.
// Unlike other observers it blocks, so it has no place in a live flight. Its zero value is ready.
type Pace struct {
	// origin is the wall time of host time zero.
	origin time.Time
}

// Wire does nothing.
func (*Pace) Wire(time.Duration, bool, []byte) {}

// Image does nothing.
func (*Pace) Image(*image.Gray, control.Frame) {}

// Step waits until the step's time has come.
func (p *Pace) Step(step flight.Step) { time.Sleep(p.pause(time.Now(), step.Input.Now)) }

func (p *Pace) pause(wall time.Time, host time.Duration) time.Duration {
	pause := p.origin.Add(host).Sub(wall)
	if pause > maxPause || pause < -maxPause {
		p.origin = wall.Add(-host)
		return 0
	}
	return max(pause, 0)
}
