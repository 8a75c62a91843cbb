package sim_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

// onBearings is newTrial for a law that reads the measured bearings, with some of the scenario's keys replaced.
func onBearings(t testing.TB, name, model string, law guidance.Name, settings ...string) *trial {
	t.Helper()
	changes := sim.Changes{Law: law, Model: model}
	for _, text := range append([]string{"law.input=bearings"}, settings...) {
		setting, err := missionfile.ParseSetting(text)
		if err != nil {
			t.Fatal(err)
		}
		changes.Settings = append(changes.Settings, setting)
	}
	s, _, err := changes.Load(filepath.Join("..", "..", "examples", "scenarios", name+".yaml"))
	if err != nil {
		t.Fatal(err)
	}
	s.World.Seed += *seed
	return &trial{Scenario: s, Options: sim.Options{NoRender: true}}
}

// someLaws runs a subtest for the laws given, on the autopilots in turn. With WEBER_LONG=1 it runs all on both.
func someLaws(t *testing.T, few []guidance.Name, test func(t *testing.T, law guidance.Name, model string)) {
	if long() {
		few = guidance.Names()
	}
	for i, law := range few {
		for k, model := range models {
			if long() || k == i%len(models) {
				t.Run(string(law)+"/"+model, func(t *testing.T) {
					t.Parallel()
					test(t, law, model)
				})
			}
		}
	}
}

// predictedLag solves for where a law for resting beacons commands the velocity v of cruising ones.
// It returns false for the other laws.
func predictedLag(tr *trial, gains guidance.Gains, v r3.Vec) (lag float64, ok bool) {
	switch tr.Mission.Law.Name {
	case guidance.Gradient:
	case guidance.FiniteTime:
		// Within the layer, sig is the chord, which lies under the curve.
		a := gains["a"]
		undo := func(u float64) float64 { return max(math.Pow(u, 1/a), u*math.Pow(gains["layer"], 1-a)) }
		v = r3.Vec{X: undo(v.X), Y: undo(v.Y)}
	case guidance.Damped:
		v = r3.Scale(gains["k"], v)
	default:
		return 0, false
	}
	var beacons []guidance.Beacon
	for i, b := range tr.World.Beacons {
		beacons = append(beacons, guidance.Beacon{Position: b.PositionNED, Weight: tr.Mission.Beacons[i].Weight})
	}
	var p r3.Vec
	for range 200 {
		p = r3.Add(p, r3.Scale(0.2, r3.Sub(guidance.Sum(beacons, p), r3.Scale(1/gains["scale"], v))))
	}
	return r3.Norm(p), true
}

func TestOnBearingsTheLawsDiffer(t *testing.T) {
	// The sliding laws lag within their layer, and the others learn the velocity.
	bounds := map[guidance.Name][2]float64{
		guidance.Adaptive: {0, 0.10}, guidance.DampedAdaptive: {0, 0.15}, guidance.DampedSliding: {0, 0.10},
		guidance.Sliding: {0.15, 0.30}, guidance.AdaptiveSliding: {0.15, 0.35},
	}
	few := []guidance.Name{guidance.Sliding, guidance.Gradient, guidance.DampedAdaptive, guidance.Adaptive}
	someLaws(t, few, func(t *testing.T, law guidance.Name, model string) {
		tr := onBearings(t, "cruise", model, law)
		f, within := tr.fly(t), bounds[law]
		if lag, ok := predictedLag(tr, f.Gains, r3.Vec{X: 0.24, Y: 0.32}); ok {
			t.Logf("the predicted lag is %.3f m", lag)
			within = [2]float64{max(0.85*lag, 0.2), 1.15 * lag}
		}
		if f.wantHold(t, within[1]); f.RMSError < within[0] {
			t.Errorf("the error is under %.3f m, so something but the law follows the beacons", within[0])
		}
	})
}

func TestOnBearingsARestingGroupIsHeld(t *testing.T) {
	someLaws(t, []guidance.Name{guidance.Damped}, func(t *testing.T, law guidance.Name, model string) {
		onBearings(t, "still", model, law).fly(t).wantHold(t, 0.08)
	})
}

func TestOnBearingsMarkerSizeDoesNotMatter(t *testing.T) {
	someLaws(t, []guidance.Name{guidance.DampedSliding}, func(t *testing.T, law guidance.Name, model string) {
		fly := func(size float64) *flown {
			tr := onBearings(t, "cruise", model, law)
			if tr.Mission.Marker.Size = size; !long() {
				tr.World.Duration = 15
			}
			return tr.fly(t)
		}
		right, wrong := fly(0.4), fly(1.2)
		var apart float64
		for i, s := range right.samples {
			apart = max(apart, r3.Norm(r3.Sub(s.PositionNED, wrong.samples[i].PositionNED)))
		}
		t.Logf("the trajectories are at most %.2f mm apart", 1000*apart)
		atMost(t, "the distance between the trajectories", apart, 0.01)
	})
}

func TestOnBearingsInEachGeometry(t *testing.T) {
	someLaws(t, nil, func(t *testing.T, law guidance.Name, model string) {
		onBearings(t, "still", model, law, "geometry=slant", "beacons[0].weight=1.5").fly(t).wantHold(t, 0.10)

		// The beacons stand on masts around the vehicle, whose lens sees above the horizon.
		tr := onBearings(t, "still", model, law, "geometry=space", "height=null", "agent.position=[1.2, -0.8, -5]")
		fisheye(tr)
		lens := &tr.Mission.Camera.Lens
		lens.Height, lens.Cy, lens.Fx, lens.Fy, lens.Distortion = 1280, 640, 300, 300, []float64{0, 0, 0, 0}
		for i, height := range []float64{5, 2.5, 4.5, 2.5, 5.5, 1} {
			sin, cos := math.Sincos(float64(i) * math.Pi / 3)
			tr.World.Beacons[i].PositionNED = r3.Vec{X: 4 * cos, Y: 4.5 * sin, Z: -height}
		}
		tr.fly(t).wantHold(t, 0.12)
	})
}

func TestOnBearingsAHiddenBeaconIsBridgedAndThenBrakes(t *testing.T) {
	f := onBearings(t, "still", "px4", guidance.Adaptive, "duration=20",
		"beacons[1].hidden=[[3, 4], [6, 8.5], [12, 60]]").fly(t)
	f.wantEvent(t, "beacon 2", "bridged")
	f.wantEvent(t, "braking", "beacon 2")
	for at, want := range map[float64]control.State{
		3.9: control.Guiding, 7.4: control.Guiding, 8: control.Braking, 10: control.Guiding, 19: control.Standby,
	} {
		if got := f.at(at).Output.State; got != want {
			t.Errorf("at %v s weber is %s, not %s", at, got, want)
		}
	}
}

// bruteForce returns the lowest place on a 2 mm grid within 0.3 m of p, unless that is at the grid's edge.
func bruteForce(t *testing.T, beacons []guidance.Beacon, p r3.Vec) r3.Vec {
	const half = 300
	best, least := r3.Vec{}, math.Inf(1)
	for x := -half; x <= half; x += 2 {
		for y := -half; y <= half; y += 2 {
			offset := r3.Vec{X: float64(x) / 1000, Y: float64(y) / 1000}
			if cost := guidance.Cost(beacons, r3.Add(p, offset)); cost < least {
				best, least = offset, cost
			}
		}
	}
	if max(math.Abs(best.X), math.Abs(best.Y)) >= 0.3 {
		t.Fatalf("there is no minimum near %v", p)
	}
	return r3.Add(p, best)
}

func TestARepellingBeaconLeavesTheNearerMinimum(t *testing.T) {
	for input, start := range map[string]float64{"estimate": 0.8, "bearings": -0.8} {
		tr := onBearings(t, "repel", "ardupilot", guidance.Adaptive, "law.input="+input, "duration=40")
		tr.World.Agent.PositionNED.Y = start
		f := tr.fly(t)
		var beacons []guidance.Beacon
		for i, b := range tr.World.Beacons {
			beacons = append(beacons, guidance.Beacon{Position: b.PositionNED, Weight: tr.Mission.Beacons[i].Weight})
		}
		level := func(v r3.Vec) r3.Vec { return r3.Vec{X: v.X, Y: v.Y} }
		want := bruteForce(t, beacons, level(f.last().PositionNED))
		if got := level(f.last().PointNED); r3.Norm(r3.Sub(got, want)) > 0.005 || want.Y*start < 0 {
			t.Errorf("on %s from %v m east, the flight is scored against %v; a search finds %v", input, start, got, want)
		}
		f.wantHold(t, 0.08)
	}
}

func TestAScriptThatFailsInFlightBrakes(t *testing.T) {
	for body, want := range map[string]string{
		"return m.s / 0": "divided by zero", "while m.t:\n      pass": "too many steps",
	} {
		tr := onBearings(t, "still", "px4", guidance.Default, "duration=6")
		tr.Mission.Law.Name, tr.Mission.Law.Script = mission.Scripted, mission.Script{
			Path: "late.star",
			Text: "command = 'velocity'\ndef step(m, state, gains):\n  if m.t > 1.5:\n    " + body + "\n  return 0.2 * m.s\n",
		}
		f := tr.fly(t)
		f.wantEvent(t, "braking", "late.star:4:", want)
		if speed := r3.Norm(f.last().VelocityNED); f.Kept || f.at(1.7).Output.State != control.Braking || speed > 0.2 {
			t.Errorf("it ended in %s at %.2f m/s", f.State, speed)
		}
	}
}

// The rule on the setpoint timeout must know a script that accelerates, whose name does not tell.
func TestAnAcceleratingScriptNeedsAShortTimeout(t *testing.T) {
	tr := onBearings(t, "still", "ardupilot", guidance.Default, "duration=1")
	tr.Mission.Law.Name, tr.Mission.Law.Script = mission.Scripted, mission.Script{
		Text: "command = 'acceleration'\ndef step(m, state, gains):\n  return -m.velocity\n", Accelerates: true,
	}
	tr.Vehicle = func(c *vehicle.Config) { c.Parameters["GUID_TIMEOUT"] = 3 }
	result, err := sim.Run(t.Context(), tr.Scenario, tr.Options)
	if said := fmt.Sprint(err, result.Hold); result.Kept || !strings.Contains(said, "GUID_TIMEOUT") {
		t.Errorf("got %s", said)
	}
}
