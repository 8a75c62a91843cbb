package detect_test

import (
	"slices"
	"testing"

	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/testenv/livetest"
)

func TestOnlyTheMissionsDetectorKeepsToItsBeacons(t *testing.T) {
	s := livetest.Scenario(t, "px4")
	img := livetest.NewRig(t, s).Photograph()
	m := s.Mission
	m.Beacons = m.Beacons[:3]
	all := []int{1, 2, 3, 4}
	for name, c := range map[string]struct {
		build func(mission.Marker) (detect.Detector, error)
		want  []int
	}{
		"the mission's": {func(mission.Marker) (detect.Detector, error) { return detect.New(m) }, all[:3]},
		"any id":        {detect.NewForAnyID, all},
		"cold search":   {detect.NewColdSearch, all},
		"OpenCV's":      {detect.NewOpenCV, all},
	} {
		detector, err := c.build(m.Marker)
		if err != nil {
			t.Fatal(err)
		}
		sightings, err := detector.Detect(img, nil)
		detector.Close()
		var ids []int
		for _, sighting := range sightings {
			ids = append(ids, sighting.ID)
		}
		if slices.Sort(ids); err != nil || !slices.Equal(ids, c.want) {
			t.Errorf("%s found %v, %v; want %v", name, ids, err, c.want)
		}
	}
}
