package control

import (
	"errors"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/aiding"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/gimbal"
	"github.com/weber/weber/internal/flight/control/landing"
	"github.com/weber/weber/internal/flight/control/law"
	"github.com/weber/weber/internal/flight/control/machine"
	"github.com/weber/weber/internal/flight/control/monitor"
	"github.com/weber/weber/internal/flight/control/roster"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/flight/control/steering"
	"github.com/weber/weber/internal/mission"
)

// Pipeline joins the stages, which hold all that is remembered between steps.
type Pipeline struct {
	mission mission.Mission
	// settings has the operator's changes so far, and height follows the one that is set.
	settings settings
	height   stage.Glide
	dryRun   bool
	log      stage.Log
	// tick, estimate and verdict are the last step's.
	tick     stage.Tick
	estimate *estimator.Estimate
	verdict  monitor.Verdict

	roster    *roster.Roster
	estimator *estimator.Estimator
	monitors  *monitor.Monitors
	machine   *machine.Machine
	aiding    aiding.Aiding
	landing   landing.Reporter
	pointer   *gimbal.Pointer
	// steering is made at each engagement, and law whenever guidance begins or resumes.
	steering *steering.Steering
	law      *law.Law
}

// New returns a pipeline in standby. The mission's lens must be sized for the frames.
func New(m mission.Mission, options Options) *Pipeline {
	return &Pipeline{
		mission: m, dryRun: options.DryRun, tick: stage.Tick{Now: stage.Never},
		settings: settings{weights: m.Weights(), height: m.Height, law: m.Law}, height: stage.GlideAt(m.Height),
		estimate: new(estimator.Estimate), roster: roster.New(m), pointer: gimbal.New(m),
		estimator: estimator.New(m), monitors: monitor.New(m, options.DryRun), machine: machine.New(m, options),
	}
}

// Step advances to in.Now. Call it for each frame, and at least every 20 ms.
func (p *Pipeline) Step(in Input) Output {
	tick, log := p.advance(in), &p.log
	for _, command := range in.Commands {
		p.obey(command)
	}
	p.height.Step(tick.Dt)
	weights := p.roster.Step(roster.Input{
		Tick: tick, Estimate: p.estimate, Weights: p.settings.weights,
		Landing: p.mission.LandingTarget && landing.UnderWay(tick.Vehicle),
	}, log)
	est := p.estimator.Step(estimator.Input{
		Tick: tick, Attitudes: in.Attitudes, Frame: in.Frame, YawReset: in.YawReset,
		Weights: weights, Engaged: p.machine.State().InControl(), Aiding: p.aiding.Sending(),
		Gimbal: in.Gimbal, Pointing: p.pointer.Status(),
	}, log)
	p.estimate = est
	var status steering.Status
	if p.machine.State().InControl() {
		status = p.steering.Status()
	}
	p.verdict = p.monitors.Step(monitor.Input{Tick: tick, Estimate: est, State: p.machine.State(), Steering: status}, log)
	if reason := law.Unseen(p.mission, est); reason != "" && p.verdict.Fault.Reason == "" {
		p.verdict.Fault = monitor.Fault{Reason: reason, Transient: true}
	}

	var out Output
	if p.mission.VisionAiding {
		out.Odometry = p.aiding.Step(aiding.Input{Tick: tick, Estimate: est, Verdict: p.verdict}, log)
	}
	if p.mission.LandingTarget {
		out.Landing = p.landing.Step(landing.Input{Tick: tick, Estimate: est, Verdict: p.verdict}, log)
	}
	decision := p.machine.Step(machine.Input{
		Tick: tick, Verdict: p.verdict, Estimate: est, Law: p.settings.law.Name, Stop: in.Stop, Stopped: status.Stopped,
	}, log)
	out.Setpoint, out.Request, out.Done = p.steer(est, decision), decision.Request, decision.Done
	if in.Gimbal != nil {
		out.Gimbal = p.point(*in.Gimbal, in.Stop)
	}
	out.State, out.Reason, out.Events = p.machine.State(), p.machine.Reason(), log.Drain()
	describe(&out, in, est)
	if out.State == Guiding && p.law != nil {
		out.Gains, out.Sum = p.law.Gains(), p.law.Sum()
	}
	return out
}

// Expect is ExpectIn for the first camera.
func (p *Pipeline) Expect(exposure time.Duration) []bearings.Sighting { return p.ExpectIn(0, exposure) }

// ExpectIn predicts where the known beacons' markers lie in a camera's frame exposed at the given host time.
// It leaves out those that are wholly outside the image, and changes no state.
func (p *Pipeline) ExpectIn(camera int, exposure time.Duration) []bearings.Sighting {
	if p.verdict.WrongMount {
		return nil
	}
	return p.estimator.Expect(p.tick.Vehicle.Clock, camera, exposure)
}

func (p *Pipeline) advance(in Input) stage.Tick {
	tick := stage.Tick{Now: in.Now, Vehicle: in.Vehicle}
	if p.tick.Now != stage.Never {
		tick.Gap = in.Now - p.tick.Now
	}
	tick.Dt = geom.Clamp(tick.Gap.Seconds(), 0, 0.1)
	if m := &tick.Vehicle.Motion; !geom.FiniteVec(m.PositionNED, m.VelocityNED, r3.Vec{Z: m.Height}) {
		*m = autopilot.Motion{}
	}
	p.tick, p.log.Now = tick, in.Now
	return tick
}

// steer returns the setpoint of the state that the machine has chosen.
func (p *Pipeline) steer(est *estimator.Estimate, decision machine.Decision) (setpoint autopilot.Setpoint) {
	in := steering.Input{Tick: p.tick, Estimate: est, Wary: p.verdict.UnprovenMount}
	switch {
	case decision.Engaged:
		p.steering, p.law = steering.New(p.mission, in, p.dryRun), nil
	case decision.Resumed:
		p.steering.Resume(in)
		p.law = p.law.Resumed()
	case decision.Idle:
		return autopilot.Setpoint{Kind: autopilot.Velocity}
	}
	if p.steering != nil && p.mission.Adjustable.Height.Given() {
		p.steering.SetHeight(p.height.Value())
	}
	var err error
	switch p.machine.State() {
	case Standby, HandingOver:
		return setpoint
	case Searching:
		setpoint = p.steering.Search(in)
	case Guiding:
		setpoint, err = p.guide(in)
	}
	if !geom.FiniteVec(setpoint.VelocityNED, setpoint.AccelerationNED) {
		p.steering, err = steering.New(p.mission, in, p.dryRun), errors.New("the setpoint is not a number")
	}
	if err != nil {
		p.machine.Brake(monitor.Fault{Reason: err.Error()}, &p.log)
	}
	if p.machine.State() == Braking {
		setpoint = p.steering.Brake(in, p.verdict.LinkFailing)
	}
	p.monitors.Flown(monitor.Input{
		Tick: p.tick, Estimate: est, State: p.machine.State(), Steering: p.steering.Status(), Shift: p.roster.Shift(est),
	})
	return setpoint
}

func (p *Pipeline) guide(in steering.Input) (setpoint autopilot.Setpoint, err error) {
	lawInput := law.Input{Tick: in.Tick, Estimate: in.Estimate, Limited: p.steering.Status().Limited}
	if p.law == nil {
		m := p.mission
		m.Law, m.Height = p.settings.law, p.settings.height
		if p.law, err = law.New(m, lawInput, &p.log); err != nil {
			return setpoint, err
		}
	}
	command, err := p.law.Step(lawInput)
	if err != nil {
		return setpoint, err
	}
	return p.steering.Follow(in, command, &p.log), nil
}
