package monitor

import (
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// guided is a vehicle that is flown 7 m above its beacons.
func guided() (*Monitors, Input) {
	m := New(mission.Mission{Limits: mission.Limits{Speed: 3, Acceleration: 2.5, Climb: 1, Floor: 2, Distance: 100}}, false)
	in := Input{Tick: stage.Tick{Dt: 0.02}, Estimate: new(estimator.Estimate), State: stage.Guiding}
	in.Vehicle.InAir, in.Vehicle.Motion.Height, in.Steering.Ceiling = true, 7, 17
	in.Estimate.Located, in.Estimate.Clearance = true, 7
	in.Estimate.Known = []guidance.Beacon{{Position: r3.Vec{Z: 7}, Weight: 1}}
	return m, in
}

func TestEachFaultNamesItsCause(t *testing.T) {
	recede := func(in *Input, t float64) { in.Estimate.OffsetNED.X = t }
	for _, c := range []struct {
		want      string
		transient bool
		change    func(in *Input, t float64)
	}{
		{"", false, func(*Input, float64) {}},
		{"limits.ceiling", false, func(in *Input, _ float64) {
			in.Estimate.GroupVelocityNED.Z, in.Estimate.Clearance, in.Vehicle.Motion.Height = -0.5, 3, 17
		}},
		{"limits.climb", false, func(in *Input, _ float64) { in.Estimate.GroupVelocityNED.Z, in.Estimate.Clearance = -2, 5 }},
		{"faster than limits.speed", false, func(in *Input, t float64) { recede(in, t); in.Estimate.GroupVelocityNED.X = 4 }},
		{"limits.acceleration", false, func(in *Input, t float64) { recede(in, t); in.Steering.Limited = true }},
		{"no limit holds it back", false, func(in *Input, t float64) {
			recede(in, t)
			in.Estimate.Beacons = []bearings.Place{{Known: true, Moving: true}}
		}},
		// A gap that opens as the group sets off, and then closes, is no runaway.
		{"", false, func(in *Input, t float64) {
			in.Estimate.OffsetNED.X, in.Estimate.VelocityNED.X = max(0, min(3*t, 6-t)), t-1.5
		}},
		{"swinging", false, func(in *Input, t float64) {
			in.Estimate.AccelerationNED.X, in.Steering.AccelerationNED.X = 3*math.Sin(3*t), 3*math.Sin(3*t)
		}},
		// Nor is rough air a swing of weber's making.
		{"", false, func(in *Input, t float64) { in.Estimate.AccelerationNED.X = 3 * math.Sin(3*t) }},
		{"limits.distance", false, func(in *Input, _ float64) { in.Vehicle.Motion.VelocityNED.X = 8 }},
		{NoBeacon, true, func(in *Input, _ float64) { in.Estimate.Blind = true }},
	} {
		m, in := guided()
		var got Fault
		for ; got.Reason == "" && in.Now < 20*time.Second; in.Now += 20 * time.Millisecond {
			c.change(&in, in.Now.Seconds())
			m.Flown(in)
			got = m.flightFault(in, new(stage.Log))
		}
		if !strings.Contains(got.Reason, c.want) || (c.want == "") != (got.Reason == "") || got.Transient != c.transient {
			t.Errorf("want %q, got %+v", c.want, got)
		}
	}
}

func TestCoastingEndsWhenThePlaceIsTooUncertain(t *testing.T) {
	for sigma, want := range map[float64]bool{0.3: false, 1.5: true} {
		m, in := guided()
		in.Now, in.Estimate.Blind, in.Estimate.PositionSigma.Y = time.Second, true, sigma
		if got := m.lost(in, new(stage.Log)); got != want {
			t.Errorf("with a standard deviation of %v m, lost is %v", sigma, got)
		}
	}
}
