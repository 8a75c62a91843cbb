package guidance

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"
)

// Geometry says which sum of distances is minimised.
type Geometry string

// The geometries.
const (
	// Plane minimises horizontal distances: the vehicle holds above the planar point.
	Plane Geometry = "plane"
	// Slant minimises straight-line distances while the vehicle keeps its height.
	Slant Geometry = "slant"
	// Space minimises straight-line distances over all three axes, as the paper does.
	Space Geometry = "space"
)

// Point returns the optimum of the geometry for a vehicle at z (down), which Plane and Slant keep.
// With a negative weight, that is the least of the minima.
func (g Geometry) Point(beacons []Beacon, z float64) (r3.Vec, error) {
	minima, err := g.Minima(beacons, z)
	if err != nil {
		return r3.Vec{}, err
	}
	return minima[0], nil
}

// convexMinimum is Point for projected beacons whose weights are positive.
func (g Geometry) convexMinimum(beacons []Beacon, z float64) r3.Vec {
	if k, ok := OnBeacon(beacons); ok && (g == Space || beacons[k].Position.Z == z) {
		return beacons[k].Position
	}
	var start r3.Vec
	total := totalWeight(beacons)
	for _, b := range beacons {
		start = r3.Add(start, r3.Scale(b.Weight/total, b.Position))
	}
	if g != Space {
		start.Z = z
	}
	spread := Cost(beacons, start) / total
	return g.exactProblem(beacons, spread).minimise(start, 500, 1e-12*spread)
}

// exactProblem rounds the cones' tips by no more than the arithmetic needs.
func (g Geometry) exactProblem(beacons []Beacon, spread float64) problem {
	return problem{beacons: beacons, dimensions: g.dimensions(), radius: 1e-9 * spread}
}

func (g Geometry) check() error {
	if g != Plane && g != Slant && g != Space {
		return fmt.Errorf("%q is no geometry; use plane, slant or space", string(g))
	}
	return nil
}

// project appends to dst the beacons as the geometry sees them from a vehicle at z.
func (g Geometry) project(dst, beacons []Beacon, z float64) []Beacon {
	for _, b := range beacons {
		if g == Plane {
			b.Position.Z = z
		}
		dst = append(dst, b)
	}
	return dst
}

// dimensions is the number of axes along which the law moves the vehicle.
func (g Geometry) dimensions() int {
	if g == Space {
		return 3
	}
	return 2
}
