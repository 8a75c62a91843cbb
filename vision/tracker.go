package vision

import (
	"image"

	"github.com/weber/weber/vision/internal/fiducial"
	"github.com/weber/weber/vision/internal/tracking"
)

// Tracker follows markers from frame to frame, at a small part of a Detector's cost, and keeps them through
// blur, shadow, glare and vibration. It never reads a clock: the same calls give the same markers.
// It is for one goroutine at a time.
type Tracker struct {
	detector *Detector
	tracker  *tracking.Tracker
	hints    []fiducial.Marker
}

// NewTracker follows the markers with the given ids. Without ids it follows every marker, and then has to
// look over the whole of each frame too.
func NewTracker(dictionary string, ids []int) (*Tracker, error) {
	return MarkerStyle{}.NewTracker(dictionary, ids)
}

// Track returns the markers that the next frame shows, in order of id; an id that is printed twice comes twice.
//
// Expected says where some markers should be, and may be nil. It only guides the search: a marker is never
// reported unless its code can be read in this frame.
func (t *Tracker) Track(img *image.Gray, expected []Marker) ([]Marker, error) {
	if err := fiducial.CheckImage(img); err != nil {
		return nil, err
	}
	t.hints = t.hints[:0]
	for _, m := range expected {
		if checkID(t.detector.info, m.ID) == nil {
			t.hints = append(t.hints, fiducial.Marker{ID: m.ID, Corners: shifted(m.Corners, img.Rect.Min.Mul(-1))})
		}
	}
	found, err := t.tracker.Track(img, t.hints)
	return publish(found, img.Rect.Min), err
}

// Close frees the tracker.
func (t *Tracker) Close() { t.detector.Close() }
