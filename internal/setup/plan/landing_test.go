package plan

import (
	"math"
	"strings"
	"testing"

	"github.com/weber/weber/internal/mission"
)

func TestALandingSeesTheMarkersDownToAHeight(t *testing.T) {
	if p := planned(t, diamond, nil); p.Landing != nil {
		t.Errorf("a mission with no landing target has %+v", p.Landing)
	}
	// The image reaches half the height along north, and the whole of it along east. A marker needs this much round it.
	reach := func(size float64) float64 { return size * (1 + 2.0/6) / math.Sqrt2 }
	bare := planned(t, diamond, func(m *mission.Mission) { m.LandingTarget = true })
	if got := *bare.Landing; math.Abs(got.All-2*(2+reach(0.4))) > 0.05 || math.Abs(got.Any-(2+reach(0.4))) > 0.05 {
		t.Errorf("the diamond gives %+v", got)
	}
	if !strings.Contains(strings.Join(bare.Warnings, "\n"), "loses the last marker at 2.4 m") {
		t.Errorf("the warnings are %q", bare.Warnings)
	}

	for size, want := range map[float64]float64{0.1: 2 * reach(0.1), 0.03: bare.Landing.Any} {
		p := planned(t, diamond+" 0,0", func(m *mission.Mission) {
			m.LandingTarget, m.Beacons[4] = true, mission.Beacon{ID: 5, Weight: 0.001, MarkerSize: size, Optional: true}
		})
		if math.Abs(p.Landing.Any-want) > 0.01 || math.Abs(p.Heights.Max-bare.Heights.Max) > 0.01 {
			t.Errorf("a %v m marker gives %+v, not %.2f m, and the heights %+v", size, p.Landing, want, p.Heights)
		}
	}
}

func TestANestedMarkerDoesNotHideTheBeaconAtThePoint(t *testing.T) {
	p := planned(t, "2,0 -1,2 -1,-2 0,0 0,0", func(m *mission.Mission) {
		m.Height, m.Beacons[3] = 8, mission.Beacon{ID: 4, Weight: 0.001, MarkerSize: 0.05, Optional: true}
	})
	text := strings.Join(p.Lines(), "\n")
	if !strings.Contains(text, "lies on beacon 5") || strings.Count(text, "joins lower down") != 1 {
		t.Error(text)
	}
}
