// Package aiding is the stage that gives the autopilot's estimator odometry over beacons at rest.
package aiding

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/monitor"
	"github.com/weber/weber/internal/flight/control/stage"
)

const (
	// restSpeed is the speed over ground, by GPS, above which the beacons are not at rest.
	restSpeed = 0.3
	// restEvidence is how long GPS must show the beacons at rest before odometry starts, and restPardon
	// how long before it starts again once they have been seen to move, in seconds.
	restEvidence, restPardon = 2.0, 10.0
	// The first odometry waits until the vehicle has kept below calmSpeed over the beacons for calmEvidence seconds.
	// An estimator with no other aid turns the errors of a young estimate into errors of attitude, which spoil it further.
	calmSpeed, calmEvidence = 0.7, 2.0
	// After a jump of the picture has made the velocity's standard deviation pass maxSigma, in m/s, odometry waits for
	// settling seconds. The filter is sure again sooner, but the monitors need that long to tell a wrong mount.
	maxSigma, settling = 0.5, 0.5
	// Across a longer gap than maxAttitudeGap, the attitude is interpolated so badly that the same wait follows.
	maxAttitudeGap = 200 * time.Millisecond
	// maxPause is the longest pause after which odometry carries on in the same frame.
	maxPause = 2 * time.Second
	// maxJump is the most, in metres, by which a position may differ from what the last one led the autopilot to expect.
	maxJump = 0.25
)

// Input is what a step of aiding reads.
type Input struct {
	stage.Tick
	Estimate *estimator.Estimate
	monitor.Verdict
}

// Aiding is the stage's state. The zero value is ready for use.
type Aiding struct {
	sending bool
	// origin is added to the formation's position, so that odometry starts where the autopilot believes itself to be.
	origin   r3.Vec
	anchored bool
	resets   uint8
	// sentAt is the host time of the last odometry, and sent the fix that it was made from.
	sentAt time.Duration
	sent   estimator.Fix
	// ground is the beacons' mean velocity by GPS, and own the vehicle's relative to them.
	ground, own r3.Vec
	// rested is how long GPS has shown the beacons at rest; moved is true from when it showed them moving until their pardon.
	rested float64
	moved  bool
	// calm is how long the vehicle has been slow, with beacons in view.
	calm float64
	// unsettled is how much of settling is left.
	unsettled float64
}

// Sending reports whether the last step found the estimate fit to send.
func (a *Aiding) Sending() bool { return a.sending }

// Step returns the odometry for a frame that has just corrected the formation, while it can be trusted.
func (a *Aiding) Step(in Input, log *stage.Log) *autopilot.Odometry {
	est := in.Estimate
	a.checkRest(in, log)
	a.calm += in.Dt
	if !est.Located || est.Blind || geom.Length(est.VelocityNED) > calmSpeed {
		a.calm = 0
	}
	a.unsettled = max(0, a.unsettled-in.Dt)
	if est.VelocitySigma.X > maxSigma || in.Now-est.AttitudeAt > maxAttitudeGap {
		a.unsettled = settling
	}
	if obstacle := a.obstacle(in); obstacle != "" {
		if a.sending {
			log.Say(true, "vision aiding has stopped: "+obstacle)
		}
		a.sending = false
		return nil
	}
	fix := est.Fix
	if fix == nil {
		return nil
	}
	if in.Vehicle.Firmware == autopilot.PX4 {
		// PX4 dates odometry by its arrival for its first 500 TIMESYNC round trips, and on a slow link for good.
		// Predicted to the present, it is right either way.
		fix = &estimator.Fix{Estimate: est.Estimate, Exposure: in.Now, Boot: in.Boot(), BodyToNED: est.BodyToNED}
	}
	if !a.anchored || (in.Now-a.sentAt > maxPause && in.Vehicle.Motion.PositionValid) {
		a.origin = r3.Sub(in.Vehicle.Motion.PositionNED, est.PositionNED)
	}
	expected := geom.AddScaled(a.sent.PositionNED, (fix.Boot - a.sent.Boot).Seconds(), r3.Scale(0.5, r3.Add(a.sent.VelocityNED, fix.VelocityNED)))
	if a.anchored && (in.Now-a.sentAt > maxPause || geom.Length(r3.Sub(fix.PositionNED, expected)) > maxJump) {
		a.resets++
	}
	if !a.sending {
		log.Say(false, "vision aiding has started")
	}
	a.sending, a.anchored, a.sentAt, a.sent = true, true, in.Now, *fix
	// The filter does not know how wrong the marker size is, nor that its errors last from frame to frame.
	floor := func(sigma r3.Vec, least float64) r3.Vec {
		return r3.Vec{X: max(sigma.X, least), Y: max(sigma.Y, least), Z: max(sigma.Z, 2*least)}
	}
	return &autopilot.Odometry{
		Exposure: fix.Exposure, Boot: fix.Boot, BodyToNED: fix.BodyToNED, Resets: a.resets,
		PositionNED: r3.Add(fix.PositionNED, a.origin), VelocityNED: fix.VelocityNED,
		PositionSigma: floor(fix.PositionSigma, 0.03+0.01*est.Depth()),
		VelocitySigma: floor(fix.VelocitySigma, estimator.OdometrySigma+0.1*geom.Length(fix.VelocityNED)),
	}
}

// checkRest compares the receiver's own velocity with the camera's. The autopilot's estimate will not do,
// since it follows the odometry.
func (a *Aiding) checkRest(in Input, log *stage.Log) {
	est, gps := in.Estimate, in.Vehicle.GPS
	if !gps.Good || !est.Located || est.Blind || est.VelocitySigma.X > maxSigma || !geom.FiniteVec(gps.VelocityNED) {
		return
	}
	a.ground = geom.LowPass(a.ground, geom.Horizontal(r3.Sub(gps.VelocityNED, est.VelocityNED)), in.Dt, restEvidence)
	a.own = geom.LowPass(a.own, geom.Horizontal(est.VelocityNED), in.Dt, restEvidence)
	a.rested += in.Dt
	// A wrong marker size and the receiver's lag both show as a share of the vehicle's own speed.
	if geom.Length(a.ground) > restSpeed+0.35*geom.Length(a.own) {
		a.rested, a.moved = 0, true
		log.Warn("aiding", "GPS shows that the beacons move, but vision_aiding declares them at rest; turn it off")
	}
	a.moved = a.moved && a.rested < restPardon
}

// contradicted reports whether the autopilot, which has been coasting on its inertial sensors, knows a velocity
// too far from the camera's. Odometry that resumes may reset its estimate, and so must not be wrong.
func (a *Aiding) contradicted(in Input) bool {
	const tolerance, drift = 0.4, 0.15 // m/s, and m/s² of the pause
	miss := geom.Horizontal(r3.Sub(in.Estimate.VelocityNED, in.Vehicle.Motion.VelocityNED))
	return in.Vehicle.Motion.VelocityValid && geom.Length(miss) > tolerance+drift*(in.Now-a.sentAt).Seconds()
}

// obstacle says why the estimate should not be sent to the autopilot, or is empty.
func (a *Aiding) obstacle(in Input) string {
	est, resting := in.Estimate, 0
	for _, place := range est.Beacons {
		if place.Known && !place.Moving {
			resting++
		}
	}
	switch {
	case !est.Located || est.Blind:
		return monitor.NoBeacon
	case in.WrongMount:
		return "the beacons swing when the vehicle tilts"
	case in.SuspectMount:
		return "the beacons seem to swing when the vehicle tilts"
	case in.Adrift:
		return "the vehicle's lean shows that the beacons move"
	case a.moved:
		return "GPS shows that the beacons move"
	case in.Vehicle.GPS.Good && !a.anchored && a.rested < restEvidence:
		return "GPS has yet to show that the beacons are at rest"
	case !a.anchored && !in.Vehicle.Motion.VelocityValid && a.calm < calmEvidence:
		return "the vehicle has yet to hover over the beacons"
	case 2*resting <= len(est.Known):
		return "the beacons move against each other"
	case a.unsettled > 0:
		return "the velocity is too uncertain"
	case a.anchored && !a.sending && a.contradicted(in):
		return "the velocity contradicts the autopilot's"
	}
	return ""
}
