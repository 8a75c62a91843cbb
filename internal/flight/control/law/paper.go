package law

import (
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

// onBearings is one of the paper's laws on the measured bearings.
type onBearings struct{ *guidance.BearingController }

func newOnBearings(m mission.Mission, plant guidance.Plant, first reading, log *stage.Log) (rule, error) {
	controller, err := guidance.NewBearingController(m.Law.Name, m.Law.Gains, m.Law.Shaping, m.Geometry, plant)
	if err != nil {
		return nil, err
	}
	if tunedByHand(m.Law) && !controller.Stable(first.relative) {
		warnUnstable(log)
	}
	return onBearings{controller}, nil
}

func (o onBearings) step(r reading, in Input) (r3.Vec, error) {
	return o.Step(r.relative, r.Measurement, in.Limited, in.Dt), nil
}

func (o onBearings) gains() guidance.Gains { return o.Gains() }

func tunedByHand(law mission.Law) bool {
	return len(law.Gains) > 0 || law.Shaping != guidance.Shaping{}
}

func warnUnstable(log *stage.Log) {
	log.Warn("gains", "the given gains predict an unstable loop over these beacons; remove them for automatic gains")
}
