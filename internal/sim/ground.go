package sim

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim/vehicle"
)

// routeStep is the spacing, in seconds, of the places on the group's route by which the ground is known.
const routeStep = 0.1

// GroundZ is the ground's down coordinate beneath a place. The ground follows the beacons: round the group it has
// risen as far as they have, and elsewhere it is as high as they were when they passed nearest.
func (w *World) GroundZ(t float64, placeNED r3.Vec) float64 {
	if w.scenario.World.BeaconVelocity[2] == (scenario.Signal{}) {
		return 0
	}
	const apron = 2.0 // m of ground beyond the outermost beacon
	place, travel := r3.Sub(placeNED, w.centre), w.travel(t)
	nearest := geom.Length(geom.Horizontal(r3.Sub(place, travel)))
	if nearest < w.radius+apron {
		return travel.Z
	}
	for float64(len(w.route))*routeStep <= t {
		w.route = append(w.route, w.travel(float64(len(w.route))*routeStep))
	}
	z := travel.Z
	for _, passed := range w.route {
		if distance := geom.Length(geom.Horizontal(r3.Sub(place, passed))); distance < nearest {
			nearest, z = distance, passed.Z
		}
	}
	return z
}

// Struck reports whether a vehicle has met the ground, other than in a mode that lands.
func (s Sample) Struck() bool {
	mode := strings.ToLower(string(s.Mode))
	lands := slices.Contains([]string{string(vehicle.Land), string(vehicle.Return), "rtl", "descend"}, mode)
	return s.Clearance <= 0 && s.Armed && !lands
}
