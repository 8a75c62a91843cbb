package sim_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

// movingRows are the samples of groups that really move, and the RMS error that the default law must stay within.
var movingRows = []struct {
	scenario string
	limit    float64
}{{"walkers", 0.10}, {"deck", 0.06}, {"corner", 0.12}, {"stop-and-go", 0.20}, {"hill", 0.06}}

// TestMovingGroups renders its frames in a long run, and otherwise flies each sample on one autopilot.
func TestMovingGroups(t *testing.T) {
	for i, row := range movingRows {
		t.Run(row.scenario, func(t *testing.T) {
			eachModelInTurn(t, i, func(t *testing.T, model string) {
				tr := newTrial(t, row.scenario, model, guidance.Default)
				tr.NoRender = !long() || *project
				f := tr.fly(t)
				f.wantFollowed(t, row.limit)
				if tr.Mission.AboveBeacons {
					off := peak(f.between(30, forever), func(s sim.Sample) float64 { return math.Abs(s.Clearance - tr.Mission.Height) })
					t.Logf("height within %.2f m", off)
					atMost(t, "the height's error", off, 0.4)
				}
			})
		})
	}
}

// eachModelInTurn is eachModel in a long run, and otherwise takes the autopilot whose turn it is.
func eachModelInTurn(t *testing.T, turn int, test func(t *testing.T, model string)) {
	t.Parallel()
	eachModel(t, func(t *testing.T, model string) {
		if long() || model == models[turn%len(models)] {
			test(t, model)
		}
	})
}

// wantFollowed is wantHold for a group that makes the vehicle tilt, and also judges the stated uncertainty.
func (f *flown) wantFollowed(t *testing.T, limit float64) {
	t.Helper()
	t.Logf("%.3f m RMS (limit %.2f)", f.RMSError, limit)
	if !f.Kept {
		t.Fatalf("guidance did not hold: %s", f.CauseOfLoss())
	}
	atMost(t, "the RMS error", f.RMSError, limit)
	f.wantCovered(t)
	f.wantNoEvent(t, "marker.size", "camera.mount", "camera.delay")
}

// wantCovered allows one flight more misses than the one in twenty of many, since its errors last for seconds.
func (f *flown) wantCovered(t *testing.T) {
	t.Helper()
	var missed float64
	for _, s := range f.samples {
		if estimateError(s) > s.Output.Uncertainty {
			missed++
		}
	}
	atMost(t, "the share of steps whose error is past the uncertainty", missed/float64(len(f.samples)), 0.15)
}

func (f *flown) wantNoEvent(t *testing.T, words ...string) {
	t.Helper()
	for _, event := range f.Events {
		if slices.ContainsFunc(words, func(word string) bool { return strings.Contains(event.Text, word) }) {
			t.Errorf("at %.1f s: %s", event.T, event.Text)
		}
	}
}

// TestMixtures changes a sample's layout, weights and motion at random. A long run flies ten of each.
func TestMixtures(t *testing.T) {
	for i, c := range []struct {
		name, sample string
		limit        float64
		change       func(*scenario.World, dice)
	}{
		{"walkers", "walkers", 0.10, walk},
		{"deck", "deck", 0.06, roll},
		{"walkers-on-a-deck", "deck", 0.10, func(w *scenario.World, d dice) { walk(w, d); roll(w, d) }},
		{"spinning-triangle", "corner", 0.12, func(w *scenario.World, d dice) {
			w.BeaconVelocity, w.BeaconRotation.YawRate.Constant = scenario.Velocity{}, d.between(0.3, 0.8)
		}},
		{"one-drifts-away", "convoy", 0.06, loseOne},
		{"hard-stops", "hill", 0.06, func(w *scenario.World, d dice) {
			w.Stops = []scenario.Stop{{At: 10, Over: d.between(0.4, 1), Rest: 3, Restart: 3}}
		}},
		{"gusts", "convoy", 0.10, func(w *scenario.World, d dice) { w.Gusts = d.between(0.5, 1.5) }},
	} {
		for n := range 10 {
			if !long() && (n > 0 || i%2 == 1) {
				continue
			}
			t.Run(fmt.Sprintf("%s/%d", c.name, n), func(t *testing.T) {
				t.Parallel()
				d := dice{rand.New(rand.NewPCG(uint64(n), *seed))}
				tr := newTrial(t, c.sample, models[n%2], guidance.Default)
				tr.World.Seed += uint64(n)
				tr.Mission.Limits.Distance = 500
				for i := range tr.World.Beacons {
					b := &tr.World.Beacons[i]
					b.PositionNED, tr.Mission.Beacons[i].Weight = r3.Add(b.PositionNED, d.level(0, 0.4)), d.between(0.8, 1.25)
				}
				c.change(&tr.World, d)
				f := tr.fly(t)
				t.Logf("%.3f m RMS", f.RMSError)
				if !f.Kept {
					t.Fatalf("guidance did not hold: %s", f.CauseOfLoss())
				}
				atMost(t, "the RMS error", f.RMSError, c.limit)
			})
		}
	}
}
