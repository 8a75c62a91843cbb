package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission/scenario"
)

const (
	idealStepS   = 0.0005
	idealSampleS = 0.01
)

// idealAgent is the paper's single or double integrator, which starts at rest.
type idealAgent struct {
	world              *World
	law                *guidance.Law
	accelerates        bool
	position, velocity r3.Vec
}

func runIdeal(ctx context.Context, scenario scenario.Scenario, options Options) (Result, error) {
	name := scenario.Mission.Law.Name
	law, err := guidance.NewLaw(name, scenario.Mission.Law.Gains)
	if err != nil {
		return Result{}, err
	}
	agent := idealAgent{world: NewWorld(scenario, nil), law: law, accelerates: name.Accelerates(), position: scenario.World.Agent.PositionNED}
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
			agent.step(t+float64(k)*dt, dt)
		}
		t = next
	}
}

func (a *idealAgent) step(t, dt float64) {
	command := a.law.Step(guidance.Measurement{
		Sum:              a.sum(t),
		Velocity:         a.velocity,
		RelativeVelocity: r3.Sub(a.velocity, a.world.VelocityNED(t)),
	}, dt)
	mean := command
	if a.accelerates {
		mean = r3.Add(a.velocity, r3.Scale(dt/2, command))
		command = r3.Add(a.velocity, r3.Scale(dt, command))
	}
	a.position, a.velocity = r3.Add(a.position, r3.Scale(dt, mean)), command
}

// sum is Σ ωᵢ gᵢ over the beacons that are not hidden: the paper's agent infers nothing.
func (a *idealAgent) sum(t float64) r3.Vec {
	var sum r3.Vec
	from := r3.Sub(a.position, a.world.travel(t))
	for i, beacon := range a.world.scenario.Mission.Beacons {
		line := a.world.misdirect(i, t, r3.Sub(a.world.inFormation(i, t), from))
		if distance := geom.Length(line); distance > 0 && !a.world.covered(i, t) {
			sum = r3.Add(sum, r3.Scale(beacon.Weight/distance, line))
		}
	}
	return sum
}

func (a *idealAgent) sample(t float64) (Sample, error) {
	point, err := a.world.optimum(guidance.Space, t, 0)
	s := Sample{T: t, PointNED: point, Error: r3.Norm(r3.Sub(a.position, point))}
	s.PositionNED, s.VelocityNED = a.position, a.velocity
	if err == nil && !(s.Error < 1e100) {
		err = fmt.Errorf("the agent diverged at %.2f s; give a smaller step or smaller gains", t)
	}
	return s, err
}
