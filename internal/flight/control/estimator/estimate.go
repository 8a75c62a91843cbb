package estimator

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
)

// Estimate is all that the later stages know of the beacons.
type Estimate struct {
	Timing
	Scene
	// Blind is true while the beacons are out of sight: frames show none, or no frames come.
	Blind bool
	// BodyToNED is the vehicle's attitude now.
	BodyToNED r3.Rotation
	// DelayError is how much older the frames have proved than camera.delay says.
	DelayError time.Duration
	// Markers has the last sighting of each of the mission's beacons.
	Markers []Marker
	// Measured lists the frames that this step used, and Fix is set if one of them corrected the formation.
	Measured []MeasuredFrame
	Fix      *Fix
}

// Timing says when measurements last came, in host time.
type Timing struct {
	// These are the arrivals of the last attitude, the last frame, and the last frame that agreed with the formation.
	AttitudeAt, FrameAt, SightAt time.Duration
	// Exposure is the last frame's, and SightExposure that of the last frame that agreed.
	Exposure, SightExposure time.Duration
	// Interval is the mean time between frames, in seconds.
	Interval float64
	// Refused counts the frames so far that came too late, or without an attitude.
	Refused int
	// Stale is true if the latest frame was refused for its age.
	Stale bool
}

// MeasuredFrame is one frame's observations, with the attitude at its exposure.
type MeasuredFrame struct {
	Boot         time.Duration
	BodyToNED    r3.Rotation
	Observations []bearings.Measurement
}

// Fix is the formation at the exposure of the frame that last corrected it.
type Fix struct {
	bearings.Estimate
	// Exposure and Boot are that instant on the host's clock and on the autopilot's.
	Exposure, Boot time.Duration
	BodyToNED      r3.Rotation
}

func (e *Estimator) fix(clock autopilot.Clock) *Fix {
	boot := e.exposedAt(clock, e.last.SightExposure)
	formation, located := e.formation.At(boot)
	bodyToNED, ok := e.attitude(boot)
	if !located || !ok {
		return nil
	}
	return &Fix{Estimate: formation, Exposure: e.last.SightExposure - e.last.DelayError, Boot: boot, BodyToNED: bodyToNED}
}
