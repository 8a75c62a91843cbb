package gazebo

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
)

// leastPixels is the side below which a marker is not read reliably after H.264.
const leastPixels = 14

// differences says what of the scenario the world leaves out. The mission is the exported one.
func differences(s scenario.Scenario, m mission.Mission, w world) (warnings []string) {
	say := func(applies bool, format string, args ...any) {
		if applies {
			warnings = append(warnings, fmt.Sprintf(format, args...))
		}
	}
	say(slices.ContainsFunc(w.Beacons, func(b beacon) bool { return b.stops }),
		"Gazebo's stock systems follow a varying motion only from a table, so the beacons stop after %.0f s",
		tableLength(s))
	misdirected := func(b scenario.WorldBeacon) bool { return b.BearingError != scenario.Signal{} }
	say(slices.ContainsFunc(s.World.Beacons, misdirected),
		"bearing_error cannot be expressed in Gazebo, and is left out")
	say(s.World.Gusts > 0, "gusts are left out; the wind is steady")
	say(!math.IsInf(s.World.GPSLost, 1), "gps_lost is not part of a world; switch the GPS off in the autopilot instead")
	say(s.World.Agent.OpticalFlow, "the vehicle has no optical flow")
	say(m.Geometry == guidance.Space, "markers that turn to face the camera cannot be expressed; they lie flat")
	say(s.Mission.Camera.Mount.CameraToBody.Rotate(r3.Vec{Z: 1}).Z < 0.99,
		"the scenario's camera does not face straight down, but those of Gazebo's vehicles do")
	say(w.Ground < -0.5, "the ground is flat and solid at the take-off height, though the beacons go %.1f m below it",
		-w.Ground)
	smallest := math.Inf(1)
	for i, b := range s.World.Beacons {
		smallest = min(smallest, m.Camera.Lens.Fx*markerSize(s, i)/math.Abs(w.Climb+b.PositionNED.Z))
	}
	say(smallest < leastPixels, "a marker will be only %.0f pixels wide; give a larger --size or marker.size", smallest)
	return warnings
}
