package preflight

import "github.com/weber/weber/internal/mission"

// smallestRequired is the side of the smallest marker that must be read from the mission's height, or zero.
func smallestRequired(m mission.Mission) (least float64) {
	for i := range m.Beacons {
		if size := m.MarkerSize(i); size > 0 && (least == 0 || size < least) && !m.ForLowFlight(i) {
			least = size
		}
	}
	return least
}

// sees reports whether a beacon is in view. On the bench, the vehicle may be carried over one marker after another.
func (l *List) sees(listed mission.Beacon) bool {
	b := l.markers.beacons[listed.ID]
	return l.markers.confirmed(b) && (l.now-b.last <= memory || l.setup.Bench)
}

// seesEnough reports whether as many beacons are in view as guidance needs.
func (l *List) seesEnough() bool {
	var seen int
	for _, b := range l.mission.Beacons {
		if l.sees(b) {
			seen++
		}
	}
	return seen >= mission.LeastBeacons
}
