package mission

import (
	"cmp"
	"slices"
	"time"
)

const (
	// LeastBeacons is how many beacons guidance needs in the sum.
	LeastBeacons = 3
	// LeastWeight is the smallest size of a weight.
	LeastWeight = 1e-6
	// DefaultLostAfter outlasts a passer-by or a tilt that hides a marker.
	DefaultLostAfter = 5 * time.Second
)

// Beacon is one term of the weighted sum.
type Beacon struct {
	ID int
	// Weight is negative for a beacon that repels.
	Weight float64
	// MarkerSize is the side of its own marker in metres; zero takes Marker.Size.
	MarkerSize float64
	// An Optional beacon joins the sum when it is seen, and leaves when it has been gone for LostAfter.
	Optional  bool
	LostAfter time.Duration
}

// MarkerSize returns the side of the i-th beacon's marker in metres, or zero where the mission gives none.
func (m Mission) MarkerSize(i int) float64 { return cmp.Or(m.Beacons[i].MarkerSize, m.Marker.Size) }

// ForLowFlight reports whether the i-th beacon is optional and has a smaller marker than a required one,
// as for a landing, and so need not be read from the mission's height.
func (m Mission) ForLowFlight(i int) bool {
	return m.Beacons[i].Optional && slices.ContainsFunc(m.Beacons, func(b Beacon) bool {
		return !b.Optional && cmp.Or(b.MarkerSize, m.Marker.Size) > m.MarkerSize(i)
	})
}
