// Package law is the stage that runs the mission's guidance law: one of the paper's or a user's script,
// on the estimator's beacons or on the measured bearings alone.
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

// Law is the stage's state.
type Law struct {
	geometry    guidance.Geometry
	accelerates bool
	plant       guidance.Plant
	log         *stage.Log
	// sight is nil for a law that reads the estimate.
	sight *sight
	rule  rule
	last  reading
}

// reading is what a rule is given in one step.
type reading struct {
	// relative places the beacons from the vehicle. From measured bearings, only its directions are exact.
	relative []guidance.Beacon
	guidance.Measurement
}

// rule is a law with its gains and its integrators.
type rule interface {
	step(r reading, in Input) (r3.Vec, error)
	gains() guidance.Gains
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

// New designs the gains for the delay that the frames really have. The law goes on reporting to log.
func New(m mission.Mission, in Input, log *stage.Log) (*Law, error) {
	est := in.Estimate
	l := &Law{geometry: m.Geometry, accelerates: m.Law.Accelerates(), plant: Plant(m, in.Vehicle.Firmware), log: log}
	l.plant.Delay = geom.Clamp((est.SightAt-est.SightExposure).Seconds()+est.Interval/2, 0, 1)
	if m.Law.OnBearings {
		l.sight = &sight{mission: m}
	} else {
		// The estimator predicts across the delay, but it cannot foresee gusts or the beacons' turns.
		l.plant.Delay /= 2
	}
	first, err := l.read(in)
	switch {
	case err != nil:
	case m.Law.Name == mission.Scripted:
		l.rule, err = newScripted(m, in)
	case m.Law.OnBearings:
		l.rule, err = newOnBearings(m, l.plant, first, log)
	default:
		l.rule, err = newOnEstimate(m, l.plant, first, log)
	}
	if err != nil {
		return nil, err
	}
	return l, nil
}

// Step returns the command, or an error that is a reason to brake.
func (l *Law) Step(in Input) (Command, error) {
	var command r3.Vec
	var err error
	if l.last, err = l.read(in); err == nil {
		command, err = l.rule.step(l.last, in)
	}
	if err != nil {
		return Command{}, err
	}
	if !geom.FiniteVec(command) {
		return Command{}, errors.New("the law gave a command that is not a number; check its gains")
	}
	return Command{RelativeNED: l.steered(command), Accelerates: l.accelerates, Direct: l.sight != nil}, nil
}

// Resumed returns the law to go on with after a stop, or nil for a new one. The paper's laws start afresh,
// but a script's state lasts for the engagement. It accepts a nil law.
func (l *Law) Resumed() *Law {
	if l == nil {
		return nil
	}
	if _, keeps := l.rule.(*scripted); !keeps {
		return nil
	}
	if l.sight != nil {
		l.sight = &sight{mission: l.sight.mission}
	}
	return l
}

// Gains returns the gains in force in the last step, in a map that nothing changes afterwards.
func (l *Law) Gains() guidance.Gains { return l.rule.gains() }

// Sum returns the s of the last step.
func (l *Law) Sum() r3.Vec { return l.last.Sum }

func (l *Law) read(in Input) (r reading, err error) {
	est := in.Estimate
	if l.sight == nil {
		// Looking ahead by part of the tilt's lag gives back the phase that it takes.
		velocity := geom.AddScaled(est.VelocityNED, l.plant.TiltLag/2, est.AccelerationNED)
		r.relative, r.Velocity, r.RelativeVelocity = est.Known, velocity, velocity
	} else {
		r.relative, err = l.sight.follow(in, l.log)
		r.Velocity, r.RelativeVelocity = in.Vehicle.Motion.VelocityNED, l.sight.velocityNED
	}
	for i, g := range l.geometry.Bearings(r.relative) {
		r.Sum = geom.AddScaled(r.Sum, r.relative[i].Weight, g)
	}
	r.Sum, r.Velocity, r.RelativeVelocity = l.steered(r.Sum), l.steered(r.Velocity), l.steered(r.RelativeVelocity)
	return r, err
}

// steered keeps the axes along which the law moves the vehicle.
func (l *Law) steered(v r3.Vec) r3.Vec {
	if l.geometry != guidance.Space {
		v.Z = 0
	}
	return v
}
