// Package landing is the stage that reports the point on the ground to the autopilot's precision landing.
// It never asks for a mode: the pilot chooses when to land.
package landing

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/monitor"
	"github.com/weber/weber/internal/flight/control/stage"
)

// trust says how uncertain the point may be, and still be reported.
var trust = struct {
	// The 95% radius may be atGround metres, about a small vehicle's own, and perMetre more for each metre
	// of distance, since the autopilot can still correct that much on its way down.
	atGround, perMetre float64
	// above is the least height above the beacons, in metres. Any lower, and the point has no direction.
	above float64
	// tether is how long a marker at the point may stand in for the group, which outlasts a descent from 2 m.
	tether time.Duration
}{atGround: 0.3, perMetre: 0.1, above: 0.05, tether: 10 * time.Second}

// modes are those in which either autopilot may land on a target.
var modes = []string{"LAND", "PRECLAND", "RTL", "SMART_RTL", "AUTO_RTL", "AUTO", "MISSION"}

// UnderWay reports whether the autopilot may be landing on the point.
func UnderWay(v autopilot.State) bool { return slices.Contains(modes, v.Mode) }

// Input is what a step of the stage reads.
type Input struct {
	stage.Tick
	Estimate *estimator.Estimate
	Verdict  monitor.Verdict
}

// Reporter is the stage's state. The zero value is ready for use.
type Reporter struct {
	reporting bool
	// anchor is nil unless a beacon lay at the point when that was last known.
	anchor *anchor
}

// anchor is a beacon so near the point that it hardly matters how the unseen rest of the group turns about it.
type anchor struct {
	beacon int
	// arm led from it to the point at that time.
	arm r3.Vec
	at  time.Duration
}

// Step returns the point on the ground, or nil while it is not known well enough to land on.
func (r *Reporter) Step(in Input, log *stage.Log) *autopilot.LandingTarget {
	est := in.Estimate
	target := &autopilot.LandingTarget{
		Boot: in.Boot(), OffsetNED: est.OffsetNED, VelocityNED: est.Point.VelocityNED, BodyToNED: est.BodyToNED,
	}
	target.OffsetNED.Z = est.Height
	obstacle := obstacle(in, geom.Length(target.OffsetNED))
	if obstacle == "" {
		r.anchor = findAnchor(in, target.OffsetNED)
	} else if r.anchor.holds(in) {
		target.OffsetNED, obstacle = r3.Add(est.Beacons[r.anchor.beacon].RelativeNED, r.anchor.arm), ""
	}
	if obstacle != "" && r.reporting && in.Vehicle.InAir && UnderWay(in.Vehicle) {
		log.Warn("landing", "no landing target: %s", obstacle)
	}
	if r.reporting = obstacle == "" && target.OffsetNED.Z > trust.above; !r.reporting {
		return nil
	}
	return target
}

func findAnchor(in Input, point r3.Vec) *anchor {
	for _, i := range in.Estimate.Members {
		arm := r3.Sub(point, in.Estimate.Beacons[i].RelativeNED)
		if geom.Length(arm) < trust.atGround && inSight(in, i) {
			return &anchor{beacon: i, arm: arm, at: in.Now}
		}
	}
	return nil
}

// holds reports whether a landing may go on by the anchor alone. It accepts a nil anchor.
func (a *anchor) holds(in Input) bool {
	return a != nil && UnderWay(in.Vehicle) && in.Now-a.at < trust.tether &&
		!in.Verdict.WrongMount && inSight(in, a.beacon)
}

// inSight reports whether a beacon is placed, and a recent frame whose attitude was known has shown it.
func inSight(in Input, beacon int) bool {
	est := in.Estimate
	return est.Located && est.Beacons[beacon].Known && !est.Blind &&
		est.SightExposure-est.Markers[beacon].Exposure < estimator.FrameTimeout
}

// obstacle says why the point must not be reported, or is empty.
func obstacle(in Input, distance float64) string {
	est := in.Estimate
	switch {
	case in.Verdict.WrongMount:
		return "the camera's mount is wrong"
	case in.Now-est.AttitudeAt > estimator.AttitudeTimeout:
		return "there is no attitude"
	case !est.Located:
		return monitor.NoBeacon
	case !est.Complete:
		return est.Missing() + " is missing"
	case !(est.Uncertainty <= trust.atGround+trust.perMetre*distance):
		return fmt.Sprintf("it is uncertain by %.1f m", est.Uncertainty)
	}
	for _, i := range est.Members {
		if !est.Beacons[i].Known {
			return fmt.Sprintf("beacon %d is missing", est.Markers[i].ID)
		}
	}
	return ""
}
