package monitor

import (
	"fmt"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/flight/control/steering"
)

const noVelocity = "the autopilot has no velocity estimate; it needs GPS, optical flow, or vision_aiding over beacons at rest"

// LinkTimeout is how long a silence ends the setpoint stream. On PX4 it is below the autopilot's own timeout,
// since a setpoint that came after its failsafe had begun would pull it back into OFFBOARD.
func LinkTimeout(v autopilot.State) time.Duration {
	const least, most, margin = 250 * time.Millisecond, 900 * time.Millisecond, 100 * time.Millisecond
	if v.Firmware != autopilot.PX4 || v.SetpointTimeout == 0 {
		return most
	}
	return min(max(v.SetpointTimeout-margin, least), most)
}

// silence is how long the autopilot has not been heard, or, just after the loop has stalled, has not heard us.
func silence(t stage.Tick) time.Duration { return max(t.Now-t.Vehicle.Heard, t.Gap) }

func linked(t stage.Tick) bool {
	return t.Vehicle.Firmware != "" && silence(t) <= LinkTimeout(t.Vehicle)
}

// watchNavigation says why the autopilot is about to give up, or has: its failsafe is often quicker than its status messages.
func (m *Monitors) watchNavigation(t stage.Tick, log *stage.Log) {
	before, v := m.before, t.Vehicle
	m.before = v
	if !v.InAir || !linked(t) {
		return
	}
	if before.GPS.Good && !v.GPS.Good && !m.mission.VisionAiding {
		log.Warn("gps", "GPS is lost; without optical flow or vision_aiding the autopilot will leave the guided mode")
	}
	if before.Motion.VelocityValid && !v.Motion.VelocityValid {
		log.Warn("velocity", noVelocity)
	}
}

// unfit returns what is wrong with the link, the sensors or the set-up, in the air or on the ground.
func (m *Monitors) unfit(in Input, log *stage.Log) Fault {
	v, live, timeout := in.Vehicle, !m.dryRun, LinkTimeout(in.Vehicle)
	switch {
	case live && v.Firmware == "":
		return Fault{Reason: "waiting for an autopilot"}
	case live && in.Gap > timeout:
		return Fault{Reason: fmt.Sprintf("weber stalled for %.1f s; free the processor, and check for overheating", in.Gap.Seconds())}
	case live && !linked(in.Tick):
		return Fault{Reason: "the link to the autopilot is lost"}
	case m.wrongMount != "":
		return Fault{Reason: m.wrongMount}
	case live && in.Now-v.Heard > timeout*2/3:
		return Fault{"the link to the autopilot is silent", true}
	case in.Now-in.Estimate.AttitudeAt > estimator.AttitudeTimeout:
		return Fault{"no attitude is coming from the autopilot", true}
	case !v.Clock.Synced:
		return Fault{"the autopilot's clock is not synchronised", true}
	case in.Now-in.Estimate.FrameAt > estimator.FrameTimeout:
		return Fault{"no frames are coming from the camera", true}
	case m.gimbalSilent:
		return Fault{silentGimbal, true}
	case m.suspectMount() && in.State.InControl():
		return Fault{"the beacons seem to swing when the vehicle tilts; stopping for a second look", true}
	case live && !v.Motion.HeightValid:
		return Fault{"the autopilot has no height estimate", true}
	case live && !v.Motion.VelocityValid:
		return Fault{Reason: noVelocity}
	}
	if advice := m.unsafeTimeout(v); advice != "" {
		if live {
			return Fault{Reason: advice}
		}
		log.Warn("timeout", "a real flight would be refused: %s", advice)
	}
	return Fault{}
}

// unsafeTimeout says what to set before an acceleration law may fly.
func (m *Monitors) unsafeTimeout(v autopilot.State) string {
	timeout, parameter := v.SetpointTimeout, "GUID_TIMEOUT"
	if v.Firmware == autopilot.PX4 {
		parameter = "COM_OF_LOSS_T"
	}
	switch {
	case !m.mission.MayAccelerate():
	case timeout == 0 && v.Firmware == autopilot.ArduPilot:
		return "GUID_TIMEOUT has not been read yet, and an acceleration law needs it to be 1 s or less"
	case timeout > steering.MaxSetpointTimeout:
		return fmt.Sprintf("set %s to 0.5, or choose a velocity law: if weber died, the vehicle would keep accelerating for %.3g s",
			parameter, timeout.Seconds())
	}
	return ""
}
