package missionfile

import (
	"reflect"
	"testing"
	"time"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
)

func TestKeysForChangesInFlight(t *testing.T) {
	dir := folder(t)
	m := mustLoad(t, dir, beaconLines(
		"{id: 1, marker_size: 0.1}", "{id: 2, optional: yes}", "{id: 3, optional: true, lost_after: 0.7}")+
		"lost_after: 9\nheight: 7\nlanding_target: true\nadjustable: {weights: [-1, 4], height: [3, 17], laws: [Damped]}")
	beacons := []mission.Beacon{
		{ID: 1, Weight: 1, MarkerSize: 0.1},
		{ID: 2, Weight: 1, Optional: true, LostAfter: 9 * time.Second},
		{ID: 3, Weight: 1, Optional: true, LostAfter: 700 * time.Millisecond},
	}
	adjustable := mission.Adjustable{
		Weights: mission.Range{Min: -1, Max: 4}, Height: mission.Range{Min: 3, Max: 17},
		Laws: []guidance.Name{guidance.Damped},
	}
	if !reflect.DeepEqual(m.Beacons, beacons) || !reflect.DeepEqual(m.Adjustable, adjustable) || !m.LandingTarget {
		t.Errorf("read %+v", m)
	}
	text, err := Marshal(m)
	if err != nil {
		t.Fatal(err)
	}
	if got := mustLoad(t, dir, string(text)); !reflect.DeepEqual(got, m) {
		t.Errorf("got  %+v\nwant %+v\nfrom\n%s", got, m, text)
	}
}
