package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/mission/script"
)

const (
	idealStepS   = 0.0005
	idealSampleS = 0.01
)

// idealAgent is the paper's single or double integrator, which starts at rest.
type idealAgent struct {
	world   *World
	mission mission.Mission
	// One of law and script is set.
	law    *guidance.Law
	script *script.Law
	// seen is the last measurement, whose lists are used again.
	seen               script.Measurement
	position, velocity r3.Vec
}

func newIdealAgent(s scenario.Scenario) (a *idealAgent, err error) {
	m := s.Mission
	a = &idealAgent{world: NewWorld(s, nil), mission: m, position: s.World.Agent.PositionNED}
	a.seen.Weights, a.seen.Bearings = m.Weights(), make([]r3.Vec, len(m.Beacons))
	if m.Law.Name == mission.Scripted {
		a.script, err = script.New(m.Law.Script.Path, m.Law.Script.Text, m.Law.Gains)
	} else if a.law, err = guidance.NewLaw(m.Law.Name, m.Law.Gains); err == nil {
		err = a.law.Shape(m.Law.Shaping)
	}
	return a, err
}

func runIdeal(ctx context.Context, scenario scenario.Scenario, options Options) (Result, error) {
	agent, err := newIdealAgent(scenario)
	if err != nil {
		return Result{}, err
	}
	duration := scenario.World.Duration
	score := NewScore(duration)
	for n, t := 1, 0.0; ; n++ {
		sample, err := agent.sample(t)
		if err != nil {
			return score.Result(), err
		}
		score.Add(sample)
		if options.Sample != nil {
			options.Sample(sample)
		}
		if t >= duration || ctx.Err() != nil {
			return score.Result(), ctx.Err()
		}
		// Whole steps, none longer than the scenario's, lead from each sample to the next.
		next := float64(n) * idealSampleS
		if next > duration-1e-9 {
			next = duration
		}
		steps := max(1, math.Ceil((next-t)/cmp.Or(scenario.World.Step, idealStepS)-1e-9))
		dt := (next - t) / steps
		for k := range int(steps) {
			if err := agent.step(t+float64(k)*dt, dt); err != nil {
				return score.Result(), fmt.Errorf("the law failed at %.2f s: %w", t, err)
			}
		}
		t = next
	}
}

func (a *idealAgent) step(t, dt float64) (err error) {
	a.measure(t, dt)
	var command r3.Vec
	if a.script == nil {
		command = a.law.Step(a.seen.Measurement, dt)
	} else if command, err = a.script.Step(a.seen); err != nil {
		return err
	}
	mean := command
	if a.mission.Law.Accelerates() {
		mean = r3.Add(a.velocity, r3.Scale(dt/2, command))
		command = r3.Add(a.velocity, r3.Scale(dt, command))
	}
	a.position, a.velocity = r3.Add(a.position, r3.Scale(dt, mean)), command
	return nil
}

// measure gives a hidden beacon no bearing: the paper's agent infers nothing.
func (a *idealAgent) measure(t, dt float64) {
	m := &a.seen
	m.T, m.Dt, m.Sum = t, dt, r3.Vec{}
	m.Velocity, m.RelativeVelocity = a.velocity, r3.Sub(a.velocity, a.world.VelocityNED(t))
	from := r3.Sub(a.position, a.world.travel(t))
	for i, weight := range m.Weights {
		line := a.world.misdirect(i, t, r3.Sub(a.world.inFormation(i, t), from))
		m.Bearings[i] = r3.Vec{}
		if distance := geom.Length(line); distance > 0 && !a.world.covered(i, t) {
			m.Bearings[i], m.Sum = r3.Scale(1/distance, line), geom.AddScaled(m.Sum, weight/distance, line)
		}
	}
}

func (a *idealAgent) sample(t float64) (Sample, error) {
	if !(geom.Length(a.position) < 1e100) {
		return Sample{}, fmt.Errorf("the ideal model diverged at %.2f s; give a smaller step or smaller gains", t)
	}
	point, cost, err := a.world.goal(guidance.Space, t, a.position)
	s := Sample{T: t, PointNED: point, Cost: cost, Error: r3.Norm(r3.Sub(a.position, point))}
	s.PositionNED, s.VelocityNED, s.Output.Gains = a.position, a.velocity, a.mission.Law.Gains
	if a.law != nil {
		s.Output.Gains = a.law.Gains()
	}
	return s, err
}
