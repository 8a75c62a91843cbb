package bearings

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

func TestARollingDeckIsNotTakenForAWrongAttitude(t *testing.T) {
	r := newRig(t, 6)
	level := slices.Clone(r.beacons)
	r.edit = func(seen []Observation) []Observation {
		for i, b := range level {
			r.beacons[i] = r3.Rotate(b, 0.07*math.Sin(1.1*r.now.Seconds()), r3.Vec{X: 1})
		}
		return seen
	}
	// Read as the attitude's, that roll would be 0.49 m on the ground.
	atMost(t, "the error", r.fly(40*time.Second), 0.49/4)
}

func TestUncertaintyGrowsWhileUnseen(t *testing.T) {
	r := newRig(t, 6)
	r.fly(10 * time.Second)
	r.edit = func(seen []Observation) []Observation { return seen[1:] }
	var last float64
	for range 4 {
		r.fly(2 * time.Second)
		estimate, _ := r.At(r.now)
		sigma := math.Sqrt(r.Variance(r.now, []r3.Vec{{X: 1}, {X: -1}}))
		if sigma <= last || estimate.Beacons[0].Sigma <= estimate.Beacons[1].Sigma {
			t.Fatalf("the hidden beacon's standard deviation went from %v to %v", last, sigma)
		}
		last = sigma
	}
}

func TestAResetOfTheHeadingTurnsTheEstimate(t *testing.T) {
	r := newRig(t, 6)
	r.fly(5 * time.Second)
	before, _ := r.At(r.now)
	r.Turn(0.5)
	after, _ := r.At(r.now)
	for i, place := range before.Beacons {
		atMost(t, "the miss", apart(after.Beacons[i].RelativeNED, r3.Rotate(place.RelativeNED, 0.5, r3.Vec{Z: 1})), 0.003)
	}
}
