package live

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

const (
	// stopLimit bounds the wait for the vehicle to stop and take another mode.
	stopLimit = 15 * time.Second
	// sendWarningEvery spaces the warnings about a link that cannot be written.
	sendWarningEvery = 10 * time.Second
)

// Config is a live flight.
type Config struct {
	// Mission has its lens sized for Source's frames.
	Mission mission.Mission
	// Conn and Source are closed by Run.
	Conn   io.ReadWriteCloser
	Source vision.Source
	// Detector, if nil, is made for the mission's beacons.
	Detector detect.Detector
	// Others parallels the mission's other cameras, for which it is as Source and Detector are.
	Others []Feed
	// Epoch is host time zero; the zero value takes the moment at which Run is called.
	Epoch   time.Time
	Options flight.Options
	// KernelTicks times the steps by a timer of the kernel's, which costs less, but which a test's clock cannot move.
	KernelTicks bool
	// OnStep, if set, is called in the loop's turn after each step, and must not block.
	OnStep func(now time.Duration, loop *flight.Loop, out control.Output)
}

// runner is the state of the loop, which belongs to whoever has the turn.
type runner struct {
	Config
	turns
	loop *flight.Loop
	// catchUp takes what has arrived, so that a decision never ignores a waiting mode change or attitude.
	catchUp func()
	// notifiers are the sources that have notices.
	notifiers []flight.Notifier
	// ticker runs from the last step, so that a step with no frame only fills a gap.
	ticker Ticker
	clock  Clock
	// stopBy is the host time at which waiting for the stop ends, or zero while the flight goes on.
	stopBy      time.Duration
	sendWarning time.Duration
	// steering is whether weber was flying the vehicle when the stop began.
	steering      bool
	aborted, done bool
	// stalled is true while a simulator's clock stands still.
	stalled bool
	err     error
}

// Run flies until ctx ends, a file source ends, or something fails. In every case, a panic
// included, it stops the vehicle before it returns.
func Run(ctx context.Context, c Config) error {
	if c.Epoch.IsZero() {
		c.Epoch = time.Now()
	}
	r := &runner{Config: c, turns: newTurns(), clock: ClockOf(c.Source)}
	c.Options.Clock, c.Options.Date = r.now, c.Epoch
	if r.clock.world != nil {
		r.Epoch = r.clock.Now()
	}
	for _, feed := range c.feeds() {
		if camera, ok := feed.Source.(*Camera); ok {
			c.Options.Observers = append(slices.Clip(c.Options.Observers), &camera.repeats)
		}
		if notifier, ok := feed.Source.(flight.Notifier); ok {
			r.notifiers = append(r.notifiers, notifier)
		}
	}
	var err error
	r.loop, err = flight.NewLoop(c.Mission, c.Conn, c.Options)
	if err == nil {
		r.Config, err = r.withDetectors()
	}
	if err != nil {
		return errors.Join(err, r.CloseFeeds(), c.Conn.Close())
	}
	panics, release := guard.Watch()
	tick := func() { r.inTurn(func() { r.done = r.step(ctx, nil) }) }
	r.ticker = r.newTicker(tick)
	defer r.ticker.Stop()
	// Both outlive ctx: the vehicle is stopped with the link's and the camera's help.
	link := r.hearLink()
	detection := StartDetection(r.Config, r.consumer(ctx))
	r.endTurn(func() {})
	r.attend(tick, detection, panics)
	err = link.Close()
	detection.Close()
	return errors.Join(r.err, err, release())
}

func (r *runner) now() time.Duration { return r.clock.Now().Sub(r.Epoch) }

// checkClock ends a flight that cannot wait any longer for its stop.
func (r *runner) checkClock() {
	switch err := r.clock.Err(); {
	case r.done:
	case r.stopBy != 0 && r.now() > r.stopBy:
		r.done = true
		r.fail(fmt.Errorf("the vehicle did not confirm its stop within %v; take over with the transmitter", stopLimit))
	case err != nil || r.stopBy != 0 && r.stalled:
		// Without time there is no flight, and no stop to wait for.
		r.done = true
		r.fail(err)
	}
}

func (r *runner) step(ctx context.Context, frame *control.Frame) (done bool) {
	r.ticker.Restart()
	now := r.now()
	if r.aborted {
		done, _ = r.loop.Abort(now) // a failed write is tried again at the next tick
		return done
	}
	if ctx.Err() != nil {
		r.fail(nil)
	}
	for _, camera := range r.notifiers {
		for _, notice := range camera.Notices() {
			r.loop.Notify(notice)
		}
	}
	if stalled := r.clock.stalled(); stalled != r.stalled {
		if r.stalled = stalled; stalled {
			r.loop.Notify(flight.Notice{Source: "weber", Text: "Gazebo's clock stands still; the world is paused, or has gone"})
		}
	}
	out, err := r.loop.Step(now, frame)
	if err != nil && now >= r.sendWarning {
		r.sendWarning = now + sendWarningEvery
		r.loop.Notify(flight.Notice{Source: "link", Warning: true, Text: err.Error()})
	}
	if r.OnStep != nil {
		r.OnStep(now, r.loop, out)
	}
	r.judge(out)
	return out.Done
}

// judge turns a mode that the autopilot would not take into the run's error.
func (r *runner) judge(out control.Output) {
	refusal, vehicle := r.loop.Refusal(), r.loop.Session().State()
	switch {
	case r.Options.DryRun:
	case r.stopBy == 0:
		r.steering = out.State.InControl()
		// With vision aiding, the autopilot may need weber for as long as it flies.
		if vehicle.Refused == autopilot.ModeGuided && !r.Mission.VisionAiding {
			r.fail(refusal)
		}
	case out.Done && r.steering && vehicle.Guided && vehicle.Armed:
		r.fail(errors.Join(fmt.Errorf("the vehicle was last heard in %s; take over with the transmitter", vehicle.Mode), refusal))
	}
}

// fail begins the stop, and keeps err, which may be nil, for Run to return.
func (r *runner) fail(err error) {
	r.err = errors.Join(r.err, err)
	if r.stopBy == 0 {
		r.stopBy = r.now() + stopLimit
		r.loop.Stop()
	}
}
