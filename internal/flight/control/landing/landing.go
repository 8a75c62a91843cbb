// Package landing is the stage that reports the point on the ground to the autopilot's precision landing.
// It never asks for a mode: the pilot chooses when to land.
package landing

import (
	"fmt"
	"slices"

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
}{atGround: 0.3, perMetre: 0.1, above: 0.05}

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
type Reporter struct{ reporting bool }

// Step returns the point on the ground, or nil while it is not known well enough to land on.
func (r *Reporter) Step(in Input, log *stage.Log) *autopilot.LandingTarget {
	est := in.Estimate
	target := &autopilot.LandingTarget{Boot: in.Boot(), OffsetNED: est.OffsetNED, BodyToNED: est.BodyToNED}
	target.OffsetNED.Z = est.Height
	obstacle := obstacle(in, geom.Length(target.OffsetNED))
	if obstacle != "" && r.reporting && in.Vehicle.InAir && UnderWay(in.Vehicle) {
		log.Warn("landing", "no landing target: %s", obstacle)
	}
	if r.reporting = obstacle == "" && est.Height > trust.above; !r.reporting {
		return nil
	}
	return target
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
