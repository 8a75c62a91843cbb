package sim

import (
	"context"
	"errors"
	"fmt"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/sim/vehicle"
)

// The simulated pilot hovers at the start for a while, and then tries the mode switch now and again.
const (
	hoverTime    = 4 * time.Second
	switchPeriod = time.Second
	patience     = 30 * time.Second
	// nearStart is how close to the start, in metres, counts as being there.
	nearStart = 0.1
)

// ErrNotEngaged is the error of a flight in which the autopilot never took the guided mode.
var ErrNotEngaged = errors.New("guidance did not engage")

// engage flies until the autopilot takes its guided mode, which sets t to zero.
func (c *closedLoop) engage(ctx context.Context) error {
	var hovered time.Duration
	if pitch, pan, ok := c.world.PilotsAim(c.vehicle.Truth()); ok {
		c.vehicle.TurnGimbal(pitch, pan)
	}
	for c.now < patience {
		if err := errors.Join(ctx.Err(), c.tick()); err != nil {
			return err
		}
		if r3.Norm(r3.Sub(c.vehicle.Truth().PositionNED, c.world.StartNED())) < nearStart {
			hovered += vehicle.Tick
		}
		if hovered >= hoverTime && c.now%switchPeriod == 0 && c.vehicle.Switch(vehicle.Guided) {
			c.engaged, c.t = c.now, 0
			return nil
		}
	}
	return fmt.Errorf("%w: the autopilot refused its guided mode for %.0f s, and weber said: %s", ErrNotEngaged, patience.Seconds(), c.output.Reason)
}
