package control

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
)

// approachRate is the share of the room left to a boundary that may be used up in a second.
// It is slow enough that a lagging vehicle does not overshoot.
const approachRate = 0.45

// limit returns the velocity nearest to the wanted one that keeps out of each beacon's sphere,
// between floor and ceiling, and within the speed limits, which have the last word.
func (p *Pilot) limit(v r3.Vec) r3.Vec {
	limits, motion := p.mission.Limits, p.vehicle.Motion
	slowest, fastest := -limits.Climb, limits.Climb
	if motion.HeightValid {
		fastest = clamp(approachRate*(motion.Height-limits.Floor), -limits.Climb, limits.Climb)
		slowest = clamp(approachRate*(motion.Height-p.flight.ceiling), -limits.Climb, fastest)
	}
	// Each constraint is a projection; a few rounds find a velocity that meets them all, where there is one.
	for round := range 8 {
		before := v
		v = capped(v, limits.Speed)
		v.Z = clamp(v.Z, slowest, fastest)
		if round == 7 || (round > 0 && v == before) {
			break
		}
		for _, b := range p.scene.known {
			distance := max(length(b.Position), 1e-3)
			toward := r3.Scale(1/distance, b.Position)
			if excess := r3.Dot(r3.Sub(v, p.drift.velocity), toward) - approachRate*(distance-limits.KeepOut); excess > 0 {
				v = along(v, -excess, toward)
			}
		}
	}
	return v
}

func moving(place bearings.Place) bool { return place.Moving }
