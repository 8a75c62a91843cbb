package overlay

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/outlook"
	"github.com/weber/weber/internal/mission"
)

// Scene is what to draw. Positions are the frame's pixels.
type Scene struct {
	// Beacons are outlined in green, and Strangers, which the mission does not list, in grey.
	Beacons, Strangers []bearings.Sighting
	// Inferred are boxed in orange.
	Inferred []Spot
	// Target is the Fermat-Weber point, and Beneath the place under the vehicle; either may be nil.
	Target, Beneath *r2.Vec
	// Lines of text go in the top left corner.
	Lines []string
}

// Spot is where a beacon that the frame does not show is estimated to be.
type Spot struct {
	ID    int
	Pixel r2.Vec
}

// Describe builds the scene for a frame from the output of the step that took it, and the
// attitude at its exposure. With a zero attitude it leaves out what would need one.
func Describe(m mission.Mission, found control.Frame, out control.Output, bodyToNED r3.Rotation) Scene {
	var scene Scene
	for _, s := range found.Sightings {
		if slices.ContainsFunc(m.Beacons, func(b mission.Beacon) bool { return b.ID == s.ID }) {
			scene.Beacons = append(scene.Beacons, s)
		} else {
			scene.Strangers = append(scene.Strangers, s)
		}
	}
	if out.State != "" {
		headline := string(out.State)
		if out.Reason != "" {
			headline += ": " + out.Reason
		}
		scene.Lines = append(scene.Lines, headline)
	}
	figures := fmt.Sprintf("%d of %d beacons", len(scene.Beacons), len(m.Beacons))
	if out.Located {
		figures += ", " + flight.Distance(out) + " from the point"
	}
	if missing := outlook.Missing(m, out); missing != nil {
		figures += " without " + outlook.Beacons(missing)
	}
	scene.Lines = append(scene.Lines, figures)
	cameras := m.Cameras()
	if found.Camera < 0 || found.Camera >= len(cameras) {
		return scene
	}
	camera := cameras[found.Camera]
	scene.Lines[len(scene.Lines)-1] = camera.Label() + figures
	if camera.Gimbal.Present && out.Gimbal != nil {
		camera.Mount.CameraToBody = out.Gimbal.CameraToBody
	}
	if out.Located && bodyToNED != (r3.Rotation{}) {
		scene.project(bearings.Camera{Lens: camera.Lens, Mount: camera.Mount}, out, bodyToNED)
	}
	return scene
}

// project places the estimate in the image. The point and the vehicle are shown dropped to
// the beacons' mean level, where the eye can compare them with the markers.
func (s *Scene) project(camera bearings.Camera, out control.Output, bodyToNED r3.Rotation) {
	pixel := func(relativeNED r3.Vec) *r2.Vec {
		if px, ok := camera.Pixel(relativeNED, bodyToNED); ok {
			return &px
		}
		return nil
	}
	var depth, known float64
	for _, b := range out.Beacons {
		if b.Visibility == control.Unseen {
			continue
		}
		depth, known = depth+b.RelativeNED.Z, known+1
		// A frame in a gimbal's turn may show a beacon that the estimator still infers.
		found := slices.ContainsFunc(s.Beacons, func(seen bearings.Sighting) bool { return seen.ID == b.ID })
		if px := pixel(b.RelativeNED); px != nil && b.Visibility == control.Inferred && !found {
			s.Inferred = append(s.Inferred, Spot{b.ID, *px})
		}
	}
	depth /= math.Max(known, 1)
	s.Target = pixel(r3.Vec{X: out.OffsetNED.X, Y: out.OffsetNED.Y, Z: depth})
	s.Beneath = pixel(r3.Vec{Z: depth})
}
