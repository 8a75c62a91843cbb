package sim

import (
	"image"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/sim/vehicle"
)

// detector turns an exposure into sightings. The image is nil if none was made.
type detector interface {
	look(shot exposure, expect func() []bearings.Sighting) (*image.Gray, []bearings.Sighting, error)
	close()
}

// renderedDetector runs the mission's detector on rendered frames.
type renderedDetector struct {
	camera   *Camera
	detector detect.Detector
}

func (d *renderedDetector) look(
	shot exposure, expect func() []bearings.Sighting,
) (*image.Gray, []bearings.Sighting, error) {
	img := d.camera.Image(shot.t, shot.truth)
	sightings, err := d.detector.Detect(img, expect())
	return img, sightings, err
}

func (d *renderedDetector) close() { d.detector.Close() }

// The flaws of the detector that a projectedDetector stands for.
const (
	cornerNoisePx  = 0.2
	missedShare    = 0.01
	smallestSidePx = 12
)

// projectedDetector skips the image, and adds noise to the true corners.
type projectedDetector struct {
	camera *Camera
	random *rand.Rand
}

func (d *projectedDetector) look(
	shot exposure, _ func() []bearings.Sighting,
) (*image.Gray, []bearings.Sighting, error) {
	var sightings []bearings.Sighting
	pose := d.camera.pose(shot.truth)
	for _, marker := range d.camera.world.Markers(shot.t, pose.PositionNED) {
		corners, visible := d.camera.renderer.Corners(pose, marker)
		if !visible || shortestSide(corners) < smallestSidePx || d.random.Float64() < missedShare {
			continue
		}
		for i := range corners {
			corners[i].X += cornerNoisePx * d.random.NormFloat64()
			corners[i].Y += cornerNoisePx * d.random.NormFloat64()
		}
		sightings = append(sightings, bearings.Sighting{ID: marker.ID, Corners: corners})
	}
	return nil, sightings, nil
}

func (d *projectedDetector) close() {}

func shortestSide(corners [4]r2.Vec) float64 {
	var sides [4]float64
	for i := range corners {
		sides[i] = r2.Norm(r2.Sub(corners[i], corners[(i+1)%4]))
	}
	return slices.Min(sides[:])
}

// Sightings returns what a detector would find in the frame exposed at t, without rendering that frame.
func (c *Camera) Sightings(t float64, truth vehicle.Truth, random *rand.Rand) []bearings.Sighting {
	_, sightings, _ := (&projectedDetector{camera: c, random: random}).look(exposure{t: t, truth: truth}, nil)
	return sightings
}
