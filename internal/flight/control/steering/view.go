package steering

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

const (
	// The vehicle climbs when, at the point, a marker would be within tightMargin of the image's edge,
	// and comes down again when all are beyond easyMargin, in radians.
	tightMargin, easyMargin = 0.035, 0.09
	// leastAcceleration is allowed however tight the view is, since a vehicle that cannot move loses the beacons too.
	leastAcceleration = 1.0
	// catchUpTime is that in which the vehicle may match the point's velocity, even if it must look away to do so, in seconds.
	catchUpTime = 0.7
	// leastPixels is the side below which a marker is too hard to read for climbing to help.
	leastPixels = 14
	// searchDelay is how long the search waits before it climbs, in seconds.
	searchDelay = 1.0
)

// holdHeight returns the downward speed that keeps the mission's height, or the view's if that is higher.
func (s *Steering) holdHeight(in Input) float64 {
	est := in.Estimate
	aboveBeacons := func(height float64) float64 { return est.GroupVelocityNED.Z + tuning.heightGain*(est.Height-height) }
	var sink float64
	if s.mission.AboveBeacons {
		sink = aboveBeacons(s.height)
	} else if in.Vehicle.Motion.HeightValid {
		sink = tuning.heightGain * (in.Vehicle.Motion.Height - s.height)
	}
	if s.viewHeight > 0 {
		sink = min(sink, aboveBeacons(s.viewHeight))
	}
	return sink
}

// fitView moves the view's height so that the group fits the image.
func (s *Steering) fitView(in Input, log *stage.Log) {
	est, rate := in.Estimate, in.Dt*s.mission.Limits.Climb/2
	height := max(s.viewHeight, est.Height)
	atPoint := r3.Add(est.OffsetNED, r3.Vec{Z: est.Height - height})
	switch there := s.margin(est, atPoint); {
	case est.Blind:
	case there < tightMargin && s.roomToClimb(in) && s.margin(est, r3.Add(atPoint, r3.Vec{Z: -1})) > there:
		s.viewHeight = height + rate
		log.Warn("fit", "the group does not fit the image; climbing")
	case there > easyMargin:
		s.viewHeight = max(0, s.viewHeight-rate/2)
	}
}

// widenView raises the view's height during a search.
func (s *Steering) widenView(in Input) {
	if in.Estimate.Gimbal.Sweeping {
		return
	}
	s.searched += in.Dt
	if !s.roomToClimb(in) {
		s.status.Fruitless += in.Dt
	} else if s.searched > searchDelay {
		s.viewHeight = max(s.viewHeight, in.Estimate.Height) + in.Dt*s.mission.Limits.Climb/2
	}
}

func (s *Steering) roomToClimb(in Input) bool {
	est := in.Estimate
	for i, m := range est.Markers {
		if est.Shown(m) && m.Pixels > 0 && m.Pixels <= leastPixels && !s.mission.ForLowFlight(i) {
			return false
		}
	}
	const near = 0.1 // m: the vehicle only ever approaches the ceiling
	headedFor := in.Vehicle.Motion.Height + max(0, s.viewHeight-est.Height)
	return headedFor < s.ceiling-near
}

// maxAcceleration is the point's own, and what more the field of view allows or catching up needs.
func (s *Steering) maxAcceleration(in Input) float64 {
	est := in.Estimate
	switch {
	case in.Wary && est.Blind:
		return 0
	case in.Wary:
		return min(leastAcceleration, s.mission.Limits.Acceleration)
	}
	catchUp := geom.Length(geom.Horizontal(est.VelocityNED)) / catchUpTime
	spare := max(geom.Gravity*s.margin(est, r3.Vec{}), leastAcceleration, catchUp)
	return min(geom.Length(geom.Horizontal(est.Point.AccelerationNED))+spare, s.mission.Limits.Acceleration)
}

// margin is the least angle to the image's edge among the markers that guidance needs, for a vehicle that has moved
// by shift. An optional beacon is let go, so that one that departs does not draw the vehicle up, unless it makes up
// the least number. One that repels is kept, or the vehicle would swing between losing it and finding it again.
func (s *Steering) margin(est *estimator.Estimate, shift r3.Vec) float64 {
	least, short := math.Inf(1), mission.LeastBeacons
	var spare []float64
	for term, i := range est.Members {
		switch {
		case !est.Beacons[i].Known:
		case est.Markers[i].Optional && est.Known[term].Weight > 0:
			spare = append(spare, s.markerMargin(est, i, shift))
		default:
			least, short = min(least, s.markerMargin(est, i, shift)), short-1
		}
	}
	if short > 0 && len(spare) > 0 {
		slices.Sort(spare)
		least = min(least, spare[max(len(spare)-short, 0)])
	}
	return least
}

// markerMargin is one marker's, in the camera that shows it best, for a vehicle that accelerates only as the point
// does, but keeps its lean into the wind. A gimbal does not lean, and one that weber points has no edge.
func (s *Steering) markerMargin(est *estimator.Estimate, beacon int, shift r3.Vec) float64 {
	v, a := r3.Sub(est.Beacons[beacon].ApparentNED, shift), geom.Horizontal(est.AccelerationNED)
	steady := geom.AddScaled(v, 1/geom.Gravity, r3.Vec{X: -a.X * v.Z, Y: -a.Y * v.Z, Z: r3.Dot(a, v)})
	best := math.Inf(-1)
	for _, c := range s.cameras {
		camera, direction := bearings.Camera{Lens: c.Lens, Mount: c.Mount}, steady
		if c.Gimbal.Present && est.Gimbal.Pointed {
			return math.Pi / 2
		} else if c.Gimbal.Present {
			camera.Mount.CameraToBody, direction = est.Gimbal.CameraToBody, v
		}
		if px, ok := camera.Pixel(direction, est.BodyToNED); ok {
			edge := min(px.X, px.Y, float64(c.Lens.Width)-px.X, float64(c.Lens.Height)-px.Y)
			best = max(best, (edge-est.Markers[beacon].Pixels)/c.Lens.Fx)
		}
	}
	if math.IsInf(best, -1) {
		return -1
	}
	return best
}
