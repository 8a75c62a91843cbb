package live

import (
	"context"
	"time"

	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/base/gz"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/vision"
)

// Clock is the host's time. With a camera in Gazebo that is the world's, so every rate, time-out and
// delay means what it would in the air, at whatever speed the world runs. The zero Clock is the wall's.
type Clock struct{ world *gz.Clock }

// ClockOf returns the clock on which a source's frames are stamped.
func ClockOf(source vision.Source) Clock {
	if camera, ok := source.(*Camera); ok && camera != nil {
		return camera.clock
	}
	return Clock{}
}

// Now reads the clock.
func (c Clock) Now() time.Time {
	if c.world == nil {
		return time.Now()
	}
	return c.world.Now()
}

// Ticker calls for a step at least every flight.Period.
type Ticker struct {
	C <-chan time.Time
	// Restart puts off the next tick after a step, where the clock can.
	Restart, Stop func()
}

// NewTicker starts a ticker.
func (c Clock) NewTicker() Ticker {
	if c.world == nil {
		ticker := time.NewTicker(flight.Period)
		return Ticker{ticker.C, func() { ticker.Reset(flight.Period) }, ticker.Stop}
	}
	ctx, stop := context.WithCancel(context.Background())
	return Ticker{c.world.Ticks(ctx, flight.Period), func() {}, stop}
}

// Err says why a simulator's clock will never advance again, or is nil.
func (c Clock) Err() error {
	if c.world == nil {
		return nil
	}
	return c.world.Err()
}

// stalled reports whether a simulator has been paused or has gone.
func (c Clock) stalled() bool { return c.world != nil && c.world.Stalled() }

// withTimeout is context.WithTimeout on this clock. The context's Cause tells a time-out.
func (c Clock) withTimeout(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if c.world == nil {
		return context.WithTimeout(ctx, limit)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	deadline, ticks := c.Now().Add(limit), c.world.Ticks(ctx, limit/8)
	go func() {
		defer guard.Recover("the camera's time-out")
		for ctx.Err() == nil {
			select {
			case <-ctx.Done():
			case now := <-ticks:
				if now.After(deadline) {
					cancel(context.DeadlineExceeded)
				}
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}
