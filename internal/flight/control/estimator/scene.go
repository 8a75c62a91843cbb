package estimator

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/stage"
)

// Scene is the formation now. While Located is false it is zero, but for the places of beacons that have no weight.
type Scene struct {
	Located bool
	// Estimate's VelocityNED and AccelerationNED are here the vehicle's relative to the point.
	bearings.Estimate
	// Known lists the known beacons that have a weight, placed relative to the vehicle, and Members their indices.
	Known   []guidance.Beacon
	Members []int
	// Complete is true if guidance can fly on them: every required beacon is there, three in all, with a positive sum.
	Complete bool
	// Sum is s = Σ ωᵢ gᵢ, and OffsetNED leads from the vehicle to the point.
	Sum, OffsetNED r3.Vec
	// Uncertainty is the radius about that point that holds the true one 19 times in 20.
	Uncertainty float64
	// Contributions has the variance that each beacon alone gives the point, while a gimbal is pointed.
	Contributions []float64
	// Point is the point's motion, as the autopilot would have to fly it.
	Point Motion
	// Height is the vehicle's above the middle of the beacons, and Clearance above the ground that they show:
	// the highest of them, or the lowest in the space geometry, where they surround the vehicle.
	Height, Clearance float64
}

// Motion is a velocity and its first two derivatives.
type Motion struct {
	VelocityNED, AccelerationNED, JerkNED r3.Vec
}

// Depth is the distance to the nearest known beacon.
func (s *Scene) Depth() float64 {
	var nearest r3.Vec
	for i, b := range s.Known {
		if i == 0 || r3.Norm2(b.Position) < r3.Norm2(nearest) {
			nearest = b.Position
		}
	}
	return geom.Length(nearest)
}

// Contribution is a beacon's entry in Contributions, or zero while there are none.
func (s *Scene) Contribution(beacon int) float64 {
	if s.Contributions == nil {
		return 0
	}
	return s.Contributions[beacon]
}

// locate predicts the formation to the present, and solves for the point.
func (e *Estimator) locate(in Input) {
	before := e.last.Scene
	e.last.Scene = Scene{}
	formation, located := e.formation.At(in.Boot())
	if !located || !in.Vehicle.Clock.Synced {
		clear(e.members)
		e.driftRate, e.jerk = slope{}, slope{}
		return
	}
	if in.Aiding {
		// The beacons rest, and what the echo makes of them or of the wind would swing the vehicle if it were fed forward.
		formation.GroupAccelerationNED = r3.Vec{}
	}
	if e.mission.VisionAiding {
		formation.DisturbanceNED = r3.Vec{} // throughout, so that the lean takes no step when the odometry pauses
	}
	scene := Scene{Estimate: formation, Located: true, Known: before.Known[:0], Members: before.Members[:0]}
	for i, place := range formation.Beacons {
		if m := &e.last.Markers[i]; place.Known && m.distance == 0 {
			m.distance = geom.Length(place.RelativeNED)
		}
	}
	if e.members.gather(&scene, e.last.Markers, in.Weights); len(scene.Known) == 0 {
		e.last.Beacons, e.driftRate, e.jerk = formation.Beacons, slope{}, slope{}
		return
	}
	scene.Sum, scene.OffsetNED = e.mission.Geometry.Steer(scene.Known, before.OffsetNED)
	scene.measureHeight(e.mission.Geometry)
	e.followPoint(&scene, in.Tick)
	point := scene.Point
	if geom.FiniteVec(scene.Sum, scene.OffsetNED, scene.AccelerationNED, point.VelocityNED, point.JerkNED) {
		e.last.Scene = scene
	} else {
		e.driftRate, e.jerk = slope{}, slope{}
	}
}

func (s *Scene) measureHeight(geometry guidance.Geometry) {
	least, most := math.Inf(1), math.Inf(-1)
	for _, b := range s.Known {
		s.Height += b.Position.Z / float64(len(s.Known))
		least, most = min(least, b.Position.Z), max(most, b.Position.Z)
	}
	if s.Clearance = least; geometry == guidance.Space {
		s.Clearance = most
	}
}

// followPoint carries the beacons' motion and uncertainty over to the point.
func (e *Estimator) followPoint(s *Scene, tick stage.Tick) {
	// The poles, in rad/s, lie above a walker's pace of change, and below the vehicle's own attitude loop.
	const driftPole, jerkPole = 4.0, 2.5
	sensitivity := newSensitivity(e.mission.Geometry, s.Known, s.OffsetNED)
	variance := func(weights []r3.Vec) float64 { return e.formation.Variance(tick.Boot(), weights) }
	s.Uncertainty = sensitivity.uncertainty(s.Beacons, s.Members, variance)
	if s.Complete && e.last.Gimbal.Pointed {
		s.Contributions = sensitivity.contributions(len(s.Beacons), s.Members, variance)
	}
	var drift r3.Vec
	if s.Complete {
		drift = sensitivity.drift(s.Beacons, s.Members)
	}
	rate := e.driftRate.follow(drift, driftPole, tick.Dt)
	s.VelocityNED, s.AccelerationNED = r3.Sub(s.VelocityNED, drift), r3.Sub(s.AccelerationNED, rate)
	if !tick.Vehicle.Motion.VelocityValid {
		return
	}
	s.Point.VelocityNED, s.Point.AccelerationNED = r3.Add(s.GroupVelocityNED, drift), r3.Add(s.GroupAccelerationNED, rate)
	s.Point.JerkNED = e.jerk.follow(s.Point.AccelerationNED, jerkPole, tick.Dt)
}
