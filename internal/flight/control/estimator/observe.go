package estimator

import (
	"fmt"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control/stage"
)

// markerSize is a marker's side, in metres: the mission's, or else what the vehicle's height has shown.
type markerSize struct {
	side float64
	// byHeight is the mean of what the height has shown, and weight that of those measurements.
	byHeight, weight float64
}

// observe turns a frame's sightings of the mission's markers into bearings, and ranges where it can.
func (e *Estimator) observe(frame Frame, boot time.Duration, bodyToNED r3.Rotation, in Input, log *stage.Log) []bearings.Measurement {
	sigma, usable := e.turnCamera(frame, boot, bodyToNED)
	if !usable {
		return nil
	}
	measurements := make([]bearings.Measurement, 0, len(frame.Sightings))
	camera := e.cameras[frame.Camera].Camera
	origin := bodyToNED.Rotate(camera.Mount.Offset)
	for _, sighting := range frame.Sightings {
		i, listed := e.index[sighting.ID]
		if !listed {
			continue
		}
		bearing, ok := camera.Bearing(sighting.Corners, bodyToNED)
		if !ok {
			continue
		}
		if last := e.last.Markers[i]; last.Exposure == frame.Exposure && last.Camera == frame.Camera {
			log.Warn(fmt.Sprint("twice", i), "marker %d is in view twice; remove the copy", sighting.ID)
		} else {
			e.last.Markers[i] = e.remember(sighting, frame, bearing, bodyToNED)
		}
		m := bearings.Measurement{Exposure: boot, Camera: frame.Camera, OriginNED: origin, Sigma: sigma}
		m.Beacon, m.BearingNED = i, bearing
		e.addRange(&m, sighting, in)
		if m.Range == 0 && e.mission.MarkerSize(i) == 0 {
			log.Warn("size", "marker %d is not below the vehicle, so height cannot give its distance; set marker.size", sighting.ID)
		}
		measurements = append(measurements, m)
	}
	return measurements
}

// centreOnly reports whether a sighting is one pixel, as from a detector that finds no outline.
func centreOnly(s bearings.Sighting) bool {
	return s.Corners == [4]r2.Vec{s.Corners[0], s.Corners[0], s.Corners[0], s.Corners[0]}
}

// addRange takes the range from the marker's size. Where the mission gives none, the beacons are taken to lie level
// with the take-off point until guidance engages, which gives their size, so that ground that rises later is seen.
// Without an outline there is only the height, and the range is little more than a guess.
func (e *Estimator) addRange(m *bearings.Measurement, s bearings.Sighting, in Input) {
	height := max(e.mission.Height, e.mission.Limits.Floor, 1)
	if in.Vehicle.Motion.HeightValid {
		height = max(in.Vehicle.Motion.Height, 0.5)
	}
	byHeight, below := height/m.BearingNED.Z, m.BearingNED.Z > 0.15
	perMetre, outlined := e.cameras[m.Camera].Range(s.Corners, 1)
	if !outlined || centreOnly(s) {
		if below {
			m.Range, m.RangeSigma = byHeight, 0.1*byHeight
		}
		return
	}
	size := &e.sizes[m.Beacon]
	given := e.mission.Marker.Size
	// Under a law on bearings, ranges serve only the limits, for which the nearer is the safer. So a size that is
	// too large gives way to the height's, and changes nothing.
	wary := e.mission.Law.OnBearings && !e.mission.AboveBeacons
	if (given == 0 || wary) && below && (!in.Engaged || size.weight == 0) {
		// The height's error matters less the greater it is, and old measurements fade.
		const keep = 0.98
		size.weight = keep*size.weight + height*height
		size.byHeight += (byHeight/perMetre - size.byHeight) * height * height / size.weight
		// Within the height's own error, the two agree, and the given size must not matter.
		const agreeing = 0.9
		size.side = size.byHeight
		if given > 0 && given < agreeing*size.byHeight {
			size.side = given
		}
	}
	m.Range = perMetre * size.side
}
