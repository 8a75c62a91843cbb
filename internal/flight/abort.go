package flight

import (
	"errors"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/control/monitor"
)

// Abort takes the place of Step once the step function or an observer has panicked. Without either of
// them, it commands zero velocity and asks for the failsafe mode, for as long as the vehicle
// stays in the guided mode in which weber was flying it. It gives the gimbal back, and reports
// when nothing is left to do.
func (l *Loop) Abort(now time.Duration) (done bool, err error) {
	l.aborted = true
	linkErr := errors.Join(l.session.Tick(now), l.session.PointGimbal(now, nil))
	vehicle := l.session.State()
	l.watchMode(now, vehicle)
	l.steering = l.steering && vehicle.Guided && now-vehicle.Heard < monitor.LinkTimeout(vehicle)
	if !l.steering || l.options.DryRun {
		return true, errors.Join(linkErr, l.session.EndOdometry(now))
	}
	var brake control.Output
	if l.mode.MaySend(vehicle) {
		brake.Setpoint.Kind = autopilot.Velocity
	}
	if l.mode.MayRequest(now, vehicle) {
		brake.Request = l.failsafe
	}
	return false, errors.Join(linkErr, l.command(now, brake, false))
}

func (l *Loop) watchMode(now time.Duration, vehicle autopilot.State) {
	l.mode.Note(now, now-min(vehicle.Heard, l.stepped) <= monitor.LinkTimeout(vehicle))
	l.stepped = now
}
