package monitor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
)

// leastReshaping, in metres, is ten times what a sharp turn of the whole view does to a distance between beacons.
const leastReshaping = 0.1

// shape tells a beacon's own motion from that of all. An autopilot that corrects its heading,
// as PX4 does when it first accelerates, sets every beacon moving and changes no distance between them.
type shape struct {
	// before has, for each beacon that moves, all places as they were when it set off.
	before map[int][]bearings.Place
}

// changedBy reports whether a beacon's distance from another has changed since it set off.
func (s *shape) changedBy(beacon int, now []bearings.Place) bool {
	if !now[beacon].Moving {
		delete(s.before, beacon)
		return false
	}
	if s.before == nil {
		s.before = map[int][]bearings.Place{}
	}
	if len(s.before[beacon]) != len(now) {
		s.before[beacon] = slices.Clone(now)
	}
	for other, before := range s.before[beacon] {
		was := r3.Norm(r3.Sub(before.RelativeNED, s.before[beacon][beacon].RelativeNED))
		is := r3.Norm(r3.Sub(now[other].RelativeNED, now[beacon].RelativeNED))
		if before.Known && now[other].Known && math.Abs(is-was) > leastReshaping {
			return true
		}
	}
	return false
}
