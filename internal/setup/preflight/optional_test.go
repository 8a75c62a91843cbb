package preflight

import (
	"testing"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/mission"
)

func TestMirroringDoesNotWaitForAnOptionalBeacon(t *testing.T) {
	for optional, want := range map[bool]Verdict{true: Pass, false: Warn} {
		l := New(mission.Mission{Beacons: []mission.Beacon{{ID: 1}, {ID: 2}, {ID: 3}, {ID: 4, Optional: optional}}}, Setup{})
		for range minSightings {
			l.markers.add(0, 0, []bearings.Sighting{{ID: 1}, {ID: 2}, {ID: 3}})
		}
		if got := l.mirrorItem(); got.Verdict != want {
			t.Errorf("with an unseen beacon (optional: %v), the item is %+v", optional, got)
		}
	}
}
