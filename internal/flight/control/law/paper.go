package law

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// onEstimate is one of the paper's laws on the estimator's beacons.
type onEstimate struct{ *guidance.Controller }

func newOnEstimate(m mission.Mission, plant guidance.Plant, first reading, log *stage.Log) (rule, error) {
	controller, err := guidance.NewController(m.Law.Name, m.Law.Gains, m.Geometry, plant)
	if err == nil {
		err = controller.Shape(m.Law.Shaping)
	}
	if err != nil {
		return nil, err
	}
	if tunedByHand(m.Law) && !controller.Stable(first.relative) {
		warnUnstable(log)
	}
	return onEstimate{controller}, nil
}

func (o onEstimate) step(r reading, in Input) (r3.Vec, error) {
	return o.Step(r.relative, r.RelativeVelocity, in.Limited, in.Dt), nil
}

func (o onEstimate) gains() guidance.Gains { return o.Gains() }

// redesign says when the gains follow a change in the group's shape, its weights or the height.
var redesign = struct {
	// ratio is the change of stiffness that is worth new gains. It is well within their margin.
	ratio float64
	// lag smooths the stiffness, in seconds, so that a false bearing changes nothing.
	lag float64
}{ratio: 1.15, lag: 1}

// onBearings is one of the paper's laws on the measured bearings.
type onBearings struct {
	controller *guidance.BearingController
	geometry   guidance.Geometry
	// designedFor is the stiffness behind the gains, and stiffness the present one, in 1/m.
	designedFor, stiffness float64
}

func newOnBearings(m mission.Mission, plant guidance.Plant, first reading, log *stage.Log) (rule, error) {
	stiffness := m.Geometry.Stiffness(first.relative)
	controller, err := guidance.NewBearingController(m.Law.Name, m.Law.Gains, m.Law.Shaping, plant, stiffness)
	if err != nil {
		return nil, err
	}
	if tunedByHand(m.Law) && !controller.Stable() {
		warnUnstable(log)
	}
	return &onBearings{controller: controller, geometry: m.Geometry, designedFor: stiffness, stiffness: stiffness}, nil
}

func (o *onBearings) step(r reading, in Input) (r3.Vec, error) {
	o.stiffness *= math.Pow(o.geometry.Stiffness(r.relative)/o.stiffness, in.Dt/(in.Dt+redesign.lag))
	if max(o.stiffness/o.designedFor, o.designedFor/o.stiffness) > redesign.ratio {
		o.designedFor = o.stiffness
		o.controller.Redesign(o.stiffness)
	}
	return o.controller.Step(r.Measurement, in.Limited, in.Dt), nil
}

func (o *onBearings) gains() guidance.Gains { return o.controller.Gains() }

func tunedByHand(law mission.Law) bool {
	return len(law.Gains) > 0 || law.Shaping != guidance.Shaping{}
}

func warnUnstable(log *stage.Log) {
	log.Warn("gains", "the given gains predict an unstable loop over these beacons; remove them to have gains designed")
}
