package gz

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sort"
	"sync"
	"time"

	"github.com/weber/weber/internal/base/guard"
)

const (
	// stallLimit is how long, on the wall, a clock stands still before it counts as paused or gone.
	stallLimit = 5 * time.Second
	// idleTick is the longest wait for a tick, on the wall.
	idleTick = 250 * time.Millisecond
	// remembered readings outlast the delay of any video stream.
	remembered = 2048
)

// Clock is a world's simulated time. Its readings are times after the Unix epoch.
type Clock struct {
	stop context.CancelFunc
	// done is closed, after err is set, when there will be no more readings.
	done chan struct{}
	err  error

	mu       sync.Mutex
	readings []reading
	// advanced is closed and replaced at each new reading.
	advanced chan struct{}
}

type reading struct{ wall, simulated time.Time }

// TimeOf turns a stamp in a world's messages into a reading of its clock.
func TimeOf(stamp time.Duration) time.Time { return time.Unix(0, int64(stamp)) }

// FollowClock returns once the world's clock is seen to run.
func (w World) FollowClock(ctx context.Context) (*Clock, error) {
	following, stop := context.WithCancel(context.Background())
	c := &Clock{stop: stop, done: make(chan struct{}), advanced: make(chan struct{})}
	go func() {
		defer close(c.done)
		defer guard.Recover("Gazebo's clock")
		c.err = follow(following, "/world/"+w.Name+"/clock", c.read)
	}()
	patience := time.NewTimer(3 * stallLimit)
	defer patience.Stop()
	for advanced := c.Advanced(); !c.hasRun(); advanced = c.Advanced() {
		var err error
		select {
		case <-advanced:
			continue
		case <-c.done:
			err = c.err
		case <-ctx.Done():
			err = ctx.Err()
		case <-patience.C:
			err = fmt.Errorf(`the world %s is paused; press play, or start it with "gz sim -r"`, w.Name)
		}
		c.Close()
		return nil, err
	}
	return c, nil
}

func (c *Clock) hasRun() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.readings) > 1
}

func (c *Clock) read(line []byte) error {
	var message struct{ Sim stamp }
	if err := json.Unmarshal(line, &message); err != nil {
		return err
	}
	now := TimeOf(message.Sim.duration())
	c.mu.Lock()
	defer c.mu.Unlock()
	if n := len(c.readings); n > 0 && now.Before(c.readings[n-1].simulated) {
		return errors.New("the world was reset")
	} else if n > 0 && now.Equal(c.readings[n-1].simulated) {
		return nil
	}
	if len(c.readings) == 2*remembered {
		c.readings = append(c.readings[:0], c.readings[remembered:]...)
	}
	c.readings = append(c.readings, reading{time.Now(), now})
	close(c.advanced)
	c.advanced = make(chan struct{})
	return nil
}

// Advanced returns a channel that is closed at the next new reading.
func (c *Clock) Advanced() <-chan struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.advanced
}

func (c *Clock) latest() reading {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.readings[len(c.readings)-1]
}

// Now is the latest reading.
func (c *Clock) Now() time.Time { return c.latest().simulated }

// At is what the clock read at a recent time on the wall.
func (c *Clock) At(wall time.Time) time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	after := sort.Search(len(c.readings), func(i int) bool { return c.readings[i].wall.After(wall) })
	return c.readings[max(after-1, 0)].simulated
}

// Stalled reports whether the world has stood still for long.
func (c *Clock) Stalled() bool { return time.Since(c.latest().wall) > stallLimit }

// Err says why there will be no more readings, or is nil.
func (c *Clock) Err() error {
	select {
	case <-c.done:
		return fmt.Errorf("the simulator's clock is lost: %w", c.err)
	default:
		return nil
	}
}

// Ticks sends, until ctx ends, once in each period of simulated time, and now and then while that stands still.
func (c *Clock) Ticks(ctx context.Context, period time.Duration) <-chan time.Time {
	ticks := make(chan time.Time, 1)
	go func() {
		defer guard.Recover("Gazebo's clock")
		idle := time.NewTimer(idleTick)
		defer idle.Stop()
		for last := c.Now(); ; {
			select {
			case <-ctx.Done():
				return
			case <-idle.C:
			case <-c.Advanced():
				if c.Now().Truncate(period).Equal(last.Truncate(period)) {
					continue
				}
			}
			last = c.Now()
			idle.Reset(idleTick)
			select {
			case ticks <- last:
			default:
			}
		}
	}()
	return ticks
}

// Close stops listening.
func (c *Clock) Close() {
	c.stop()
	<-c.done
}
