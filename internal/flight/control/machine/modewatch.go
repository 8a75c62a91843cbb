package machine

import (
	"time"

	"github.com/weber/weber/autopilot"
)

const (
	// backlog is how long old telemetry may go on arriving, from buffers, after a stall or a dead link.
	backlog = 300 * time.Millisecond
	// freshTelemetry is the longest silence in which a mode is still asked for: three attitudes on the slowest link.
	freshTelemetry = 200 * time.Millisecond
)

// ModeWatch judges whether the reported mode is recent enough to act on. The zero value is ready for use.
type ModeWatch struct {
	linked bool
	// linkDownAt is when the link was last found dead.
	linkDownAt time.Duration
}

// Note takes each step's verdict on the link, to which a stall of the loop counts as silence.
func (w *ModeWatch) Note(now time.Duration, linked bool) {
	if w.linked = linked; !linked {
		w.linkDownAt = now
	}
}

// known reports whether the mode has been heard since the link was last dead, and not from its backlog.
func (w *ModeWatch) known(v autopilot.State) bool {
	return w.linked && v.ModeHeard > w.linkDownAt+backlog
}

// MaySend reports whether a setpoint is harmless. ArduPilot ignores one outside GUIDED, but PX4 takes it
// as a reason to return to OFFBOARD from a failsafe that began unseen.
func (w *ModeWatch) MaySend(v autopilot.State) bool {
	return w.known(v) || w.linked && v.Firmware == autopilot.ArduPilot
}

// MayRequest reports whether a mode may be asked for. Asked blindly, it could undo the pilot's own choice.
func (w *ModeWatch) MayRequest(now time.Duration, v autopilot.State) bool {
	return w.known(v) && now-v.Heard <= freshTelemetry
}
