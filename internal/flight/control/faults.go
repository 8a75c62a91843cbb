package control

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
)

const (
	// The beacons are lost when frames have shown none for emptyTimeout, or none has come for sightTimeout.
	emptyTimeout    = 210 * time.Millisecond
	sightTimeout    = 400 * time.Millisecond
	attitudeTimeout = 350 * time.Millisecond
	// A loop is unstable when it accelerates against the beacons by maxSwing m/s² RMS for about swingMemory seconds.
	maxSwing, swingMemory = 1.0, 10.0
	// maxSetpointTimeout is the longest that an autopilot may go on accelerating after weber dies.
	maxSetpointTimeout = time.Second
)

// fault is a reason to stop the vehicle. A passing one may clear, and guidance then resumes.
type fault struct {
	reason  string
	passing bool
}

var stopAsked = fault{reason: "weber was asked to stop"}

// LinkTimeout is how long a silence ends the setpoint stream. On PX4 it is below the autopilot's own timeout,
// since a setpoint that came after its failsafe had begun would pull it back into OFFBOARD.
func LinkTimeout(v autopilot.State) time.Duration {
	const least, most, margin = 250 * time.Millisecond, 900 * time.Millisecond, 100 * time.Millisecond
	if v.Firmware != autopilot.PX4 || v.SetpointTimeout == 0 {
		return most
	}
	return min(max(v.SetpointTimeout-margin, least), most)
}

func (p *Pilot) linkTimeout() time.Duration { return LinkTimeout(p.vehicle) }

// silence is how long the autopilot has not been heard, or, just after the loop has stalled, has not heard us.
func (p *Pilot) silence() time.Duration { return max(p.now-p.vehicle.Heard, p.gap) }

func (p *Pilot) linked() bool { return p.vehicle.Firmware != "" && p.silence() <= p.linkTimeout() }

const noBeacon = "no beacon is in view"

const noVelocity = "the autopilot has no velocity estimate; it needs GPS, optical flow, or vision_aiding over beacons at rest"

// watchNavigation says why the autopilot is about to give up, or has: its failsafe is often quicker than its status messages.
func (p *Pilot) watchNavigation(before autopilot.State) {
	v := p.vehicle
	if !v.InAir || !p.linked() {
		return
	}
	if before.GPS.Good && !v.GPS.Good && !p.mission.VisionAiding {
		p.log.warn("gps", "GPS is lost; without optical flow or vision_aiding the autopilot will leave the guided mode")
	}
	if before.Motion.VelocityValid && !v.Motion.VelocityValid {
		p.log.warn("velocity", noVelocity)
	}
}

// unfit returns what is wrong with the link, the sensors or the set-up, in the air or on the ground.
func (p *Pilot) unfit() fault {
	v, live := p.vehicle, !p.options.DryRun
	switch {
	case live && v.Firmware == "":
		return fault{reason: "waiting for an autopilot"}
	case live && p.gap > p.linkTimeout():
		return fault{reason: fmt.Sprintf("weber stalled for %.1f s; free the processor, and check for overheating", p.gap.Seconds())}
	case live && !p.linked():
		return fault{reason: "the link to the autopilot is lost"}
	case p.senses.mount.wrong:
		return fault{reason: `the beacons swing when the vehicle tilts, so the camera is not mounted as camera.mount says; run "weber calib mount"`}
	case live && p.now-v.Heard > p.linkTimeout()*2/3:
		return fault{"the link to the autopilot is silent", true}
	case p.now-p.senses.attitudeAt > attitudeTimeout:
		return fault{"no attitude is coming from the autopilot", true}
	case !v.Clock.Synced:
		return fault{"the autopilot's clock is not synchronised", true}
	case p.now-p.senses.frameAt > sightTimeout:
		return fault{"no frames are coming from the camera", true}
	case live && !v.Motion.HeightValid:
		return fault{"the autopilot has no height estimate", true}
	case live && !v.Motion.VelocityValid:
		return fault{reason: noVelocity}
	}
	if advice := p.unsafeTimeout(); advice != "" {
		if live {
			return fault{reason: advice}
		}
		p.log.warn("timeout", "a real flight would be refused: %s", advice)
	}
	return fault{}
}

// unsafeTimeout says what to set before an acceleration law may fly.
func (p *Pilot) unsafeTimeout() string {
	timeout, parameter := p.vehicle.SetpointTimeout, "GUID_TIMEOUT"
	if p.vehicle.Firmware == autopilot.PX4 {
		parameter = "COM_OF_LOSS_T"
	}
	switch {
	case !p.mission.Law.Name.Accelerates():
	case timeout == 0 && p.vehicle.Firmware == autopilot.ArduPilot:
		return "GUID_TIMEOUT has not been read yet, and an acceleration law needs it to be 1 s or less"
	case timeout > maxSetpointTimeout+time.Millisecond:
		return fmt.Sprintf("set %s to 0.5, or choose a velocity law: if weber died, the vehicle would keep accelerating for %.3g s", parameter, timeout.Seconds())
	}
	return ""
}

// obstacle says why guidance may not engage now, or is empty.
func (p *Pilot) obstacle() string {
	switch f := p.unfit(); {
	case f.reason != "" || p.options.DryRun:
		return f.reason
	case !p.vehicle.Armed || !p.vehicle.InAir:
		return "waiting for the pilot to take off"
	case p.now-p.senses.sightAt > resumeWindow:
		// Away from the beacons, the guided mode is meant for somebody else, such as a ground station's go-to.
		return noBeacon
	}
	return ""
}

// findFault returns the gravest reason to stop an engaged vehicle.
func (p *Pilot) findFault(stop bool) fault {
	if stop {
		return stopAsked
	}
	if f := p.unfit(); f.reason != "" {
		return f
	}
	f, limits, motion := &p.flight, p.mission.Limits, p.vehicle.Motion
	speed := length(horizontal(motion.VelocityNED))
	stopsAt := along(f.travelled, 1+speed/(2*limits.Acceleration), horizontal(motion.VelocityNED))
	switch {
	case !p.vehicle.InAir && !p.options.DryRun:
		return fault{reason: "the vehicle is on the ground"}
	case length(stopsAt) > limits.Distance-min(0.5, limits.Distance/4):
		return fault{reason: fmt.Sprintf("the vehicle is reaching %g m from where it engaged; to follow further, raise limits.distance", limits.Distance)}
	case p.senses.blind(p.now) || !p.scene.located:
		return fault{noBeacon, true}
	case p.options.DryRun:
	case f.losing > 2+0.2*p.depth():
		return fault{reason: "the vehicle is falling ever further from the point; check camera.mount, the gains and limits.speed"}
	case f.swing > maxSwing*maxSwing:
		return fault{reason: "the vehicle is swinging about the point; check the gains, the calibration, camera.mount and camera.delay"}
	case f.fruitless > searchPatience:
		return fault{reason: p.missing() + " cannot be found from as high as the vehicle may go; check the ids, or raise limits.ceiling"}
	}
	return fault{}
}

// depth is the distance to the nearest known beacon.
func (p *Pilot) depth() float64 {
	var nearest r3.Vec
	for i, b := range p.scene.known {
		if i == 0 || r3.Norm2(b.Position) < r3.Norm2(nearest) {
			nearest = b.Position
		}
	}
	return length(nearest)
}

// missing names the beacons that are not known.
func (p *Pilot) missing() string {
	var ids []string
	for i, b := range p.mission.Beacons {
		if !p.scene.located || !p.scene.Beacons[i].Known {
			ids = append(ids, strconv.Itoa(b.ID))
		}
	}
	return "beacon " + strings.Join(ids, ", ")
}
