// Package stage holds what all stages of the step function share: the time, the state, and the log of events.
package stage

import (
	"math"
	"time"

	"github.com/weber/weber/autopilot"
)

// Never is a time before any other, from which another can still be subtracted.
const Never = time.Duration(math.MinInt64 / 4)

// Tick is the moment of a step, and what the autopilot has reported by then.
type Tick struct {
	// Now is the host's monotonic clock, and Gap the time since the step before.
	Now, Gap time.Duration
	// Dt is Gap in seconds, bounded so that a stall cannot upset an integrator.
	Dt      float64
	Vehicle autopilot.State
}

// Boot is Now on the autopilot's clock.
func (t Tick) Boot() time.Duration { return t.Vehicle.Clock.BootAt(t.Now) }

// State is a state of the state machine.
type State string

// The states.
const (
	// Standby leaves the vehicle to its pilot, and engages on a switch to the guided mode.
	Standby State = "standby"
	// Searching is in control, but has not yet seen every beacon.
	Searching State = "searching"
	// Guiding runs the law.
	Guiding State = "guiding"
	// Braking stops the vehicle.
	Braking State = "braking"
	// HandingOver asks for the mission's failsafe mode, and then returns to Standby.
	HandingOver State = "handing-over"
)

// InControl reports whether weber is flying the vehicle.
func (s State) InControl() bool { return s != Standby }
