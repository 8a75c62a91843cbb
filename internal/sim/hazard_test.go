package sim_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

// hazard loads a sample from the folder of faults, with its own law.
func hazard(t *testing.T, name, model string) *trial {
	t.Helper()
	s, err := missionfile.LoadScenario(filepath.Join("..", "..", "examples", "scenarios", "faults", name+".yaml"))
	if err != nil {
		t.Fatal(err)
	}
	s.World.Agent.Model = model
	s.World.Seed += *seed
	return &trial{Scenario: s, Options: sim.Options{NoRender: !long() || *project}}
}

// when returns the time of the first event that holds the text, and fails the test if none does.
func (f *flown) when(t *testing.T, text string) float64 {
	t.Helper()
	i := slices.IndexFunc(f.Events, func(e sim.Event) bool { return strings.Contains(e.Text, text) })
	if i < 0 {
		t.Fatalf("no event speaks of %q", text)
	}
	return f.Events[i].T
}

func clearance(samples []sim.Sample) float64 {
	return -peak(samples, func(s sim.Sample) float64 { return -s.Clearance })
}

func TestHazards(t *testing.T) {
	endsGuiding := func(t *testing.T, _ *trial, f *flown) {
		t.Logf("ended %.3f m off", f.FinalError)
		if !f.Kept {
			t.Errorf("guidance did not hold: %s", f.CauseOfLoss())
		}
		atMost(t, "the final error", f.FinalError, 0.10)
	}
	covered := func(t *testing.T, _ *trial, f *flown) { f.wantCovered(t) }
	for i, c := range []struct {
		name  string
		judge func(*testing.T, *trial, *flown)
	}{
		{"road", func(t *testing.T, tr *trial, f *flown) {
			t.Logf("came within %.2f m of the road", clearance(f.samples))
			atMost(t, "the floor, less a tenth", 0.9*tr.Mission.Limits.Floor, clearance(f.samples))
			endsGuiding(t, tr, f)
		}},
		{"covered", endsGuiding}, {"engage-moving", endsGuiding}, {"join", endsGuiding},
		{"lift", func(t *testing.T, tr *trial, f *flown) {
			warned, stopped := f.when(t, "limits.ceiling"), f.when(t, "braking: cannot keep limits.floor")
			t.Logf("warned at %.1f s, and stopped at %.1f s with %.2f m of room", warned, stopped, f.at(stopped).Clearance)
			atMost(t, "the time of the warning", warned, stopped-5)
			atMost(t, "the floor", tr.Mission.Limits.Floor, clearance(f.between(0, stopped+1)))
		}},
		{"outrun", func(t *testing.T, tr *trial, f *flown) {
			world := sim.NewWorld(tr.Scenario, nil)
			atMost(t, "the beacons' speed at the warning", r3.Norm(world.VelocityNED(f.when(t, "limits.speed"))), tr.Mission.Limits.Speed)
			f.wantEvent(t, "braking", "faster than limits.speed")
			f.wantNoEvent(t, "camera.mount", "gains")
		}},
		{"collinear", covered}, {"slope", covered},
		{"no-gps-drift", func(t *testing.T, tr *trial, f *flown) {
			atMost(t, "the time of the first warning", f.when(t, "limits.distance no longer holds"), tr.World.GPSLost+1)
			run := distanceFrom(f.samples[0])
			stopped := f.at(f.when(t, "braking: without GPS"))
			t.Logf("gave up after %.0f m, and came down after %.0f m", run(stopped), run(f.last()))
			atMost(t, "the run under guidance", run(stopped), 1.1*tr.Mission.Limits.Distance)
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			eachModelInTurn(t, i, func(t *testing.T, model string) {
				tr := hazard(t, c.name, model)
				tr.World.Duration = min(tr.World.Duration, 90)
				c.judge(t, tr, tr.fly(t))
			})
		})
	}
}

func TestARoadTooSteepToClimbIsLeftInTime(t *testing.T) {
	tr := hazard(t, "road", "ardupilot")
	tr.NoRender, tr.Mission.Limits.Climb = true, 0.3
	f := tr.fly(t)
	f.wantEvent(t, "braking", "limits.climb")
	atMost(t, "the floor, less a tenth", 0.9*tr.Mission.Limits.Floor, clearance(f.samples))
}

func TestRisingGroundIsSeenWithoutAMarkerSize(t *testing.T) {
	tr := newTrial(t, "hill", "px4", guidance.Default)
	tr.Mission.Marker.Size, tr.World.Duration = 0, 30
	atMost(t, "the height's error", math.Abs(tr.fly(t).last().Clearance-tr.Mission.Height), 0.4)
}

func TestAWrongMarkerSizeIsMeasuredAndNamed(t *testing.T) {
	for i, size := range []float64{0.7, 0.25} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			eachModelInTurn(t, i, func(t *testing.T, model string) {
				tr := brief(t, model, guidance.Default, 40)
				tr.Mission.Marker.Size = size
				f := tr.fly(t)
				f.wantHold(t, 0.05)
				f.wantEvent(t, fmt.Sprint("marker.size is ", size))
				atMost(t, "the distance's error", math.Abs(f.last().Output.Beacons[0].RelativeNED.Z/f.last().Clearance-1), 0.1)
			})
		})
	}
}

// TestBriefCoverBlamesNoMount flies 96 flights in a long run.
func TestBriefCoverBlamesNoMount(t *testing.T) {
	for n := range 96 {
		if !long() && n > 1 {
			break
		}
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			t.Parallel()
			d := dice{rand.New(rand.NewPCG(uint64(n), *seed))}
			tr := newTrial(t, oneOf(d, "still", "convoy", "sway"), models[n%2], oneOf(d, guidance.Names()...))
			from := d.between(0.2, 6)
			tr.World.Duration, tr.Faults = 14, sim.Faults{{Kind: sim.CoverAll, From: from, To: from + d.between(0.1, 1.2)}}
			if f := tr.fly(t); !f.Kept {
				t.Errorf("guidance did not hold: %s", f.CauseOfLoss())
			}
		})
	}
}

func TestInferredBeaconsExpire(t *testing.T) {
	for name, change := range map[string]func(*trial){
		"five of six, in a turning group": func(tr *trial) {
			tr.World.BeaconRotation.YawRate = scenario.Signal{Amplitude: 0.1, Frequency: 0.03}
			for i := range 5 {
				tr.World.Beacons[i].Hidden = [][2]float64{{8, forever}}
			}
		},
		"one that was moving": func(tr *trial) {
			tr.World.Beacons[0].Velocity[0], tr.World.Beacons[0].Hidden = scenario.Signal{Amplitude: 0.3, Frequency: 0.2}, [][2]float64{{8, forever}}
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tr := brief(t, "px4", guidance.Default, 50)
			change(tr)
			f := tr.fly(t)
			f.wantEvent(t, "searching: looking for beacon")
			guiding := slices.DeleteFunc(f.between(8, forever), func(s sim.Sample) bool { return s.Output.State != control.Guiding })
			atMost(t, "the error while guiding", peak(guiding, sampleError), 1)
			atMost(t, "the error past the uncertainty", peak(guiding, func(s sim.Sample) float64 { return estimateError(s) - s.Output.Uncertainty }), 0.05)
		})
	}
}

func TestOdometryNeverStepsWithoutAReset(t *testing.T) {
	tr := newTrial(t, "no-gps", "ardupilot", guidance.Default)
	tr.World.Duration, tr.Faults = 26, sim.Faults{{Kind: sim.CoverAll, From: 20, To: 21}}
	for i := range tr.World.Beacons {
		tr.Faults = append(tr.Faults, sim.Fault{Kind: sim.CarryBeacon, Beacon: i, From: 20.2, To: 20.7, VelocityNED: r3.Vec{Y: 2}})
	}
	var last *autopilot.Odometry
	for _, step := range tr.fly(t).steps {
		o := step.value.Output.Odometry
		if o == nil {
			continue
		}
		if last != nil && step.t > 19 && o.Resets == last.Resets {
			expected := geom.AddScaled(last.PositionNED, (o.Boot - last.Boot).Seconds(), r3.Scale(0.5, r3.Add(last.VelocityNED, o.VelocityNED)))
			atMost(t, "a step of the position", r3.Norm(r3.Sub(o.PositionNED, expected)), 0.3)
		}
		last = o
	}
	if last == nil || last.Resets == 0 {
		t.Error("the beacons moved by a metre unseen, and no reset was counted")
	}
}
