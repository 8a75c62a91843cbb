package steering

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// approachRate is the share of the room left to a boundary that may be used up in a second.
// It is slow enough that a lagging vehicle does not overshoot.
const approachRate = 0.45

// limit returns the velocity nearest to the wanted one that keeps out of each beacon's sphere,
// between floor and ceiling, and within the speed limits, which have the last word.
func (s *Steering) limit(in Input, v r3.Vec) r3.Vec {
	limits, motion := s.mission.Limits, in.Vehicle.Motion
	slowest, fastest := -limits.Climb, limits.Climb
	if motion.HeightValid {
		fastest = geom.Clamp(approachRate*(motion.Height-limits.Floor), -limits.Climb, limits.Climb)
		slowest = geom.Clamp(approachRate*(motion.Height-s.ceiling), -limits.Climb, fastest)
	}
	// Each constraint is a projection; a few rounds find a velocity that meets them all, where there is one.
	for round := range 8 {
		before := v
		v = geom.CapHorizontal(v, limits.Speed)
		v.Z = geom.Clamp(v.Z, slowest, fastest)
		if round == 7 || (round > 0 && v == before) {
			break
		}
		for _, b := range in.Estimate.Known {
			distance := max(geom.Length(b.Position), 1e-3)
			toward := r3.Scale(1/distance, b.Position)
			excess := r3.Dot(r3.Sub(v, in.Estimate.GroupVelocityNED), toward) - approachRate*(distance-limits.KeepOut)
			if excess > 0 {
				v = geom.AddScaled(v, -excess, toward)
			}
		}
	}
	return v
}
