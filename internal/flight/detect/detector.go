package detect

import (
	"image"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

// Detector finds markers in one frame after another. It is for one goroutine at a time.
type Detector interface {
	// Detect returns the markers in img, in a slice that the caller may keep.
	// Expected says where some should be, and may be nil; it only guides the search.
	Detect(img *image.Gray, expected []bearings.Sighting) ([]bearings.Sighting, error)
	Close()
}

// New returns the detector that a mission flies with, which tracks its beacons.
func New(m mission.Mission) (Detector, error) {
	ids := make([]int, len(m.Beacons))
	for i, b := range m.Beacons {
		ids[i] = b.ID
	}
	return newTracker(m.Marker, ids)
}

// NewForAnyID tracks every marker of the kind, whether or not it is a beacon.
func NewForAnyID(marker mission.Marker) (Detector, error) { return newTracker(marker, nil) }

// NewColdSearch searches the whole of each frame for every marker of the kind, and remembers nothing.
func NewColdSearch(marker mission.Marker) (Detector, error) {
	return newSearch(marker, (*vision.Detector).Detect)
}

// NewOpenCV is a cold search by OpenCV's default detector, as a yardstick.
func NewOpenCV(marker mission.Marker) (Detector, error) {
	return newSearch(marker, (*vision.Detector).DetectWithOpenCV)
}
