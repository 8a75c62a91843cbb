package bench

import (
	"bytes"
	"errors"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/sim/vehicle"
)

// warmUp is enough for the link to find the vehicle and match its clock.
const warmUp = 4 * time.Second

// hover is a dry run of the flight loop against a simulated vehicle that hovers. A video has no telemetry, and
// the loop does its full work only when it has some.
type hover struct {
	loop     *flight.Loop
	vehicle  *vehicle.Vehicle
	up, down bytes.Buffer
	now      time.Duration
	// simulating is the processor time that the vehicle has taken.
	simulating time.Duration
}

func newHover(m mission.Mission, observers []flight.Observer) (h *hover, err error) {
	h = new(hover)
	m.Link, m.VisionAiding = mission.Link{}, false
	start := r3.Vec{Z: -max(m.Height, m.Limits.Floor+1)}
	h.vehicle, err = vehicle.New(vehicle.Config{Firmware: autopilot.PX4, PositionNED: start, Uptime: time.Minute}, &h.down)
	if err != nil {
		return nil, err
	}
	h.loop, err = flight.NewLoop(m, &h.up, flight.Options{DryRun: true, Observers: observers})
	if err != nil {
		return nil, err
	}
	return h, h.wait(warmUp)
}

// wait carries the telemetry of some time, with the steps that the loop takes between frames.
func (h *hover) wait(duration time.Duration) error {
	for end := h.now + duration; h.now < end; h.now += vehicle.Tick {
		began := ThreadTime()
		h.vehicle.Receive(h.up.Next(h.up.Len()))
		err := h.vehicle.Step()
		h.simulating += ThreadTime() - began
		h.loop.Receive(h.now, h.down.Next(h.down.Len()))
		if h.now%flight.Period == 0 {
			_, stepErr := h.loop.Step(h.now, nil)
			err = errors.Join(err, stepErr)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
