package steering

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
)

const (
	// The vehicle climbs when, at the point, a marker would be within tightMargin of the image's edge,
	// and comes down again when all are beyond easyMargin, in radians.
	tightMargin, easyMargin = 0.035, 0.09
	// leastAcceleration is allowed however tight the view is, since a vehicle that cannot move loses the beacons too.
	leastAcceleration = 1.0
	// leastPixels is the side below which a marker is too hard to read for climbing to help.
	leastPixels = 14
	// searchDelay is how long the search waits before it climbs, in seconds.
	searchDelay = 1.0
)

// fitView moves the held height so that the group fits the image.
func (s *Steering) fitView(in Input, log *stage.Log) {
	if s.mission.Geometry == guidance.Space {
		return
	}
	est, rate := in.Estimate, in.Dt*s.mission.Limits.Climb/2
	atPoint := geom.AddScaled(est.OffsetNED, in.Vehicle.Motion.Height-s.height, r3.Vec{Z: 1})
	switch there := s.margin(est, atPoint); {
	case there < tightMargin && s.roomToClimb(est) && s.margin(est, r3.Add(atPoint, r3.Vec{Z: -1})) > there:
		s.height += rate
		log.Warn("fit", "the group does not fit the image; climbing")
	case there > easyMargin:
		s.height -= rate / 2
	}
	s.height = geom.Clamp(s.height, s.nominal, s.ceiling)
}

// widenView raises the held height during a search.
func (s *Steering) widenView(in Input) {
	s.searched += in.Dt
	if !s.roomToClimb(in.Estimate) {
		s.fruitless += in.Dt
	} else if s.searched > searchDelay {
		s.height = max(s.height, in.Vehicle.Motion.Height-1) + in.Dt*s.mission.Limits.Climb/2
	}
	s.height = geom.Clamp(s.height, s.nominal, s.ceiling)
}

func (s *Steering) roomToClimb(est *estimator.Estimate) bool {
	tooSmall := func(m estimator.Marker) bool { return m.Exposure == est.Exposure && !(m.Pixels > leastPixels) }
	return s.height < s.ceiling && !slices.ContainsFunc(est.Markers, tooSmall)
}

// maxAcceleration is the one whose tilt the field of view allows.
func (s *Steering) maxAcceleration(est *estimator.Estimate) float64 {
	return min(max(geom.Gravity*s.margin(est, r3.Vec{}), leastAcceleration), s.mission.Limits.Acceleration)
}

// margin is the least angle from a marker to the image's edge, for a vehicle that has moved by shift and does
// not accelerate, but keeps its lean into the wind.
func (s *Steering) margin(est *estimator.Estimate, shift r3.Vec) float64 {
	least, lens, a := math.Inf(1), s.camera.Lens, geom.Horizontal(est.AccelerationNED)
	for i, place := range est.Beacons {
		if !place.Known {
			continue
		}
		v := r3.Sub(place.ApparentNED, shift)
		steady := geom.AddScaled(v, 1/geom.Gravity, r3.Vec{X: -a.X * v.Z, Y: -a.Y * v.Z, Z: r3.Dot(a, v)})
		px, ok := s.camera.Pixel(steady, est.BodyToNED)
		if !ok {
			return -1
		}
		edge := min(px.X, px.Y, float64(lens.Width)-px.X, float64(lens.Height)-px.Y)
		least = min(least, (edge-est.Markers[i].Pixels)/lens.Fx)
	}
	return least
}
