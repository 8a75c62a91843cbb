package control

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
)

const (
	// The vehicle climbs when, at the point, a marker would be within tightMargin of the image's edge,
	// and comes down again when all are beyond easyMargin, in radians.
	tightMargin, easyMargin = 0.035, 0.09
	// leastAcceleration is allowed however tight the view is, since a vehicle that cannot move loses the beacons too.
	leastAcceleration = 1.0
	// leastPixels is the side below which a marker is too hard to read for climbing to help.
	leastPixels = 14
	// The search climbs after searchDelay, and is given up after searchPatience with no room to climb, in seconds.
	searchDelay, searchPatience = 1.0, 15.0
)

// frameBeacons moves the held height so that the group fits the image, and returns the acceleration
// whose tilt the field of view allows.
func (p *Pilot) frameBeacons() float64 {
	f, limits := &p.flight, p.mission.Limits
	bodyToNED, _ := p.senses.attitude(p.vehicle.Clock.BootAt(p.now))
	// The attitude that the vehicle would have if it were not accelerating keeps the wind's lean.
	steady := func(v r3.Vec) r3.Vec {
		a := horizontal(p.scene.AccelerationNED)
		return along(v, 1/gravity, r3.Vec{X: -a.X * v.Z, Y: -a.Y * v.Z, Z: r3.Dot(a, v)})
	}
	margin := func(shift r3.Vec) float64 {
		least, lens := math.Inf(1), p.senses.camera.Lens
		for i, place := range p.scene.Beacons {
			if !place.Known {
				continue
			}
			px, ok := p.senses.camera.Pixel(steady(r3.Sub(place.ApparentNED, shift)), bodyToNED)
			if !ok {
				return -1
			}
			edge := min(px.X, px.Y, float64(lens.Width)-px.X, float64(lens.Height)-px.Y)
			least = min(least, (edge-p.senses.marks[i].pixels)/lens.Fx)
		}
		return least
	}

	roomToClimb := f.height < f.ceiling
	for _, m := range p.senses.marks {
		roomToClimb = roomToClimb && (m.exposure != p.senses.exposure || m.pixels > leastPixels)
	}
	rate := p.dt * limits.Climb / 2
	if p.safety.state == Searching {
		if f.searched += p.dt; !roomToClimb {
			f.fruitless += p.dt
		} else if f.searched > searchDelay {
			f.height = max(f.height, p.vehicle.Motion.Height-1) + rate
		}
	} else if p.mission.Geometry != guidance.Space {
		atPoint := along(p.scene.offset, p.vehicle.Motion.Height-f.height, r3.Vec{Z: 1})
		switch there := margin(atPoint); {
		case there < tightMargin && roomToClimb && margin(r3.Add(atPoint, r3.Vec{Z: -1})) > there:
			f.height += rate
			p.log.warn("fit", "the group does not fit the image; climbing")
		case there > easyMargin:
			f.height -= rate / 2
		}
	}
	f.height = clamp(f.height, f.nominal, f.ceiling)
	return min(max(gravity*margin(r3.Vec{}), leastAcceleration), limits.Acceleration)
}
