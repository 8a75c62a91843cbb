package plan

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission"
)

// highestPitch is about where gimbals stop, above the horizon.
const highestPitch = 20 / degrees

// camera is one of the mission's, with the gimbal that may carry it.
type camera struct {
	bearings.Camera
	gimbal mission.Gimbal
}

// turned returns the camera as it looks for a marker. A gimbal turns it to the marker, or else holds it straight down.
func (c camera) turned(toMarker r3.Vec, bodyToNED r3.Rotation) bearings.Camera {
	if !c.gimbal.Present {
		return c.Camera
	}
	axis := c.Mount.CameraToBody.Rotate(r3.Vec{Z: 1})
	pitch, yaw := -math.Pi/2, geom.Heading(bodyToNED)
	if c.gimbal.Point {
		pitch = min(math.Atan2(-toMarker.Z, math.Hypot(toMarker.X, toMarker.Y)), highestPitch)
		yaw = math.Atan2(toMarker.Y, toMarker.X) - math.Asin(axis.Y)
	}
	headToNED := geom.PitchYaw(pitch+math.Atan2(axis.Z, axis.X), yaw)
	c.Mount.CameraToBody = geom.Compose(geom.Inverse(bodyToNED), geom.Compose(headToNED, c.Mount.CameraToBody))
	return c.Camera
}

// resting returns the sight with its gimbal held straight down.
func (s sight) resting() sight {
	s.cameras = append([]camera(nil), s.cameras...)
	for i := range s.cameras {
		s.cameras[i].gimbal.Point = false
	}
	return s
}

// suggestForGimbal takes the least readable height at which the gimbal can rest, or else that with the largest markers.
func (p *Plan) suggestForGimbal() {
	resting, level, largest := p.sight.resting(), attitude(p.heading, 0, 0), 0.0
	for height := max(p.Heights.Min, p.mission.Limits.Floor); height <= p.Heights.Max; height *= heightRatio {
		// From a little lower, so that the group has room in the picture.
		const room = 0.8
		rests, side := resting.allFit(p.hover(room*height), level), p.sight.leastSide(p.hover(height), level)
		if rests || side > largest {
			largest, p.Suggested = side, min(math.Ceil(10*height)/10, p.Heights.Max)
		}
		if rests {
			return
		}
	}
}

// gimbalLines says whether a gimbal that weber points can rest.
func (p *Plan) gimbalLines() []string {
	if gimbal, _ := p.mission.Gimbal(); !gimbal.Point {
		return nil
	}
	resting := p.sight.resting()
	fits := func(height float64) bool { return resting.allFit(p.hover(height), attitude(p.heading, 0, 0)) }
	if fits(p.Height) {
		return []string{"gimbal       the group fits one picture, and is kept centred"}
	}
	line := "gimbal       it visits the beacons in turn"
	for height := p.Height; height < highest && !p.sight.upright; height *= heightRatio {
		if fits(height) {
			return []string{fmt.Sprintf("%s; from %.0f m they would fit one picture", line, math.Ceil(height))}
		}
	}
	return []string{line}
}
