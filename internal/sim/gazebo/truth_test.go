package gazebo

import (
	"fmt"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/recorder"
)

// truePoint is the witness's, for a vehicle and beacons at those places.
func truePoint(t *testing.T, w *Witness, vehicleNED r3.Vec, beacons []guidance.Beacon) r3.Vec {
	t.Helper()
	enu := func(p r3.Vec) r3.Vec { return r3.Vec{X: p.Y, Y: p.X, Z: -p.Z} }
	places := map[string]r3.Vec{w.vehicle: enu(vehicleNED)}
	for i, b := range beacons {
		places[fmt.Sprint("beacon_", w.mission.Beacons[i].ID)] = enu(b.Position)
	}
	if err := w.take(places); err != nil {
		t.Fatal(err)
	}
	return w.truth.Load().PointNED
}

func witnessOf(m mission.Mission) *Witness { return newWitness(m, "iris", func(recorder.Truth) {}) }

func TestTheTruthIsOfTheSumInForce(t *testing.T) {
	s, vehicle := sample(t, "scenarios/roster"), r3.Vec{Z: -8}
	w := witnessOf(s.Mission)
	var beacons []guidance.Beacon
	for _, b := range s.World.Beacons {
		beacons = append(beacons, guidance.Beacon{Position: b.PositionNED, Weight: 1})
	}
	expect := func(when string, now time.Duration, seen int) {
		t.Helper()
		out := control.Output{Beacons: make([]control.Beacon, len(beacons))}
		for i := range seen {
			out.Beacons[i].Visibility = control.Visible
		}
		w.Step(flight.Step{Input: control.Input{Now: now}, Output: out})
		want, err := s.Mission.Geometry.Point(beacons[:seen], vehicle.Z)
		if got := truePoint(t, w, vehicle, beacons); err != nil || r3.Norm(r3.Sub(got, want)) > 1e-6 {
			t.Errorf("%s, the point is %.3f, not %.3f: %v", when, got, want, err)
		}
	}
	expect("before beacon 5 has come", time.Second, 4)
	expect("after beacon 4 has left", time.Minute, 3)
	beacons[0].Weight = 1.5
	flight.Adopter(w).Adopt([]control.Command{{Kind: control.SetWeight, Beacon: 1, Value: 1.5}})
	expect("after a ground station's change", time.Minute, 3)
}

func TestTheTruthIsTheMinimumThatTheVehicleHolds(t *testing.T) {
	beacons := []guidance.Beacon{
		{Position: r3.Vec{X: 4}, Weight: 1}, {Position: r3.Vec{X: -4}, Weight: 1},
		{Position: r3.Vec{Y: 2}, Weight: 1}, {Position: r3.Vec{Y: -2.2}, Weight: 1}, {Weight: -1.5},
	}
	m := mission.Mission{Geometry: guidance.Plane}
	for i, b := range beacons {
		m.Beacons = append(m.Beacons, mission.Beacon{ID: i, Weight: b.Weight})
	}
	minima, err := m.Geometry.Minima(beacons, -8)
	if err != nil || len(minima) < 2 {
		t.Fatalf("the minima are %v: %v", minima, err)
	}
	for _, at := range minima {
		if got := truePoint(t, witnessOf(m), at, beacons); r3.Norm(r3.Sub(got, at)) > 1e-3 {
			t.Errorf("a vehicle at the minimum %.2f is scored against %.2f", at, got)
		}
	}
}
