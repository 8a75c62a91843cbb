package sim_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

func TestSeedFixesARenderedFlight(t *testing.T) {
	t.Parallel()
	tr := brief(t, "px4", guidance.Default, 1)
	tr.NoRender, tr.Mission.Camera.FPS = false, 10
	first, again := tr.fly(t), tr.fly(t)
	tr.World.Seed++
	other := tr.fly(t)
	if !first.Kept || !reflect.DeepEqual(first.samples, again.samples) {
		t.Error("two flights with one seed differ, or did not hold")
	}
	if first.last().PositionNED == other.last().PositionNED {
		t.Error("another seed gave the same flight")
	}
}

func TestFlightStartsWhereTheScenarioSays(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		f := cruising(t, model, 1).fly(t)
		start := f.samples[0]
		atMost(t, "the miss of the start", r3.Norm(r3.Sub(start.PositionNED, r3.Vec{X: 1.2, Y: -0.8, Z: -7})), 0.005)
		atMost(t, "the first error's miss", math.Abs(start.Error-math.Hypot(1.2, 0.8)), 0.005)
		atMost(t, "the miss of the moving point", math.Hypot(f.last().PointNED.X-0.5, f.last().PointNED.Y-0.8), 1e-6)
		if start.T != 0 || len(f.samples) != 51 {
			t.Errorf("there are %d samples from %v s", len(f.samples), start.T)
		}
	})
}

func TestCancellingEndsTheFlight(t *testing.T) {
	for _, model := range []string{sim.Ideal, "px4"} {
		tr := newTrial(t, "still", model, guidance.Default)
		ctx, cancel := context.WithCancel(t.Context())
		tr.Sample = func(s sim.Sample) {
			if s.T >= 1 {
				cancel()
			}
		}
		result, err := sim.Run(ctx, tr.Scenario, tr.Options)
		if !errors.Is(err, context.Canceled) || result.Duration != 1 {
			t.Errorf("%s flew %v s, and ended with %v", model, result.Duration, err)
		}
		cancel()
	}
}

func TestScoreTakesOnlyTheEnd(t *testing.T) {
	score := sim.NewScore(100)
	for i := range 10001 {
		s := sim.Sample{T: float64(i) / 100, Error: 9}
		if s.T >= 70 {
			s.Error = math.Abs(math.Sin(math.Pi * s.T))
			s.LeanNED = r3.Vec{X: 1, Y: 9.80665 * math.Tan(2*math.Pi/180) * float64(1-i%2*2)}
		}
		score.Add(s)
	}
	r := score.Result()
	atMost(t, "the miss of the RMS", math.Abs(r.RMSError-math.Sqrt(0.5)), 1e-3)
	atMost(t, "the miss of the peak", math.Abs(r.PeakError-1), 1e-3)
	atMost(t, "the miss of the tilt's variation", math.Abs(r.TiltVariation-2), 1e-3)
}

// The true point of the slant geometry depends on the height, and that of the plane does not.
func TestTruePointFollowsTheGeometry(t *testing.T) {
	tr := newTrial(t, "still", "px4", guidance.Default)
	lopsided(tr)
	tr.World.BeaconVelocity[0] = scenario.Signal{Constant: 1}
	for _, geometry := range []guidance.Geometry{guidance.Plane, guidance.Slant} {
		tr.Mission.Geometry = geometry
		world := sim.NewWorld(tr.Scenario, nil)
		for _, z := range []float64{-3, -9} {
			point, err := world.PointNED(5, z)
			if err != nil {
				t.Fatal(err)
			}
			var pull r3.Vec
			for i, beacon := range world.BeaconsNED(5) {
				line := r3.Sub(beacon, point)
				if geometry == guidance.Plane {
					line.Z = 0
				}
				pull = r3.Add(pull, r3.Scale(tr.Mission.Beacons[i].Weight, r3.Unit(line)))
			}
			atMost(t, "the horizontal pull at the "+string(geometry)+" point", math.Hypot(pull.X, pull.Y), 1e-5)
		}
	}
}
