package sim_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

// TestImperfections flies random laws and layouts whose markers, bearings or lens are not as weber was told.
// A long run flies 40 of each kind.
func TestImperfections(t *testing.T) {
	for _, c := range []struct {
		name   string
		limit  float64
		usual  int
		change func(*trial, dice)
	}{
		{"one-size", 0.10, 1, func(tr *trial, d dice) { tr.World.Beacons[0].Size *= oneOf(d, 0.75, 1.25) }},
		{"every-size", 0.10, 2, func(tr *trial, d dice) {
			for i := range tr.World.Beacons {
				tr.World.Beacons[i].Size *= d.between(0.7, 1.35)
			}
		}},
		{"one-bearing", 0.30, 6, func(tr *trial, d dice) { tr.World.Beacons[1].BearingError.Constant = d.between(0.01, 0.08) }},
		{"wobbling-bearings", 0.30, 14, func(tr *trial, d dice) {
			for i := range tr.World.Beacons {
				tr.World.Beacons[i].BearingError = scenario.Signal{Amplitude: d.between(0, 0.03), Frequency: d.between(0.3, 2)}
			}
		}},
		{"lens", 0.10, 13, miscalibrate},
	} {
		for n := range 40 {
			if !long() && n != c.usual {
				continue
			}
			t.Run(fmt.Sprintf("%s/%02d", c.name, n), func(t *testing.T) {
				t.Parallel()
				d := dice{rand.New(rand.NewPCG(uint64(n), *seed))}
				tr := variedTrial(t, d, n)
				c.change(tr, d)
				f := tr.fly(t)
				t.Logf("%.3f m RMS, held: %v", f.RMSError, f.Kept)
				switch {
				case f.Kept:
					atMost(t, "the RMS error", f.RMSError, c.limit)
				case n == c.usual || tr.Calibration == nil || !strings.Contains(f.story(), "check the gains, the calibration"):
					// Only a wrong lens may end a flight, and weber must then name it.
					t.Errorf("guidance did not hold; %s", f.story())
				}
			})
		}
	}
}

// variedTrial has any law, and beacons that rest or cruise: the usual six for an even n, and else three to eight in a rough ring.
func variedTrial(t *testing.T, d dice, n int) *trial {
	tr := newTrial(t, "still", oneOf(d, models...), oneOf(d, guidance.Names()...))
	m, w := &tr.Mission, &tr.World
	w.Seed += uint64(n)
	if n%2 == 1 {
		m.Height = d.between(5, 12)
		m.Beacons, w.Beacons = nil, nil
		count := 3 + d.IntN(6)
		for i := range count {
			sin, cos := math.Sincos(2 * math.Pi * (float64(i) + d.between(0, 0.5)) / float64(count))
			m.Beacons = append(m.Beacons, mission.Beacon{ID: i + 1, Weight: d.between(0.8, 1.3)})
			w.Beacons = append(w.Beacons, scenario.WorldBeacon{PositionNED: r3.Scale(m.Height*d.between(0.15, 0.35), r3.Vec{X: cos, Y: sin})})
		}
	}
	setTrueSize(tr, m.Marker.Size)
	if d.oneIn(2) {
		v := d.level(0.3, 1.1)
		w.BeaconVelocity[0].Constant, w.BeaconVelocity[1].Constant = v.X, v.Y
	}
	return tr
}

// miscalibrate gives weber a lens whose focal length is wrong by up to 5%, and its first coefficient by up to 0.05.
func miscalibrate(tr *trial, d dice) {
	lens, scale := tr.Mission.Camera.Lens, d.between(0.95, 1.05)
	lens.Fx, lens.Fy = lens.Fx*scale*d.between(0.995, 1.005), lens.Fy*scale
	lens.Distortion = slices.Clone(lens.Distortion)
	lens.Distortion[0] += d.between(-0.05, 0.05)
	tr.Calibration = &lens
}

func TestConvoySetsOffWithNoWarning(t *testing.T) {
	eachLaw(t, guidance.Default, "px4", func(t *testing.T, law guidance.Name, model string) {
		f := newTrial(t, "convoy", model, law).fly(t)
		story := f.story()
		if strings.Contains(story, "left its place") || strings.Contains(story, "camera.delay") {
			t.Error(story)
		}
	})
}

func TestWrongDelayIsNamed(t *testing.T) {
	tr := newTrial(t, "sway", "px4", guidance.Default)
	tr.Mission.Camera.Delay = 160 * time.Millisecond
	tr.Faults = sim.Faults{{Kind: sim.StaleFrames, From: math.Inf(-1), To: forever, Amount: -0.08}}
	tr.fly(t).wantEvent(t, "camera.delay seems wrong")
}

// A camera with no timestamps of its own is stamped on arrival, by a computer that may be busy.
func TestJitteryStamps(t *testing.T) {
	for i, sample := range []string{"convoy", "sway", "walkers"} {
		t.Run(sample, func(t *testing.T) {
			eachModelInTurn(t, i, func(t *testing.T, model string) {
				if !long() && i > 0 {
					t.Skip("set WEBER_LONG=1")
				}
				tr := newTrial(t, sample, model, guidance.Default)
				tr.Faults = sim.Faults{{Kind: sim.StampJitter, From: math.Inf(-1), To: forever, Amount: 0.025}}
				tr.fly(t).wantHold(t, 0.10)
			})
		})
	}
}
