package sitl

import (
	"errors"
	"math"
	"sync/atomic"
	"time"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

// Companion is the computer on board, which runs weber.
type Companion interface {
	// Receive takes one frame of telemetry, which is valid during the call.
	Receive(now time.Duration, frame []byte)
	// Advance is called whenever the clock has moved. It returns the loop's latest output, if it can know that.
	Advance(now time.Duration) (control.Output, error)
	// Stop asks weber to end, after which an output is Done.
	Stop()
	Close() error
}

// Flight is a scenario under way, as a Companion or a script sees it.
// Only Write may be called from another goroutine than Run's.
type Flight struct {
	*simulator
	scenario scenario.Scenario
	options  Options
	world    *sim.World
	result   Result
	gps      gpsSwitch

	companion Companion
	output    control.Output
	// engaged is the time of t = 0, once there is one.
	engaged *time.Duration
	cut     atomic.Bool
}

// World is the scenario's.
func (f *Flight) World() *sim.World { return f.world }

// T converts a time to the scenario's seconds, which are −Inf until guidance has engaged.
func (f *Flight) T(at time.Duration) float64 {
	if f.engaged == nil {
		return math.Inf(-1)
	}
	return (at - *f.engaged).Seconds()
}

// Truth returns the vehicle's pose at a time in the last few seconds, with its present mode.
func (f *Flight) Truth(at time.Duration) vehicle.Truth {
	truth := f.track.at(at)
	truth.Mode, truth.Failsafe = vehicle.Mode(f.state.Mode), f.state.GuidedPending
	if f.state.Guided {
		truth.Mode = vehicle.Guided
	}
	if f.mount != nil {
		truth.Head = f.mount.HeadAt(at)
	}
	truth.Armed, truth.InAir = f.state.Armed, f.state.InAir
	return truth
}

// Flip moves the safety pilot's mode switch.
func (f *Flight) Flip(to Switch) { f.flip(to) }

// CutLink cuts or restores the link between the companion and the autopilot.
func (f *Flight) CutLink(cut bool) { f.cut.Store(cut) }

// Write is the companion's end of the link.
func (f *Flight) Write(p []byte) (int, error) {
	if f.cut.Load() {
		return len(p), nil
	}
	return f.conn.Write(p)
}

func (f *Flight) sample(at time.Duration) (sim.Sample, error) {
	return f.world.Sample(f.T(at), f.Truth(at), f.output)
}

// board switches the companion on.
func (f *Flight) board() (err error) {
	start := f.options.Companion
	if start == nil {
		start = newOnboard
	}
	companion, err := start(f)
	if err != nil {
		return err
	}
	f.companion = companion
	f.forward = func(frame []byte) {
		if !f.cut.Load() {
			companion.Receive(f.now, frame)
		}
	}
	f.each = func() (err error) {
		f.output, err = companion.Advance(f.now)
		return err
	}
	return nil
}

// unboard lets the companion stop the vehicle, and switches it off.
func (f *Flight) unboard() error {
	if f.companion == nil {
		return nil
	}
	f.CutLink(false)
	f.companion.Stop()
	err := f.until(uninterrupted(), "weber to stop", 30*time.Second, func() bool { return f.output.Done })
	f.forward, f.each = nil, nil
	return errors.Join(err, f.companion.Close())
}
