package check

import (
	"image"
	"slices"
	"strings"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/setup/preflight"
)

// surveyEvery leaves most frames to the tracker, so that the rate measured is that of a flight.
const surveyEvery = 500 * time.Millisecond

// families are tried in turn while the mission's dictionary finds no beacon. Each contains its smaller namesakes.
var families = []string{
	"DICT_4X4_1000", "DICT_5X5_1000", "DICT_6X6_1000", "DICT_APRILTAG_36h11", "DICT_ARUCO_ORIGINAL",
	"DICT_7X7_1000", "DICT_APRILTAG_25h9", "DICT_APRILTAG_16h5",
}

// surveyor is a detector that now and then also searches a whole frame, and its mirror image.
type surveyor struct {
	detect.Detector
	marker  mission.Marker
	list    *preflight.List
	next    time.Time
	family  int
	flipped image.Gray
}

func newSurveyor(m mission.Mission, list *preflight.List) (*surveyor, error) {
	detector, err := detect.New(m)
	return &surveyor{Detector: detector, marker: m.Marker, list: list}, err
}

func (s *surveyor) Detect(img *image.Gray, expected []bearings.Sighting) ([]bearings.Sighting, error) {
	markers, err := s.Detector.Detect(img, expected)
	if err != nil || time.Now().Before(s.next) {
		return markers, err
	}
	var survey preflight.Survey
	if survey.Plain, err = findIDs(s.marker, img); err != nil {
		return nil, err
	}
	if survey.Mirrored, err = findIDs(s.marker, s.flip(img)); err != nil {
		return nil, err
	}
	if family := families[s.family%len(families)]; len(markers) < 2 {
		s.family++
		styles := detect.OtherStyles(s.marker)
		style := styles[s.family%len(styles)]
		survey.Restyling = strings.Join(style.Keys(), " and ")
		if survey.Restyled, err = findIDs(style.Better, img); err != nil {
			return nil, err
		}
		// The smaller dictionaries of a family differ only in their last number.
		if !strings.HasPrefix(s.marker.Dictionary, strings.TrimSuffix(family, "1000")) {
			other := s.marker
			other.Dictionary, survey.OtherDictionary = family, family
			if survey.Other, err = findIDs(other, img); err != nil {
				return nil, err
			}
		}
	}
	s.list.Survey(survey)
	s.next = time.Now().Add(surveyEvery)
	return markers, nil
}

func (s *surveyor) flip(img *image.Gray) *image.Gray {
	s.flipped = image.Gray{Pix: append(s.flipped.Pix[:0], img.Pix...), Stride: img.Stride, Rect: img.Rect}
	for y := range img.Rect.Dy() {
		slices.Reverse(s.flipped.Pix[y*img.Stride:][:img.Rect.Dx()])
	}
	return &s.flipped
}

func findIDs(marker mission.Marker, img *image.Gray) (ids []int, err error) {
	detector, err := detect.NewColdSearch(marker)
	if err != nil {
		return nil, err
	}
	defer detector.Close()
	markers, err := detector.Detect(img, nil)
	for _, m := range markers {
		ids = append(ids, m.ID)
	}
	return ids, err
}
