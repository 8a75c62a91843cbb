package control

import (
	"fmt"
	"math"
	"slices"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
)

// Command is an operator's change to the mission, made in flight. It is an input like any other, so replay stays exact.
type Command struct {
	Kind CommandKind
	// Beacon is a marker's id, for the kinds that speak of one beacon.
	Beacon int
	// Value is a weight, a height in metres, or a law's number.
	Value float64
}

// CommandKind says what a Command changes.
type CommandKind string

// The kinds of command.
const (
	SetWeight CommandKind = "weight"
	SetHeight CommandKind = "height"
	SetLaw    CommandKind = "law"
)

// lawNumbers is the order in which commands count the laws, from 0. Recordings depend on it.
var lawNumbers = []guidance.Name{
	mission.Scripted, guidance.Gradient, guidance.FiniteTime, guidance.Adaptive, guidance.Sliding,
	guidance.AdaptiveSliding, guidance.Damped, guidance.DampedAdaptive, guidance.DampedSliding,
}

// settings is the part of the mission that commands may change.
type settings struct {
	// weights parallels the mission's beacons.
	weights []float64
	height  float64
	law     mission.Law
}

// Settings appends to list the commands that would set everything to what it is, always in the same order.
func (p *Pipeline) Settings(list []Command) []Command {
	list = append(list,
		Command{Kind: SetHeight, Value: p.settings.height},
		Command{Kind: SetLaw, Value: float64(slices.Index(lawNumbers, p.settings.law.Name))})
	for i, b := range p.mission.Beacons {
		list = append(list, Command{Kind: SetWeight, Beacon: b.ID, Value: p.settings.weights[i]})
	}
	return list
}

// obey carries out a command, or says why it cannot. Its words fit a ground station's status text.
func (p *Pipeline) obey(c Command) {
	// Ground stations repeat a command whose answer was lost.
	if slices.Contains(p.Settings(nil), c) {
		return
	}
	subject, refusal := string(c.Kind), "there is no such setting"
	switch c.Kind {
	case SetWeight:
		subject, refusal = fmt.Sprintf("weight %d", c.Beacon), p.setWeight(c.Beacon, c.Value)
	case SetHeight:
		refusal = p.setHeight(c.Value)
	case SetLaw:
		refusal = p.setLaw(c.Value)
	}
	if refusal != "" {
		p.log.Say(true, subject+" refused: "+refusal)
	}
}

const notAdjustable = "not adjustable"

func outside(r mission.Range, value float64) (refusal string) {
	switch {
	case !r.Given():
		return notAdjustable
	case !r.Has(value):
		return fmt.Sprintf("give %g to %g", r.Min, r.Max)
	}
	return ""
}

func (p *Pipeline) setWeight(id int, weight float64) (refusal string) {
	i := slices.IndexFunc(p.mission.Beacons, func(b mission.Beacon) bool { return b.ID == id })
	if i < 0 {
		return "no such beacon"
	}
	// The mission's own weight may be restored, even from outside the range.
	if refusal = outside(p.mission.Adjustable.Weights, weight); refusal != "" && weight != p.mission.Beacons[i].Weight {
		return refusal
	}
	if math.Abs(weight) < mission.LeastWeight {
		return "it may not be 0"
	}
	weights := slices.Clone(p.settings.weights)
	weights[i] = weight
	if guidance.CheckWeights(weights) != nil || p.roster.Flyable(p.settings.weights) && !p.roster.Flyable(weights) {
		return "the sum must be over 0"
	}
	p.log.Say(false, fmt.Sprintf("beacon %d's weight is %g, was %g", id, weight, p.settings.weights[i]))
	p.settings.weights = weights
	return ""
}

func (p *Pipeline) setHeight(height float64) (refusal string) {
	if refusal = outside(p.mission.Adjustable.Height, height); refusal != "" {
		return refusal
	}
	// A smooth step is half again as steep as a ramp in its middle, and must stay within the climb rate.
	const steepest, shortest = 1.5, 2.0
	p.height.Aim(height, max(shortest, steepest*math.Abs(height-p.height.Value())/p.mission.Limits.Climb))
	p.log.Say(false, fmt.Sprintf("the height is %g m, was %g m", height, p.settings.height))
	p.settings.height = height
	return ""
}

// setLaw starts another law afresh, with designed gains unless it is the mission's own.
// Steering carries its reference over, and so keeps the change within the limits.
func (p *Pipeline) setLaw(number float64) (refusal string) {
	own, others := p.mission.Law, p.mission.Adjustable.Laws
	if len(others) == 0 {
		return notAdjustable
	}
	var allowed []int
	for i, name := range lawNumbers {
		if name != own.Name && !slices.Contains(others, name) {
			continue
		}
		if allowed = append(allowed, i); float64(i) != number {
			continue
		}
		p.log.Say(false, fmt.Sprintf("the law is %s, was %s", name, p.settings.law.Name))
		if p.settings.law, p.law = own, nil; name != own.Name {
			p.settings.law = own.Replaced(name)
		}
		return ""
	}
	return fmt.Sprint("give one of ", allowed)
}
