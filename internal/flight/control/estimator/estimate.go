package estimator

import (
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
)

// Estimate is all that the later stages know of the beacons.
type Estimate struct {
	Timing
	Scene
	// Blind is true while the beacons are out of sight: frames show none, or no frames come.
	Blind bool
	// BodyToNED is the vehicle's attitude now.
	BodyToNED r3.Rotation
	// DelayError is how much older the frames have proved than camera.delay says.
	DelayError time.Duration
	// GroupVelocityNED and GroupAccelerationNED are the beacons' motion in the autopilot's frame.
	GroupVelocityNED, GroupAccelerationNED r3.Vec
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
}

// Scene is the formation now. It is zero while Located is false.
type Scene struct {
	Located bool
	bearings.Estimate
	// Known lists the known beacons, placed relative to the vehicle, and Complete is true if that is all of them.
	Known    []guidance.Beacon
	Complete bool
	// Sum is s = Σ ωᵢ gᵢ, and OffsetNED leads from the vehicle to the point.
	Sum, OffsetNED r3.Vec
}

// MeasuredFrame is one frame's observations, with the attitude at its exposure.
type MeasuredFrame struct {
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

// Missing names the beacons that are not known.
func (e *Estimate) Missing() string {
	var ids []string
	for i, m := range e.Markers {
		if !e.Located || !e.Beacons[i].Known {
			ids = append(ids, strconv.Itoa(m.ID))
		}
	}
	return "beacon " + strings.Join(ids, ", ")
}

// locate predicts the formation to the present, and solves for the point.
func (e *Estimator) locate(in Input) {
	before := e.last.Scene
	e.last.Scene = Scene{}
	formation, located := e.formation.At(in.Boot())
	if !located || !in.Vehicle.Clock.Synced {
		return
	}
	scene := Scene{Estimate: formation, Located: true, Known: before.Known[:0]}
	for i, place := range formation.Beacons {
		if !place.Known {
			continue
		}
		scene.Known = append(scene.Known, guidance.Beacon{Position: place.RelativeNED, Weight: in.Weights[i]})
		if m := &e.last.Markers[i]; m.distance == 0 {
			m.distance = geom.Length(place.RelativeNED)
		}
	}
	scene.Complete = len(scene.Known) == len(formation.Beacons)
	scene.Sum, scene.OffsetNED = e.mission.Geometry.Steer(scene.Known, before.OffsetNED)
	if geom.FiniteVec(scene.Sum, scene.OffsetNED, formation.AccelerationNED) {
		e.last.Scene = scene
	}
}

func (e *Estimator) fix(clock autopilot.Clock) *Fix {
	boot := e.exposedAt(clock, e.last.SightExposure)
	formation, located := e.formation.At(boot)
	bodyToNED, ok := e.attitude(boot)
	if !located || !ok {
		return nil
	}
	return &Fix{Estimate: formation, Exposure: e.last.SightExposure - e.last.DelayError, Boot: boot, BodyToNED: bodyToNED}
}
