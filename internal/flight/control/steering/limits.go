package steering

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// sinkRange returns the least and the greatest downward speed that keep the vehicle under the ceiling and above the floor.
// The floor lies above the beacons, and rises with them. It lies above the take-off point too, unless the height is
// measured from the beacons. Where the two leave no room, the ceiling holds, and the monitors end the flight.
func (s *Steering) sinkRange(in Input) (least, most float64) {
	limits, motion, est := s.mission.Limits, in.Vehicle.Motion, in.Estimate
	least, most = -limits.Climb, limits.Climb
	if est.Located {
		sink := est.GroupVelocityNED.Z
		room := est.Clearance + tuning.climbLag*min(sink, 0) - limits.Floor
		most = min(most, sink+min(tuning.approachRate*room, tuning.escapeRate*room))
	}
	if motion.HeightValid {
		if !s.mission.AboveBeacons {
			most = min(most, tuning.approachRate*(motion.Height-limits.Floor))
		}
		least = geom.Clamp(tuning.approachRate*(motion.Height-s.ceiling), -limits.Climb, limits.Climb)
	}
	if most < least {
		// Neither may push the vehicle toward the ground.
		least = max(min(least, 0), most)
	}
	return least, max(least, most)
}

// limit returns the velocity nearest to the wanted one that keeps out of each beacon's sphere,
// between floor and ceiling, and within the speed limits, which have the last word.
func (s *Steering) limit(in Input, v r3.Vec) r3.Vec {
	limits, est := s.mission.Limits, in.Estimate
	least, most := s.sinkRange(in)
	// Each constraint is a projection; a few rounds find a velocity that meets them all, where there is one.
	for round := range 8 {
		before := v
		v = geom.CapHorizontal(v, limits.Speed)
		v.Z = geom.Clamp(v.Z, least, most)
		if round == 7 || (round > 0 && v == before) {
			break
		}
		for _, place := range est.Beacons {
			if !place.Known {
				continue
			}
			distance := max(geom.Length(place.RelativeNED), 1e-3)
			toward := r3.Scale(1/distance, place.RelativeNED)
			closing := r3.Dot(r3.Sub(v, r3.Add(est.GroupVelocityNED, place.VelocityNED)), toward)
			if excess := closing - tuning.approachRate*(distance-limits.KeepOut); excess > 0 {
				v = geom.AddScaled(v, -excess, toward)
			}
		}
	}
	return v
}
