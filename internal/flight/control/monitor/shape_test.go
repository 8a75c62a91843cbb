package monitor

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
)

func TestATurnOfTheWholeGroupIsNoChangeOfShape(t *testing.T) {
	group := func(turn, stray float64) (places []bearings.Place) {
		for _, p := range []r3.Vec{{X: 2 + stray, Z: 7}, {Y: 2, Z: 7}, {X: -2, Y: -1, Z: 7}} {
			places = append(places, bearings.Place{Known: true, Moving: true, RelativeNED: r3.Rotate(p, turn, r3.Vec{Z: 1})})
		}
		return places
	}
	var s shape
	if s.changedBy(0, group(0, 0)) || s.changedBy(0, group(0.2, 0.01)) {
		t.Error("a turn passed for a change of shape")
	}
	if !s.changedBy(0, group(0.2, 0.2)) {
		t.Error("a beacon strayed by 0.2 m unnoticed")
	}
}
