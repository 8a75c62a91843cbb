package detect

import (
	"image"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

// Style is how a mission's markers are printed.
func Style(marker mission.Marker) vision.MarkerStyle {
	return vision.MarkerStyle{Border: marker.Border, Inverted: marker.Inverted}
}

// tracker is a vision.Tracker as a Detector.
type tracker struct {
	*vision.Tracker
	hints []vision.Marker
}

func newTracker(marker mission.Marker, ids []int) (Detector, error) {
	t, err := Style(marker).NewTracker(marker.Dictionary, ids)
	if err != nil {
		return nil, err
	}
	return &tracker{Tracker: t}, nil
}

func (t *tracker) Detect(img *image.Gray, expected []bearings.Sighting) ([]bearings.Sighting, error) {
	t.hints = t.hints[:0]
	for _, s := range expected {
		t.hints = append(t.hints, vision.Marker(s))
	}
	markers, err := t.Track(img, t.hints)
	return sightings(markers), err
}

type searchMethod func(*vision.Detector, *image.Gray) ([]vision.Marker, error)

// search is a vision.Detector as a Detector.
type search struct {
	*vision.Detector
	method searchMethod
}

func newSearch(marker mission.Marker, method searchMethod) (Detector, error) {
	d, err := Style(marker).NewDetector(marker.Dictionary)
	if err != nil {
		return nil, err
	}
	return search{d, method}, nil
}

func (s search) Detect(img *image.Gray, _ []bearings.Sighting) ([]bearings.Sighting, error) {
	markers, err := s.method(s.Detector, img)
	return sightings(markers), err
}

func sightings(markers []vision.Marker) []bearings.Sighting {
	seen := make([]bearings.Sighting, len(markers))
	for i, m := range markers {
		seen[i] = bearings.Sighting(m)
	}
	return seen
}
