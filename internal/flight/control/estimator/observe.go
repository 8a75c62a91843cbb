package estimator

import (
	"fmt"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control/stage"
)

// observe turns a frame's sightings of the mission's markers into bearings, and ranges where it can.
func (e *Estimator) observe(
	frame Frame, boot time.Duration, bodyToNED r3.Rotation, motion autopilot.Motion, log *stage.Log,
) []bearings.Measurement {
	observations := make([]bearings.Measurement, 0, len(frame.Sightings))
	origin := bodyToNED.Rotate(e.camera.Mount.Offset)
	for _, sighting := range frame.Sightings {
		i, listed := e.index[sighting.ID]
		if !listed {
			continue
		}
		bearing, ok := e.camera.Bearing(sighting.Corners, bodyToNED)
		if !ok {
			continue
		}
		if e.last.Markers[i].Exposure == frame.Exposure {
			log.Warn(fmt.Sprint("twice", i), "marker %d is in view twice; remove the copy", sighting.ID)
		} else {
			e.last.Markers[i] = e.remember(sighting, frame.Exposure, bearing, bodyToNED)
		}
		o := bearings.Measurement{Exposure: boot, OriginNED: origin}
		o.Beacon, o.BearingNED = i, bearing
		if distance, ok := e.distance(sighting, bearing, motion); ok {
			o.Range = distance
		} else if e.mission.Marker.Size == 0 {
			log.Warn("size", "marker %d is not below the vehicle, so height cannot give its distance; set marker.size", sighting.ID)
		}
		observations = append(observations, o)
	}
	return observations
}

// distance comes from the marker's size, or else from the vehicle's height.
func (e *Estimator) distance(sighting bearings.Sighting, bearing r3.Vec, motion autopilot.Motion) (float64, bool) {
	if size := e.mission.Marker.Size; size > 0 {
		return e.camera.Range(sighting.Corners, size)
	}
	height := max(e.mission.Height, e.mission.Limits.Floor, 1)
	if motion.HeightValid {
		height = max(motion.Height, 0.5)
	}
	return height / bearing.Z, bearing.Z > 0.15
}
