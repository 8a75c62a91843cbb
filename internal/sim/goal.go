package sim

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
)

// goal returns the point against which a vehicle at positionNED is scored, and the geometry's sum of distances
// f(p) there. A repelling beacon makes several minima, of which the one downhill from the vehicle counts.
func (w *World) goal(geometry guidance.Geometry, t float64, positionNED r3.Vec) (r3.Vec, float64, error) {
	beacons := w.Terms(t, w.BeaconsNED(t))
	if geometry == guidance.Plane {
		for i := range beacons {
			beacons[i].Position.Z = positionNED.Z
		}
	}
	var point r3.Vec
	var err error
	switch {
	case slices.Min(w.weights) < 0:
		point, err = geometry.Descend(beacons, positionNED)
	case len(beacons) < len(w.weights):
		point, err = geometry.Point(beacons, positionNED.Z)
	default:
		point, err = w.optimum(geometry, t, positionNED.Z)
	}
	return point, guidance.Cost(beacons, positionNED), err
}
