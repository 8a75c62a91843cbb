package sim_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

// hardest names the most demanding scenario that each law is made for.
var hardest = map[guidance.Name]string{
	guidance.Gradient: "still", guidance.FiniteTime: "still", guidance.Damped: "still",
	guidance.Adaptive: "convoy", guidance.DampedAdaptive: "convoy",
	guidance.Sliding: "sway", guidance.AdaptiveSliding: "sway", guidance.DampedSliding: "sway",
}

// eachLaw runs a subtest for every law on both autopilots in a long run, and else for one of those.
func eachLaw(t *testing.T, usualLaw guidance.Name, usualModel string, test func(t *testing.T, law guidance.Name, model string)) {
	for _, law := range guidance.Names() {
		for _, model := range models {
			if long() || (law == usualLaw && model == usualModel) {
				t.Run(string(law)+"/"+model, func(t *testing.T) {
					t.Parallel()
					test(t, law, model)
				})
			}
		}
	}
}

// TestStableOverHeightAndDelay flies the corners of the range. High up, the attitude's own error is worth 0.08 m.
func TestStableOverHeightAndDelay(t *testing.T) {
	const limit = 0.3
	for _, c := range []struct {
		height float64
		delay  time.Duration
		usual  guidance.Name
	}{
		{4, 30 * time.Millisecond, ""},
		{4, 250 * time.Millisecond, guidance.DampedSliding},
		{25, 30 * time.Millisecond, ""},
		{25, 250 * time.Millisecond, guidance.Adaptive},
	} {
		t.Run(fmt.Sprintf("%gm-%v", c.height, c.delay), func(t *testing.T) {
			eachLaw(t, c.usual, "px4", func(t *testing.T, law guidance.Name, model string) {
				tr := newTrial(t, hardest[law], model, law)
				tr.Mission.Height, tr.Mission.Camera.Delay = c.height, c.delay
				if c.height > 15 {
					tr.Mission.Marker.Size = 0.8
					setTrueSize(tr, 0.8)
				}
				tr.fly(t).wantHold(t, limit)
			})
		})
	}
}

func setTrueSize(tr *trial, size float64) {
	for i := range tr.World.Beacons {
		tr.World.Beacons[i].Size = size
	}
}

// onPoles lifts the beacons off the ground, each by its own height.
func onPoles(tr *trial, heights ...float64) {
	tr.World.Dimensions = 3
	for i, height := range heights {
		tr.World.Beacons[i].PositionNED.Z = -height
	}
}

// TestVariations changes one thing at a time about the still scenario.
func TestVariations(t *testing.T) {
	for i, c := range []struct {
		name   string
		limit  float64
		usual  guidance.Name
		change func(*trial)
	}{
		{"point-on-a-beacon", 0.10, guidance.Sliding, func(tr *trial) { tr.Mission.Beacons[0].Weight = 7 }},
		{"beacon-in-the-middle", 0.10, "", func(tr *trial) { tr.World.Beacons[4].PositionNED = r3.Vec{X: 0.1, Y: 0.1} }},
		{"three-beacons", 0.05, "", func(tr *trial) {
			tr.Mission.Beacons = tr.Mission.Beacons[:3]
			tr.World.Beacons = []scenario.WorldBeacon{tr.World.Beacons[0], tr.World.Beacons[2], tr.World.Beacons[4]}
		}},
		{"slant", 0.05, guidance.Damped, func(tr *trial) { lopsided(tr); tr.Mission.Geometry = guidance.Slant }},
		{"markers-larger", 0.05, guidance.DampedSliding, func(tr *trial) { lopsided(tr); setTrueSize(tr, 1.25*0.4) }},
		{"markers-smaller", 0.05, "", func(tr *trial) { lopsided(tr); setTrueSize(tr, 0.75*0.4) }},
		{"one-marker-larger", 0.05, "", func(tr *trial) { lopsided(tr); tr.World.Beacons[0].Size = 1.25 * 0.4 }},
		{"no-marker-size", 0.05, "", func(tr *trial) { lopsided(tr); tr.Mission.Marker.Size = 0 }},
		{"off-one-plane", 0.05, guidance.Gradient, func(tr *trial) { lopsided(tr); onPoles(tr, 0, 1.5, 0.3, 2, 0, 1) }},
		{"off-one-plane-hidden", 0.10, "", func(tr *trial) {
			onPoles(tr, 2, 1.5, 0.3, 0, 0, 1)
			tr.World.Beacons[0].Hidden, tr.World.Beacons[1].Hidden = [][2]float64{{25, 50}}, [][2]float64{{35, 60}}
		}},
		{"on-a-slope", 0.05, "", func(tr *trial) { onPoles(tr, 0.3, 0.4, 0.3, 0.1, 0, 0.1) }},
		{"on-a-gentle-slope", 0.05, "", func(tr *trial) { onPoles(tr, 0.15, 0.2, 0.15, 0.05, 0, 0.05) }},
		{"turned-and-offset", 0.05, "", func(tr *trial) {
			tr.World.Agent.Heading = 2.2
			tr.Mission.Camera.Mount = tr.Mission.Camera.Mount.Turned(0.05, 0.1, 1)
			tr.Mission.Camera.Mount.Offset = r3.Vec{X: 0.2, Y: -0.1, Z: 0.1}
		}},
		{"slow-autopilot-clock", 0.05, "", func(tr *trial) { tr.ClockRate = 0.95 }},
		{"delay-understated", 0.05, "", func(tr *trial) {
			tr.Mission.Camera.Delay = 130 * time.Millisecond
			tr.Faults = sim.Faults{{Kind: sim.StaleFrames, From: math.Inf(-1), To: forever, Amount: -0.05}}
		}},
		{"group-too-wide", 0.10, "", func(tr *trial) {
			for i := range tr.World.Beacons {
				tr.World.Beacons[i].PositionNED.X *= 5
			}
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			eachLaw(t, c.usual, models[i%2], func(t *testing.T, law guidance.Name, model string) {
				tr := newTrial(t, "still", model, law)
				c.change(tr)
				tr.fly(t).wantHold(t, c.limit)
			})
		})
	}
}

// TestPoorVehicle has PX4 SITL's drag and estimate. Its attitude error alone is worth over 0.2 m, and 1° of tilt.
func TestPoorVehicle(t *testing.T) {
	eachLaw(t, guidance.Default, "px4", func(t *testing.T, law guidance.Name, model string) {
		tr := newTrial(t, hardest[law], model, law)
		tr.World.Agent.Drag, tr.World.Agent.VelocityError = 1, 0.3
		f := tr.fly(t)
		t.Logf("%.3f m RMS, tilt %.2f°", f.RMSError, f.TiltVariation)
		if !f.Kept {
			t.Errorf("guidance did not hold: %s", f.Reason)
		}
		atMost(t, "the RMS error", f.RMSError, 0.5)
	})
}

// TestSpace has beacons on masts around the vehicle, and a lens that sees above the horizon.
func TestSpace(t *testing.T) {
	eachLaw(t, guidance.Gradient, "ardupilot", func(t *testing.T, law guidance.Name, model string) {
		tr := newTrial(t, "still", model, law)
		fisheye(tr)
		lens := &tr.Mission.Camera.Lens
		lens.Height, lens.Cy, lens.Fx, lens.Fy, lens.Distortion = 1280, 640, 300, 300, []float64{0, 0, 0, 0}
		tr.Mission.Geometry, tr.Mission.Height, tr.World.Dimensions = guidance.Space, 0, 3
		for i, height := range []float64{5.5, 2, 5, 2.5, 6, 1.5} {
			sin, cos := math.Sincos(float64(i) * math.Pi / 3)
			tr.World.Beacons[i].PositionNED = r3.Vec{X: 4 * cos, Y: 4.5 * sin, Z: -height}
		}
		tr.World.Agent.PositionNED.Z = -6
		f := tr.fly(t)
		f.wantHold(t, 0.10)
		atMost(t, "the point's height", -f.last().PointNED.Z, 4.5)
	})
}

func TestBeaconCarriedAway(t *testing.T) {
	eachLaw(t, guidance.Default, "ardupilot", func(t *testing.T, law guidance.Name, model string) {
		tr := newTrial(t, "still", model, law)
		tr.Faults = sim.Faults{{Kind: sim.CarryBeacon, Beacon: 0, From: 12, To: 16, VelocityNED: r3.Vec{X: -0.8, Y: 0.3}}}
		f := tr.fly(t)
		f.wantHold(t, 0.05)
		f.wantEvent(t, "beacon 1")
		if moved := r3.Norm(r3.Sub(f.last().PointNED, f.at(0).PointNED)); moved < 0.3 {
			t.Errorf("the point moved only %.2f m, which tests nothing", moved)
		}
	})
}
