// Package law is the stage that runs the mission's guidance law on the estimate.
package law

import (
	"cmp"
	"errors"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// Input is what a step of the law reads.
type Input struct {
	stage.Tick
	Estimate *estimator.Estimate
	// Limited says that steering could not follow the last command in full.
	Limited bool
}

// Command is the law's wish, before any limit.
type Command struct {
	// RelativeNED is a velocity relative to the beacons, or an acceleration if Accelerates is set.
	RelativeNED r3.Vec
	Accelerates bool
	// Direct makes RelativeNED a velocity or an acceleration over the ground, to be flown within the limits
	// with no feed-forward, and with nothing of the estimator's in it.
	Direct bool
}

// Law is the stage's state, which lasts until guidance is interrupted.
type Law struct {
	controller  *guidance.Controller
	plant       guidance.Plant
	accelerates bool
}

// Plant returns the vehicle's lags: the mission's, or else those usual for the firmware.
func Plant(m mission.Mission, firmware autopilot.Firmware) guidance.Plant {
	usual := 0.55
	if firmware == autopilot.ArduPilot {
		usual = 0.45
	}
	return guidance.Plant{
		VelocityLag: cmp.Or(m.Vehicle.VelocityLag.Seconds(), usual),
		TiltLag:     cmp.Or(m.Vehicle.TiltLag.Seconds(), 0.25),
	}
}

// New designs the gains for the delay that the frames really have.
func New(m mission.Mission, in Input, log *stage.Log) (*Law, error) {
	est, plant := in.Estimate, Plant(m, in.Vehicle.Firmware)
	delay := geom.Clamp((est.SightAt-est.SightExposure).Seconds()+est.Interval/2, 0, 1)
	// The estimator predicts across the delay, but it cannot foresee gusts or the beacons' turns.
	plant.Delay = delay / 2
	controller, err := guidance.NewController(m.Law.Name, m.Law.Gains, m.Geometry, plant)
	if err != nil {
		return nil, err
	}
	if len(m.Law.Gains) > 0 && !controller.Stable(est.Known) {
		log.Warn("gains", "the given gains predict an unstable loop over these beacons; remove them to have gains designed")
	}
	return &Law{controller: controller, plant: plant, accelerates: m.Law.Name.Accelerates()}, nil
}

// Step returns the command, or an error that is a reason to brake.
func (l *Law) Step(in Input) (Command, error) {
	est := in.Estimate
	// Looking ahead by part of the tilt's lag gives back the phase that it takes.
	velocity := geom.AddScaled(est.VelocityNED, l.plant.TiltLag/2, est.AccelerationNED)
	command := l.controller.Step(est.Known, velocity, in.Limited, in.Dt)
	if !geom.FiniteVec(command) {
		return Command{}, errors.New("the law gave a command that is not a number; check its gains")
	}
	return Command{RelativeNED: command, Accelerates: l.accelerates}, nil
}
