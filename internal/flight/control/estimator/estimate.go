package estimator

import (
	"slices"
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
	// DelayError is how much older the frames have proved than camera.delay says, in the camera where that is worst.
	DelayError  time.Duration
	DelayCamera int
	Gimbal      Gimbal
	// Exposures has that of each camera's last frame.
	Exposures []time.Duration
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
	Camera       int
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

// Shown reports whether a marker was in the latest frame of the camera that last saw it, and that frame is recent.
func (e *Estimate) Shown(m Marker) bool {
	return m.Exposure == e.Exposures[m.Camera] && e.Exposure-m.Exposure <= FrameTimeout
}

// MeasuredIn reports whether a beacon was measured in this step, whose frame may be nil.
// Among several cameras, a frame is used some steps after its own, once those exposed before it have come;
// on a gimbal, once its attitude has.
func (e *Estimate) MeasuredIn(frame *Frame, beacon int) bool {
	if len(e.Exposures) == 1 && e.Gimbal.Camera < 0 {
		return frame != nil && e.Markers[beacon].Exposure == frame.Exposure
	}
	return slices.ContainsFunc(e.Measured, func(f MeasuredFrame) bool {
		return slices.ContainsFunc(f.Observations, func(m bearings.Measurement) bool { return m.Beacon == beacon })
	})
}

func (e *Estimator) fix(clock autopilot.Clock) *Fix {
	boot := e.exposedAt(clock, e.sightCamera, e.last.SightExposure)
	formation, located := e.formation.At(boot)
	bodyToNED, ok := e.attitude(boot)
	if !located || !ok {
		return nil
	}
	return &Fix{Estimate: formation, Exposure: e.exposed(e.sightCamera, e.last.SightExposure), Boot: boot, BodyToNED: bodyToNED}
}
