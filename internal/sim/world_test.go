package sim_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

func TestBeaconsAreWhereTheKeysSay(t *testing.T) {
	tr := newTrial(t, "walkers", "px4", guidance.Default)
	w := &tr.World
	w.BeaconRotation = scenario.Rotation{
		Roll: scenario.Signal{Amplitude: 0.3, Frequency: 1.1, Phase: 0.4}, Pitch: scenario.Signal{Constant: 0.2},
		YawRate: scenario.Signal{Constant: 0.1, Amplitude: 0.2, Frequency: 0.7},
	}
	const end, dt = 7.0, 1e-4
	var centre, travel, own r3.Vec
	var yaw float64
	for at := dt / 2; at < end; at += dt {
		travel, own = geom.AddScaled(travel, dt, w.BeaconVelocity.At(at)), geom.AddScaled(own, dt, w.Beacons[2].Velocity.At(at))
		yaw += dt * w.BeaconRotation.YawRate.At(at)
	}
	for _, b := range w.Beacons {
		centre = geom.AddScaled(centre, 0.2, b.PositionNED)
	}
	arm := r3.Add(r3.Sub(w.Beacons[2].PositionNED, centre), own)
	arm = r3.Rotate(r3.Rotate(r3.Rotate(arm, 0.3*math.Sin(1.1*end+0.4), r3.Vec{X: 1}), 0.2, r3.Vec{Y: 1}), yaw, r3.Vec{Z: 1})
	got := sim.NewWorld(tr.Scenario, nil).BeaconsNED(end)[2]
	atMost(t, "the miss", r3.Norm(r3.Sub(got, r3.Add(r3.Add(centre, travel), arm))), 1e-6)
}

func TestAStoppedGroupRestsAndGoesOn(t *testing.T) {
	tr := newTrial(t, "convoy", "px4", guidance.Default)
	tr.World.Stops = []scenario.Stop{{At: 10, Over: 2, Rest: 3, Restart: 4}}
	world := sim.NewWorld(tr.Scenario, nil)
	for at, want := range map[float64][2]float64{9: {9, 1}, 11: {10.75, 0.5}, 14: {11, 0}, 17: {11.5, 0.5}, 20: {14, 1}} {
		north, speed := world.BeaconsNED(at)[0].X-1, world.VelocityNED(at).X
		if math.Abs(north-0.5*want[0]) > 1e-9 || math.Abs(speed-0.5*want[1]) > 1e-9 {
			t.Errorf("at %v s the group has gone %v m, at %v m/s", at, north, speed)
		}
	}
}

func TestTheGroundLiesAlongTheRoute(t *testing.T) {
	world := sim.NewWorld(newTrial(t, "hill", "px4", guidance.Default).Scenario, nil)
	for north, want := range map[float64]float64{-20: 0, 30: -4.5, 79: -12, 200: -12} {
		atMost(t, "the ground's miss", math.Abs(world.GroundZ(40, r3.Vec{X: north})-want), 0.03)
	}
}

func TestStrikingTheGroundEndsTheFlight(t *testing.T) {
	tr := brief(t, "px4", guidance.Default, 30, sim.Fault{Kind: sim.Takeover, From: 0.1, To: forever})
	tr.World.BeaconVelocity[2].Constant = -1
	if f := tr.fly(t); !f.Crashed || f.Kept || math.Abs(f.Duration-7) > 0.3 {
		t.Errorf("crashed: %v, after %.1f s", f.Crashed, f.Duration)
	}
}

func TestGustsHaveTheirStrength(t *testing.T) {
	gusts := sim.NewGusts(scenario.World{Gusts: 1.5, Seed: 1})
	var squares float64
	for range 20000 {
		squares += math.Pow(gusts.Step(0.5).X, 2) / 20000
	}
	atMost(t, "the RMS speed's miss", math.Abs(math.Sqrt(squares)-1.5), 0.06)
}
