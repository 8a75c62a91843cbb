package landing

import (
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
)

func TestAMarkerAtThePointStandsInForTheGroup(t *testing.T) {
	for name, c := range map[string]struct {
		// arm leads from the marker that stays in sight to the point.
		arm   float64
		mode  string
		after time.Duration
		want  bool
	}{
		"landing":        {0.1, "LAND", time.Second, true},
		"hovering":       {0.1, "LOITER", time.Second, false},
		"too late":       {0.1, "LAND", 11 * time.Second, false},
		"far from there": {0.5, "LAND", time.Second, false},
	} {
		est := &estimator.Estimate{Markers: make([]estimator.Marker, 2)}
		est.Located, est.Complete, est.Members, est.Height, est.OffsetNED = true, true, []int{0, 1}, 2, r3.Vec{X: c.arm}
		est.Beacons = []bearings.Place{
			{Known: true, RelativeNED: r3.Vec{X: 3, Z: 2}}, {Known: true, RelativeNED: r3.Vec{Z: 2}},
		}
		in := Input{Estimate: est}
		in.Vehicle.Mode = c.mode
		var r Reporter
		if r.Step(in, new(stage.Log)) == nil {
			t.Fatalf("%s: a whole group has no target", name)
		}
		in.Now, est.AttitudeAt = c.after, c.after
		est.Complete, est.Members, est.OffsetNED = false, []int{1}, r3.Vec{X: 9}
		est.Beacons = []bearings.Place{{}, {Known: true, RelativeNED: r3.Vec{Y: 0.25, Z: 1}}}
		target := r.Step(in, new(stage.Log))
		if (target != nil) != c.want || c.want && target.OffsetNED != (r3.Vec{X: c.arm, Y: 0.25, Z: 1}) {
			t.Errorf("%s: the target is %+v", name, target)
		}
	}
}
