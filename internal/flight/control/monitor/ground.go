package monitor

import (
	"fmt"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/stage"
)

// The ground is judged this many seconds ahead, beyond the time that the vehicle needs to stop:
// for a warning that leaves the pilot time to act, and for the stop, which includes the hand-over.
const groundWarning, groundStop = 10.0, 3.0

// groundFault warns of beacons that rise toward the vehicle, and ends the flight while there is still room
// if the ceiling or the climb rate cannot keep it clear of them.
func (m *Monitors) groundFault(in Input, log *stage.Log) string {
	est, limits, motion := in.Estimate, m.mission.Limits, in.Vehicle.Motion
	if !est.Located || !in.State.InControl() || m.dryRun {
		return ""
	}
	rise, headroom := max(0, -m.flight.velocity.Z), max(0, in.Steering.Ceiling-motion.Height)
	// The ground beneath goes on rising for as far as the vehicle travels while it brakes.
	braking := geom.Length(geom.Horizontal(motion.VelocityNED)) / (2 * limits.Acceleration)
	cause := func(ahead float64) string {
		ahead += braking
		climb := limits.Climb * (ahead - 1)
		switch {
		case est.Clearance-rise*ahead+min(climb, headroom) >= limits.Floor:
			return ""
		case headroom < climb:
			return fmt.Sprintf("limits.ceiling, %.3g m, leaves no room to climb", in.Steering.Ceiling)
		}
		return fmt.Sprintf("limits.climb is only %g m/s", limits.Climb)
	}
	found := fmt.Sprintf("the beacons are %.1f m below and rise at %.1f m/s", est.Clearance, rise)
	if why := cause(groundStop); why != "" {
		return fmt.Sprintf("cannot keep limits.floor: %s, and %s; take over, and fly clear", found, why)
	}
	holdsAltitude := !m.mission.AboveBeacons && m.mission.Geometry != guidance.Space
	if why := cause(groundWarning); why != "" {
		log.Warn("ground", "%s, and %s; weber will soon stop following", found, why)
	} else if holdsAltitude && !m.flight.saidRising && est.Clearance-rise*groundWarning < limits.Floor && rise > 0.1 {
		m.flight.saidRising = true
		log.Say(true, found+`; weber will climb to keep limits.floor; "height_above: beacons" would keep the height`)
	}
	return ""
}
