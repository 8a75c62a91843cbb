package control

import (
	"cmp"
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
	Value  float64
}

// CommandKind says what a Command changes.
type CommandKind string

// The kinds of command.
const (
	SetWeight CommandKind = "weight"
	SetHeight CommandKind = "height"
)

// obey carries out a command, or says why it cannot.
func (p *Pipeline) obey(c Command) {
	i := slices.IndexFunc(p.mission.Beacons, func(b mission.Beacon) bool { return b.ID == c.Beacon })
	limits := p.mission.Limits
	switch {
	case c.Kind == SetWeight && i >= 0 && p.allowsWeight(i, c.Value):
		p.weights[i] = c.Value
	case c.Kind == SetHeight && c.Value > 0 && c.Value >= limits.Floor && c.Value <= cmp.Or(limits.Ceiling, math.MaxFloat64):
		p.mission.Height = c.Value
		if p.steering != nil {
			p.steering.SetHeight(c.Value)
		}
	default:
		p.log.Say(true, fmt.Sprintf("the command to set %s to %g is refused: the mission does not allow it", c.Kind, c.Value))
	}
}

func (p *Pipeline) allowsWeight(beacon int, weight float64) bool {
	weights := slices.Clone(p.weights)
	weights[beacon] = weight
	return guidance.CheckWeights(weights) == nil
}
