package control

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/mission"
)

const (
	// never is a time before any other, from which another can still be subtracted.
	never = time.Duration(math.MinInt64 / 4)
	// attitudeWait is how long a frame waits for the attitude at its exposure, and maxWaiting how many may.
	attitudeWait = 300 * time.Millisecond
	maxWaiting   = 16
	// maxFrameAge is the oldest that a frame may be and still steer.
	maxFrameAge = time.Second
)

// senses turns frames and attitudes into an estimate of the formation.
type senses struct {
	camera     bearings.Camera
	markerSize float64
	// fallbackHeight gives the scale when there is neither a marker size nor a measured height.
	fallbackHeight float64
	index          map[int]int
	history        *bearings.History
	formation      *bearings.Formation
	mount          mountGuard
	marks          []mark
	waiting        []Frame
	refused        int

	// These are the host times of the last attitude, the last frame, and the last frame that agreed with the formation.
	attitudeAt, frameAt, sightAt time.Duration
	// exposure is the last frame's, and sightExposure that of the last frame that agreed.
	exposure, sightExposure time.Duration
	// interval is the mean time between frames, in seconds.
	interval float64
}

// mark is the last sighting of a beacon's marker.
type mark struct {
	id       int
	exposure time.Duration
	bearing  r3.Vec
	// corners lead from the marker's centre to its corners, in units of its distance then.
	corners [4]r3.Vec
	// distance is the formation's at that time, or zero; pixels is the side's length in the image.
	distance, pixels float64
}

func newSenses(m mission.Mission) senses {
	s := senses{
		camera: bearings.Camera{Lens: m.Camera.Lens, Mount: m.Camera.Mount}, markerSize: m.Marker.Size,
		fallbackHeight: max(m.Height, m.Limits.Floor, 1), index: map[int]int{}, history: new(bearings.History),
		attitudeAt: never, frameAt: never, sightAt: never, exposure: never, sightExposure: never,
	}
	s.formation = bearings.NewFormation(s.history, bearings.FormationOptions{Beacons: len(m.Beacons), Camera: s.camera, Ground: m.Ground})
	for i, b := range m.Beacons {
		s.index[b.ID] = i
		s.marks = append(s.marks, mark{id: b.ID, exposure: never})
	}
	return s
}

// take reads a step's attitudes and frame, and reports whether a frame corrected the formation.
func (s *senses) take(in Input, log *events) (corrected bool) {
	before, _ := s.history.Newest()
	for _, a := range in.Attitudes {
		s.history.Add(a.Boot, a.BodyToNED)
	}
	newest, _ := s.history.Newest()
	if newest != before {
		s.attitudeAt = in.Now
	}
	if in.Frame != nil {
		if gap := (in.Now - s.frameAt).Seconds(); gap < 1 {
			s.interval += (gap - s.interval) * gap / (gap + 1)
		}
		if s.interval > 0.125 {
			log.warn("slow", "detection has slowed to %.0f Hz; lower camera.size, or free the processor", 1/s.interval)
		}
		s.frameAt = in.Now
		s.waiting = append(s.waiting, *in.Frame)
		if !in.Vehicle.Clock.Synced {
			s.waiting = nil
			s.refused++
		}
	}
	for ; len(s.waiting) > 0; s.waiting = s.waiting[1:] {
		frame := s.waiting[0]
		boot := s.exposedAt(in.Vehicle.Clock, frame.Exposure)
		bodyToNED, ok := s.history.At(boot)
		if !ok && boot > newest && in.Now-frame.Arrival < attitudeWait && len(s.waiting) < maxWaiting {
			break
		}
		if age := in.Now - frame.Exposure; !ok || age > maxFrameAge || frame.Exposure <= s.exposure {
			if s.refused++; in.Now-s.attitudeAt < attitudeTimeout && age > maxFrameAge {
				log.warn("refused", "a frame %.1f s old was refused; check the camera's buffering and camera.delay", age.Seconds())
			}
			continue
		}
		s.exposure = frame.Exposure
		observations := s.observe(frame, bodyToNED, in.Vehicle.Motion, log)
		s.mount.watch(boot, bodyToNED, -in.Vehicle.Motion.VelocityNED.Z, observations)
		if s.formation.Update(boot, observations) > 0 {
			s.sightAt, s.sightExposure, corrected = in.Now, frame.Exposure, true
		}
	}
	return corrected
}

// exposedAt converts a frame's stamp to the time of its exposure on the autopilot's clock.
func (s *senses) exposedAt(clock autopilot.Clock, stamp time.Duration) time.Duration {
	return clock.BootAt(stamp) - s.formation.Lateness()
}

// observe turns a frame's sightings of the mission's markers into bearings and ranges.
func (s *senses) observe(frame Frame, bodyToNED r3.Rotation, motion autopilot.Motion, log *events) []bearings.Observation {
	observations := make([]bearings.Observation, 0, len(frame.Sightings))
	for _, sighting := range frame.Sightings {
		i, listed := s.index[sighting.ID]
		if !listed {
			continue
		}
		bearing, ok := s.camera.Bearing(sighting.Corners, bodyToNED)
		if !ok {
			continue
		}
		if s.marks[i].exposure == frame.Exposure {
			log.warn(fmt.Sprint("twice", i), "marker %d is in view twice; remove the copy", sighting.ID)
		} else {
			s.marks[i] = s.remember(sighting, frame.Exposure, bearing, bodyToNED)
		}
		if distance, ok := s.distance(sighting, bearing, motion); ok {
			observations = append(observations, bearings.Observation{Beacon: i, BearingNED: bearing, Range: distance})
		} else if s.markerSize == 0 {
			log.warn("size", "marker %d is not below the vehicle, so height cannot give its distance; set marker.size", sighting.ID)
		}
	}
	return observations
}

func (s *senses) distance(sighting bearings.Sighting, bearing r3.Vec, motion autopilot.Motion) (float64, bool) {
	if s.markerSize > 0 {
		return s.camera.Range(sighting.Corners, s.markerSize)
	}
	height := s.fallbackHeight
	if motion.HeightValid {
		height = max(motion.Height, 0.5)
	}
	return height / bearing.Z, bearing.Z > 0.15
}

// blind reports whether the beacons are out of sight: frames show none, or no frames come.
func (s *senses) blind(now time.Duration) bool {
	return now-s.sightAt > sightTimeout || s.exposure-s.sightExposure > emptyTimeout
}

// attitude returns the attitude at boot, or the newest one where boot is later.
func (s *senses) attitude(boot time.Duration) (r3.Rotation, bool) {
	if bodyToNED, ok := s.history.At(boot); ok {
		return bodyToNED, true
	}
	newest, _ := s.history.Newest()
	return s.history.At(newest)
}
