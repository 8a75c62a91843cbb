package autopilot

import (
	"math"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// YawResets is the sum of the steps that the autopilot's estimator has made in its heading while the vehicle did not
// turn, in radians clockwise seen from above. When it grows by δ, whatever was derived from earlier attitudes must be
// turned by δ about the down axis. The samples that [Session.Attitudes] has yet to return are turned already, and
// the heading that [Session.Send] holds follows, so that the vehicle does not turn.
//
// Neither firmware reports the size of a reset over MAVLink, so they are found in the telemetry: a change of heading
// that the gyros do not explain, or a change of position that the velocity does not. Steps of position and
// height are taken out of [Motion].
func (s *Session) YawResets() float64 { return s.yawResets }

// stepGate bounds the error of integrating a rate by the trapezoid rule: floor + noise·dt + acceleration·dt²/4.
type stepGate struct{ floor, noise, acceleration float64 }

var (
	// In radians: a reset under 2° moves no beacon by more than the estimator absorbs; a vibrating gyro is
	// good to 0.5 rad/s; and 20 rad/s² is beyond a multicopter's yaw. TestResetsInRealFlights holds these.
	yawGate = stepGate{floor: 2 * math.Pi / 180, noise: 0.5, acceleration: 20}
	// In metres: both estimators blend ordinary corrections in at under 2 m/s.
	positionGate = stepGate{floor: 0.2, noise: 2, acceleration: 10}
)

func (g stepGate) limit(dt float64) float64 { return g.floor + g.noise*dt + g.acceleration*dt*dt/4 }

// yawStep returns the turn about the down axis between two attitudes that their body rates do not explain, or 0.
func yawStep(before, after Attitude, ratesBefore, ratesAfter r3.Vec) float64 {
	// No real gyro reads zero on every axis: such a sender leaves the rates out.
	if ratesAfter == (r3.Vec{}) || !geom.FiniteVec(ratesBefore, ratesAfter) {
		return 0
	}
	dt := (after.Boot - before.Boot).Seconds()
	half := r3.Scale(dt/4, r3.Add(ratesBefore, ratesAfter))
	turn := r3.Rotation(quat.Exp(quat.Number{Imag: half.X, Jmag: half.Y, Kmag: half.Z}))
	rest := geom.Compose(after.BodyToNED, geom.Inverse(geom.Compose(before.BodyToNED, turn)))
	step := math.Remainder(2*math.Atan2(rest.Kmag, rest.Real), 2*math.Pi)
	if math.Abs(step) > yawGate.limit(dt) {
		return step
	}
	return 0
}

// followYaw carries what was kept in the old frame over a step of the heading.
func (s *Session) followYaw(now time.Duration, step float64) {
	turn := r3.NewRotation(step, r3.Vec{Z: 1})
	for i, a := range s.telemetry.attitudes {
		s.telemetry.attitudes[i].BodyToNED = geom.Compose(turn, a.BodyToNED)
	}
	s.control.heading = math.Remainder(s.control.heading+step, 2*math.Pi)
	s.yawResets += step
	s.announceReset(now, "heading by %.0f°", step*180/math.Pi)
}

// track is the autopilot's latest position, and the sum of the steps that it has made since take-off.
type track struct {
	last  Motion
	shift r3.Vec
}

// followPosition takes the steps out of the next sample. One that is not PositionValid has only a vertical part.
func (s *Session) followPosition(now time.Duration, next Motion) {
	t := &s.telemetry.track
	last, dt := t.last, (next.Boot - t.last.Boot).Seconds()
	if !s.aloft() {
		t.last, t.shift = next, r3.Vec{}
		return
	}
	if dt <= 0 {
		return
	}
	if t.last = next; last.Boot == 0 {
		return
	}
	flown := r3.Scale(dt/2, r3.Add(last.VelocityNED, next.VelocityNED))
	step := r3.Sub(r3.Sub(next.PositionNED, last.PositionNED), flown)
	// The velocity may have been reset too, at any moment between the samples.
	limit := positionGate.limit(dt) + dt/2*r3.Norm(r3.Sub(next.VelocityNED, last.VelocityNED))
	if math.Abs(step.Z) > limit {
		t.shift.Z += step.Z
		s.announceReset(now, "height by %.1f m", -step.Z)
	}
	if level := geom.Horizontal(step); last.PositionValid && next.PositionValid && r3.Norm(level) > limit {
		t.shift = r3.Add(t.shift, level)
		s.announceReset(now, "position by %.1f m", r3.Norm(level))
	}
}

// aloft reports whether the take-off point is settled. ArduPilot sets its home as it arms, and may say so late.
func (s *Session) aloft() bool {
	return s.mode.armed && (s.firmware == PX4 || !s.telemetry.onGround())
}

func (s *Session) announceReset(now time.Duration, what string, size float64) {
	if s.aloft() && s.resetWarning.due(now, 5*time.Second) {
		s.warn("the autopilot's estimator reset its "+what, size)
	}
}
