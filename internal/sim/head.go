package sim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/sim/gimbal"
	"github.com/weber/weber/internal/sim/render"
	"github.com/weber/weber/internal/sim/vehicle"
)

// pose is that of what carries the camera: the body, or a gimbal's head, whose lens keeps its place on the body.
func (c *Camera) pose(truth vehicle.Truth) render.Pose {
	position, toNED, rates := truth.PositionNED, truth.BodyToNED, truth.RatesNED
	if c.onGimbal {
		toNED, rates = truth.Head.ToNED, truth.Head.RatesNED
		position = r3.Add(position, r3.Sub(truth.BodyToNED.Rotate(c.offset), toNED.Rotate(c.offset)))
	}
	return render.Pose{
		PositionNED: position, BodyToNED: toNED,
		VelocityNED: truth.VelocityNED, RatesBody: geom.Inverse(toNED).Rotate(rates),
	}
}

// PilotsAim is where the pilot turns the gimbal before engaging: at the nearest beacon, or straight
// down if weber is not to point it. It returns false in a mission with no gimbal.
func (w *World) PilotsAim(truth vehicle.Truth) (pitch, pan float64, ok bool) {
	config, camera := w.scenario.Mission.Gimbal()
	if !config.Present {
		return 0, 0, false
	}
	toward := r3.Vec{Z: 1}
	if config.Point {
		to := func(place r3.Vec) r3.Vec { return r3.Sub(place, truth.PositionNED) }
		toward = to(slices.MinFunc(w.BeaconsNED(math.Inf(-1)), func(a, b r3.Vec) int {
			return int(math.Round(r3.Norm(to(a)) - r3.Norm(to(b))))
		}))
	}
	toward = geom.PitchYaw(0, -geom.Heading(truth.BodyToNED)).Rotate(r3.Unit(toward))
	axis := w.scenario.Mission.Cameras()[camera].Mount.CameraToBody.Rotate(r3.Vec{Z: 1})
	// The pilot is no more exact than a step, and pans no further than is needed.
	const step, reluctance = 5 * math.Pi / 180, 1e-4
	best := math.Inf(-1)
	for p := gimbal.LeastPitch; p < gimbal.MostPitch; p += step {
		for y := -gimbal.MostPan; y < gimbal.MostPan; y += step {
			if fit := r3.Dot(geom.PitchYaw(p, y).Rotate(axis), toward) - reluctance*math.Abs(y); fit > best {
				best, pitch, pan = fit, p, y
			}
		}
	}
	return pitch, pan, true
}
