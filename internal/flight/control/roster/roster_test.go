package roster

import (
	"testing"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

func TestTimeInTheDarkIsNoAbsence(t *testing.T) {
	const frame = 50 * time.Millisecond
	m := mission.Mission{Beacons: []mission.Beacon{{Weight: 1, Optional: true, LostAfter: 2 * time.Second}}}
	r, est := New(m), &estimator.Estimate{Markers: make([]estimator.Marker, 1)}
	est.Beacons, est.Members = []bearings.Place{{Known: true}}, []int{0}
	for _, phase := range []struct {
		name         string
		span         time.Duration
		others, seen bool
		weight       float64
	}{
		{"in sight", time.Second, true, true, 1},
		{"the camera is dark", time.Minute, false, false, 1},
		{"the others are found first", time.Second, true, false, 1},
		{"it stays away", time.Second, true, false, 0},
	} {
		var weights []float64
		for range phase.span / frame {
			if est.Exposure += frame; phase.others {
				est.SightExposure = est.Exposure
			}
			if phase.seen {
				est.Markers[0].Exposure = est.Exposure
			}
			weights = r.Step(Input{Estimate: est, Weights: m.Weights()}, new(stage.Log))
		}
		if weights[0] != phase.weight {
			t.Errorf("%s: the weight is %v", phase.name, weights[0])
		}
	}
}
