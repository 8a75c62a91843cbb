// Package estimator is the step function's first stage. It turns frames and attitudes into observations,
// and those into an estimate of the beacons and their Fermat-Weber point.
package estimator

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

const (
	// attitudeWait is how long a frame waits for the attitude at its exposure, and maxWaiting how many may.
	attitudeWait = 300 * time.Millisecond
	maxWaiting   = 16
	// maxFrameAge is the oldest that a frame may be and still steer.
	maxFrameAge = time.Second
	// emptyTimeout is how long frames may show no beacon before the beacons count as out of sight.
	emptyTimeout = 210 * time.Millisecond
	// FrameTimeout and AttitudeTimeout are the silences after which the camera and the attitude count as lost.
	FrameTimeout    = 400 * time.Millisecond
	AttitudeTimeout = 350 * time.Millisecond
)

// Frame is what the detector found in one image.
type Frame struct {
	Index int
	// Exposure and Arrival are host times.
	Exposure, Arrival time.Duration
	Sightings         []bearings.Sighting
}

// Input is what a step of the estimator reads.
type Input struct {
	stage.Tick
	// Attitudes are the samples that arrived since the last step, and Frame the detection that finished, or nil.
	Attitudes []autopilot.Attitude
	Frame     *Frame
	// YawReset is the step that the autopilot's heading has taken since the last step, in radians.
	YawReset float64
	// Weights parallels the mission's beacons. One of weight zero is estimated, but is no member of the sum.
	Weights []float64
	// Engaged is true while weber flies the vehicle.
	Engaged bool
}

// Estimator is the stage's state.
type Estimator struct {
	mission   mission.Mission
	camera    bearings.Camera
	index     map[int]int
	history   *bearings.History
	formation *bearings.Formation
	waiting   []Frame
	sizes     []markerSize
	scale     scale
	members   members
	// driftRate differentiates the point's velocity within the group, and jerk its acceleration.
	driftRate, jerk slope
	last            Estimate
}

// New returns an estimator that knows no beacon. The mission's lens must be sized for the frames.
func New(m mission.Mission) *Estimator {
	e := &Estimator{
		mission: m, camera: bearings.Camera{Lens: m.Camera.Lens, Mount: m.Camera.Mount},
		members: make(members, len(m.Beacons)), index: map[int]int{}, history: new(bearings.History),
	}
	e.formation = bearings.NewFormation(e.history, bearings.FormationOptions{
		Beacons: len(m.Beacons), Camera: e.camera, Ground: m.Ground,
	})
	e.last.Timing = Timing{
		AttitudeAt: stage.Never, FrameAt: stage.Never, SightAt: stage.Never,
		Exposure: stage.Never, SightExposure: stage.Never,
	}
	for i, b := range m.Beacons {
		e.index[b.ID] = i
		e.sizes = append(e.sizes, markerSize{side: m.MarkerSize(i)})
		e.last.Markers = append(e.last.Markers, Marker{ID: b.ID, Optional: b.Optional, Exposure: stage.Never})
	}
	return e
}

// Step takes the new measurements, and predicts the estimate to the present. The result is valid until the next call.
func (e *Estimator) Step(in Input, log *stage.Log) *Estimate {
	est := &e.last
	est.Fix, est.Measured = nil, est.Measured[:0]
	if in.YawReset != 0 {
		e.formation.Turn(in.YawReset)
	}
	before, _ := e.history.Newest()
	for _, a := range in.Attitudes {
		e.history.Add(a.Boot, a.BodyToNED)
	}
	if newest, _ := e.history.Newest(); newest != before {
		est.AttitudeAt = in.Now
	}
	if motion := in.Vehicle.Motion; motion.VelocityValid {
		e.formation.AddVelocity(motion.Boot, motion.VelocityNED)
	}
	if in.Frame != nil {
		e.queue(in, log)
	}
	corrected := e.correct(in, log)
	e.checkScale(in.Tick, log)
	est.Blind = in.Now-est.SightAt > FrameTimeout || est.Exposure-est.SightExposure > emptyTimeout
	est.BodyToNED, _ = e.attitude(in.Boot())
	est.DelayError = e.formation.Lateness()
	e.locate(in)
	if corrected {
		est.Fix = e.fix(in.Vehicle.Clock)
	}
	return est
}

func (e *Estimator) queue(in Input, log *stage.Log) {
	t := &e.last.Timing
	if gap := (in.Now - t.FrameAt).Seconds(); gap < 1 {
		t.Interval += (gap - t.Interval) * gap / (gap + 1)
	}
	if t.Interval > 0.125 {
		log.Warn("slow", "detection has slowed to %.0f Hz; lower camera.size, or free the processor", 1/t.Interval)
	}
	t.FrameAt = in.Now
	e.waiting = append(e.waiting, *in.Frame)
	if !in.Vehicle.Clock.Synced {
		e.waiting = nil
		t.Refused++
	}
}

// correct applies each waiting frame whose attitude is known, and reports whether any agreed with the formation.
func (e *Estimator) correct(in Input, log *stage.Log) (corrected bool) {
	t := &e.last.Timing
	newest, _ := e.history.Newest()
	for ; len(e.waiting) > 0; e.waiting = e.waiting[1:] {
		frame := e.waiting[0]
		boot := e.exposedAt(in.Vehicle.Clock, frame.Exposure)
		bodyToNED, ok := e.history.At(boot)
		if !ok && boot > newest && in.Now-frame.Arrival < attitudeWait && len(e.waiting) < maxWaiting {
			break
		}
		age := in.Now - frame.Exposure
		t.Stale = age > maxFrameAge
		if !ok || t.Stale || frame.Exposure <= t.Exposure {
			t.Refused++
			if in.Now-t.AttitudeAt < AttitudeTimeout && t.Stale {
				log.Warn("refused", "a frame %.1f s old was refused; check the camera's buffering and camera.delay", age.Seconds())
			}
			continue
		}
		t.Exposure = frame.Exposure
		observations := e.observe(frame, boot, bodyToNED, in, log)
		e.last.Measured = append(e.last.Measured, MeasuredFrame{Boot: boot, BodyToNED: bodyToNED, Observations: observations})
		if len(observations) == 0 {
			e.formation.Update(boot, nil)
		} else if e.formation.Correct(observations) > 0 {
			t.SightAt, t.SightExposure, corrected = in.Now, frame.Exposure, true
		}
	}
	return corrected
}

// exposedAt converts a frame's stamp to the time of its exposure on the autopilot's clock.
func (e *Estimator) exposedAt(clock autopilot.Clock, stamp time.Duration) time.Duration {
	return clock.BootAt(stamp) - e.formation.Lateness()
}

// attitude returns the attitude at boot, or the newest one where boot is later.
func (e *Estimator) attitude(boot time.Duration) (r3.Rotation, bool) {
	if bodyToNED, ok := e.history.At(boot); ok {
		return bodyToNED, true
	}
	newest, _ := e.history.Newest()
	return e.history.At(newest)
}
