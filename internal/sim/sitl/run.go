package sitl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

const (
	samplePeriod = 20 * time.Millisecond
	// hoverTime passes between the arrival at the start and the pilot's switch.
	hoverTime = 4 * time.Second
)

// Options change how a scenario is flown. Each may be left out.
type Options struct {
	// Sample is given the truth every 20 ms from t = 0 on.
	Sample    func(sim.Sample)
	Observers []flight.Observer
	// NoRender projects each marker's corners, with noise, in place of rendering and detecting it.
	NoRender bool
	// Say is told each stage of the flight, and each parameter that is set.
	Say func(line string)
	// Script runs with each sample, and may cause trouble.
	Script func(*Flight, sim.Sample)
	// Companion starts another companion than the loop in this process.
	Companion func(*Flight) (Companion, error)
}

// Run flies a scenario on the simulator at the other end of conn, which it closes. It sends no command
// to an autopilot that has not proved to be a simulator. If ctx ends, it stops the vehicle as "weber fly"
// does, sends it to land, and returns the result so far with ctx's error.
func Run(ctx context.Context, conn io.ReadWriteCloser, scenario scenario.Scenario, options Options) (Result, error) {
	return run(ctx, conn, scenario, options, func(f *Flight) error { return f.fly(ctx) })
}

// run has errand flown on a simulator that is proved and prepared, with the companion on board.
func run(
	ctx context.Context, conn io.ReadWriteCloser, scenario scenario.Scenario, options Options, errand func(*Flight) error,
) (Result, error) {
	s, err := attach(conn)
	if err != nil {
		return Result{}, err
	}
	defer s.close()
	if err := s.prove(ctx); err != nil {
		return Result{}, err
	}
	f := &Flight{simulator: s, scenario: scenario, options: options, world: sim.NewWorld(scenario, nil)}
	if err = f.prepare(ctx); err == nil {
		err = f.board()
	}
	if err == nil {
		err = errand(f)
	}
	if !errors.Is(err, errSilent) && !errors.Is(err, errCrowded) {
		err = errors.Join(err, f.unboard(), f.finish(ctx))
	} else if f.companion != nil {
		err = errors.Join(err, f.companion.Close())
	}
	return f.result, err
}

func (f *Flight) say(format string, args ...any) {
	if f.options.Say != nil {
		f.options.Say(fmt.Sprintf(format, args...))
	}
}

func (f *Flight) fly(ctx context.Context) error {
	for _, stage := range []func(context.Context) error{f.takeOff, f.keepPace, f.engage, f.score} {
		if err := stage(ctx); err != nil {
			return err
		}
	}
	return nil
}

// takeOff flies to the scenario's start.
func (f *Flight) takeOff(ctx context.Context) error {
	f.say("waiting to arm")
	if err := f.arm(ctx, f.scenario.World.GPSLost >= 0); err != nil {
		return err
	}
	f.say("flying to the start")
	f.hands = &hands{targetNED: f.world.StartNED(), heading: f.scenario.World.Agent.Heading}
	return f.until(ctx, "the vehicle to reach the start", 3*time.Minute, func() bool { return f.hands.arrived })
}

// engage flips the mode switch once the autopilot knows where it is, and lets go of the sticks.
func (f *Flight) engage(ctx context.Context) error {
	from := f.now + hoverTime
	err := f.repeat(ctx, "the guided mode", time.Minute, func() {
		switch {
		case f.now < from || !f.state.Motion.VelocityValid:
			f.turnGimbal()
		case f.state.Firmware == autopilot.PX4 && f.hands != nil:
			// PX4 would take the sticks' return to the centre for the pilot taking over.
			f.letGo()
		default:
			f.flip(GuidedMode)
		}
	}, func() bool { return f.state.Guided })
	if errors.Is(err, errTimeout) {
		return fmt.Errorf("%w: %w; weber said: %s", sim.ErrNotEngaged, err, f.output.Reason)
	}
	now := f.now
	f.engaged = &now
	f.letGo()
	f.result.frames, f.result.ages = 0, 0
	return err
}

func (f *Flight) score(ctx context.Context) error {
	world := f.scenario.World
	score, held, next := sim.NewScore(world.Duration), true, *f.engaged
	var failGPS, gust pace
	gusts := sim.NewGusts(world)
	var sampleErr error
	var crashed bool
	err := f.until(ctx, "the scenario's end", math.MaxInt64/2, func() bool {
		if f.T(f.now) >= world.GPSLost && !f.holds(f.gps.name, f.gps.fail) && failGPS.due(f.now, time.Second) {
			f.write(f.gps.name, f.gps.fail)
		}
		if gust.due(f.now, gustPeriod) {
			f.blow(gusts)
		}
		for ; next <= f.track.newest().at; next += samplePeriod {
			var sample sim.Sample
			if sample, sampleErr = f.sample(next); sampleErr != nil {
				return true
			}
			held = held && f.state.Guided
			score.Add(sample)
			if f.options.Sample != nil {
				f.options.Sample(sample)
			}
			if f.options.Script != nil {
				f.options.Script(f, sample)
			}
			if crashed = sample.Struck(); crashed || sample.T >= world.Duration {
				return true
			}
		}
		return false
	})
	f.conclude(score.Result(), held && !crashed)
	f.result.Crashed = crashed
	return errors.Join(err, sampleErr)
}

func (f *Flight) conclude(figures sim.Result, stayedGuided bool) {
	r, truth := &f.result, f.Truth(f.now)
	r.Result = figures
	r.Input = f.scenario.Mission.Law.Input()
	r.Model, r.Law, r.Seed = fmt.Sprintf("%s %s SITL", f.state.Firmware, r.Version), f.scenario.Mission.Law.Name, f.scenario.World.Seed
	r.Hold = &sim.Hold{
		Kept: stayedGuided && f.output.State == control.Guiding,
		Mode: truth.Mode, Failsafe: truth.Failsafe, State: f.output.State, Reason: f.output.Reason, Events: slices.Clone(r.events),
	}
	for i := range r.Events {
		r.Events[i].T -= f.engaged.Seconds()
	}
	f.judgeFrames()
}

// judgeFrames warns if this computer has not kept up with the simulator since t = 0, which spoils the figures.
func (f *Flight) judgeFrames() {
	r := &f.result
	if r.frames == 0 {
		return
	}
	camera := f.scenario.Mission.Camera
	r.FrameRate, r.FrameAge = float64(r.frames)/f.T(f.now), r.ages/time.Duration(r.frames)
	if r.FrameRate < 0.9*camera.FPS || r.FrameAge > camera.Delay+30*time.Millisecond {
		f.say("warning: this computer delivered %.0f frames a simulated second, %d ms old; run the simulator more slowly",
			r.FrameRate, r.FrameAge.Milliseconds())
	}
}

// finish lands, and puts the parameters back. After an interruption, it does not wait for the landing.
func (f *Flight) finish(ctx context.Context) error {
	var err error
	if f.state.Armed {
		f.say("landing")
		if err = f.land(ctx); ctx.Err() != nil {
			err = f.repeat(uninterrupted(), "the landing mode", 5*time.Second, func() { f.flip(LandMode) }, func() bool { return f.in(LandMode) })
		}
	}
	for _, setting := range f.result.Settings {
		if err == nil {
			err = f.set(uninterrupted(), setting.Name, setting.Was)
		}
	}
	return err
}

// uninterrupted is the context of the clearing up that follows an interruption too.
func uninterrupted() context.Context { return context.Background() }
