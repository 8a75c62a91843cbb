// Package estimator is the step function's first stage. It turns frames and attitudes into observations,
// and those into an estimate of the beacons and their Fermat-Weber point.
package estimator

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

const (
	// attitudeWait is how long a frame waits for the attitude at its exposure, and maxWaiting how many of a camera's may.
	attitudeWait = 300 * time.Millisecond
	maxWaiting   = 16
	// maxFrameAge is the oldest that a frame may be and still steer.
	maxFrameAge = time.Second
	// emptyTimeout is how long frames may show no beacon before the beacons count as out of sight.
	emptyTimeout = 210 * time.Millisecond
	// FrameTimeout and AttitudeTimeout are the silences after which the camera and the attitude count as lost.
	FrameTimeout    = 400 * time.Millisecond
	AttitudeTimeout = 350 * time.Millisecond
	// OdometrySigma is the least standard deviation that odometry claims for its velocity, in m/s. The autopilot's
	// velocity echoes that one, and is trusted no further, or each would confirm the other's error until the vehicle swung.
	OdometrySigma = 0.1
)

// Frame is what the detector found in one image.
type Frame struct {
	// Camera is an index into the mission's cameras, and Index that camera's own count.
	Camera, Index int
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
	// Aiding is true while the autopilot is given odometry. Its velocity then partly echoes the estimator's own.
	Aiding bool
	// Gimbal is nil unless a camera is on one, and Pointing is as the last step left it.
	Gimbal   *autopilot.Gimbal
	Pointing Pointing
}

// Estimator is the stage's state.
type Estimator struct {
	mission   mission.Mission
	cameras   []camera
	index     map[int]int
	history   *bearings.History
	formation *bearings.Formation
	waiting   []Frame
	taken     takenFrame
	// sightCamera took the last frame that agreed, and framesSince is when frames last began to come.
	sightCamera int
	framesSince time.Duration
	sizes       []markerSize
	scale       scale
	members     members
	// driftRate differentiates the point's velocity within the group, and jerk its acceleration.
	driftRate, jerk slope
	last            Estimate
}

// New returns an estimator that knows no beacon. The mission's lens must be sized for the frames.
func New(m mission.Mission) *Estimator {
	e := &Estimator{
		mission: m, taken: takenFrame{exposed: stage.Never, boot: stage.Never},
		members: make(members, len(m.Beacons)), index: map[int]int{}, history: new(bearings.History),
	}
	for _, c := range m.Cameras() {
		e.cameras, e.last.Exposures = append(e.cameras, newCamera(c)), append(e.last.Exposures, stage.Never)
	}
	e.formation = bearings.NewFormation(e.history, bearings.FormationOptions{
		Beacons: len(m.Beacons), Camera: e.cameras[0].Camera, Ground: m.Ground,
	})
	for _, c := range e.cameras[1:] {
		e.formation.AddCamera(c.Camera)
	}
	e.last.Gimbal = Gimbal{HeardAt: stage.Never, HeadToHeading: r3.Rotation{Real: 1}}
	if _, e.last.Gimbal.Camera = m.Gimbal(); e.last.Gimbal.Camera >= 0 {
		e.formation.Stabilise(e.last.Gimbal.Camera, r3.Rotation{Real: 1})
	}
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
		var echo float64
		if in.Aiding {
			echo = OdometrySigma
		}
		e.formation.AddVelocity(motion.Boot, motion.VelocityNED, echo)
	}
	e.hearGimbal(in)
	if in.Frame != nil {
		e.queue(in, log)
	}
	corrected := e.correct(in, log)
	e.nameLost(in.Now, log)
	if !e.mission.VisionAiding {
		e.checkScale(in.Tick, log)
	}
	est.Blind = e.blind(in.Now)
	est.BodyToNED, _ = e.attitude(in.Boot())
	est.DelayError = 0
	for i := range e.cameras {
		if late := e.formation.LatenessOf(i); late.Abs() > est.DelayError.Abs() {
			est.DelayError, est.DelayCamera = late, i
		}
	}
	e.locate(in)
	if corrected {
		est.Fix = e.fix(in.Vehicle.Clock)
	}
	return est
}

func (e *Estimator) queue(in Input, log *stage.Log) {
	t := &e.last.Timing
	if in.Frame.Camera < 0 || in.Frame.Camera >= len(e.cameras) {
		t.Refused++
		return
	}
	e.note(*in.Frame, in.Now, log)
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
	for len(e.waiting) > 0 {
		next := e.earliest()
		frame := e.waiting[next]
		boot := e.exposedAt(in.Vehicle.Clock, frame.Camera, frame.Exposure)
		bodyToNED, ok := e.history.At(boot)
		patient := in.Now-frame.Arrival < attitudeWait && len(e.waiting) < maxWaiting*len(e.cameras)
		early := !ok && boot > newest || e.awaitsGimbal(frame, boot, in.Tick)
		if early && patient || ok && e.mayBeOvertaken(frame, in.Now) {
			break
		}
		e.waiting = slices.Delete(e.waiting, next, next+1)
		c, age := &e.cameras[frame.Camera], in.Now-frame.Exposure
		t.Stale = age > maxFrameAge
		if !ok || t.Stale || frame.Exposure <= e.last.Exposures[frame.Camera] || e.overtaken(frame) {
			t.Refused++
			if in.Now-t.AttitudeAt < AttitudeTimeout && t.Stale {
				log.Warn("refused"+c.label, "%sa frame %.1f s old was refused; check the camera's buffering and camera.delay",
					c.label, age.Seconds())
			} else if c.behind && e.overtaken(frame) {
				log.Warn("refused"+c.label, "%sa frame %.1f s old came too long after the other cameras'; "+
					"check its buffering and its delay", c.label, age.Seconds())
			}
			continue
		}
		t.Exposure, e.last.Exposures[frame.Camera] = max(t.Exposure, frame.Exposure), frame.Exposure
		boot = e.take(frame, boot)
		observations := e.observe(frame, boot, bodyToNED, in, log)
		e.last.Measured = append(e.last.Measured, MeasuredFrame{
			Camera: frame.Camera, Boot: boot, BodyToNED: bodyToNED, Observations: observations,
		})
		if e.formation.Correct(frame.Camera, boot, observations) > 0 {
			t.SightAt, t.SightExposure, e.sightCamera, corrected = in.Now, frame.Exposure, frame.Camera, true
		}
	}
	return corrected
}

// exposedAt converts a frame's stamp to the time of its exposure on the autopilot's clock.
func (e *Estimator) exposedAt(clock autopilot.Clock, camera int, stamp time.Duration) time.Duration {
	return clock.BootAt(stamp) - e.formation.LatenessOf(camera)
}

// attitude returns the attitude at boot, or the newest one where boot is later.
func (e *Estimator) attitude(boot time.Duration) (r3.Rotation, bool) {
	if bodyToNED, ok := e.history.At(boot); ok {
		return bodyToNED, true
	}
	newest, _ := e.history.Newest()
	return e.history.At(newest)
}
