package preflight

import "github.com/weber/weber/internal/mission"

// smallestRequired is the side of the smallest marker that must be read from the mission's height, or zero.
// An optional beacon with a size of its own may be meant for a lower one.
func smallestRequired(m mission.Mission) (least float64) {
	for i, b := range m.Beacons {
		if size := m.MarkerSize(i); size > 0 && (least == 0 || size < least) && (!b.Optional || b.MarkerSize == 0) {
			least = size
		}
	}
	return least
}
