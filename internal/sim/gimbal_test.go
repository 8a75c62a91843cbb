package sim_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

// gimbalTrial is five beacons 20 m across, from 12 m.
func gimbalTrial(t testing.TB, model string) *trial {
	tr := newTrial(t, "gimbal", model, guidance.Default)
	tr.World.Duration = 36
	return tr
}

// closeTrial is the same group at a quarter of the size, which fits the picture.
func closeTrial(t testing.TB, model string) *trial {
	tr := gimbalTrial(t, model)
	for i := range tr.World.Beacons {
		tr.World.Beacons[i].PositionNED = r3.Scale(0.25, tr.World.Beacons[i].PositionNED)
	}
	tr.World.Duration = 20
	return tr
}

func (f *flown) lastGimbal() control.Gimbal { return *f.steps[len(f.steps)-1].value.Output.Gimbal }

func (f *flown) aimsSent(from, to float64) (n int) {
	for _, m := range f.sent {
		if _, ok := m.value.(*common.MessageGimbalManagerSetAttitude); ok && m.t >= from && m.t < to {
			n++
		}
	}
	return n
}

func TestOneGimbalHoldsAWideGroup(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := gimbalTrial(t, model)
		if long() {
			tr.NoRender, tr.World.Duration = false, 60
		}
		f := tr.fly(t)
		f.wantGuidedWithin(t, 24, 0.4)
		if height := f.samples[len(f.samples)-1].Clearance; math.Abs(height-12) > 0.5 {
			t.Errorf("it ended %.1f m up, and not at the mission's 12", height)
		}
		if n := f.aimsSent(-1, 0); n > 0 {
			t.Errorf("%d aims were sent while the gimbal was the pilot's", n)
		}
	})
}

func TestGimbalsOfEveryKind(t *testing.T) {
	const degree = math.Pi / 180
	for name, c := range map[string]struct {
		model  string
		change func(tr *trial, g *scenario.Gimbal)
	}{
		"late":         {"ardupilot", func(_ *trial, g *scenario.Gimbal) { g.Latency = 200 * time.Millisecond }},
		"five reports": {"ardupilot", func(_ *trial, g *scenario.Gimbal) { g.Reports = 5 }},
		"slow":         {"px4", func(tr *trial, g *scenario.Gimbal) { g.Rate, tr.World.Duration = 35*degree, 50 }},
		"half a degree off": {"px4", func(_ *trial, g *scenario.Gimbal) {
			g.Error, g.YawFrame = degree/2, scenario.YawVehicle
		}},
		"legacy flags": {"px4", func(_ *trial, g *scenario.Gimbal) { g.YawFrame = scenario.YawLegacy }},
		"57600 baud": {"px4", func(tr *trial, _ *scenario.Gimbal) {
			tr.Vehicle = func(c *vehicle.Config) { c.Baud = 57600 }
		}},
		"a camera that faces down from the head": {"px4", func(tr *trial, _ *scenario.Gimbal) {
			tr.Mission.Camera.Mount, _ = calib.NewMount("down", "forward")
		}},
		"beside a fixed camera": {"px4", func(tr *trial, _ *scenario.Gimbal) {
			fixed := tr.Mission.Camera
			fixed.Name, fixed.Gimbal, fixed.FPS = "fixed", mission.Gimbal{}, 15
			fixed.Mount, _ = calib.NewMount("down", "forward")
			tr.Mission = tr.Mission.WithCameras(fixed, tr.Mission.Camera)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tr := gimbalTrial(t, c.model)
			tr.World.Agent.Heading = 2
			c.change(tr, &tr.World.Agent.Gimbal)
			f := tr.fly(t)
			f.wantGuidedWithin(t, tr.World.Duration-8, 0.4)
			// Slow reports and a slow link add to it.
			g := tr.World.Agent.Gimbal
			got := f.lastGimbal().Latency
			if g.Reports > 10 && tr.Vehicle == nil && (got-g.Latency).Abs() > 25*time.Millisecond {
				t.Errorf("the latency was learned as %v, and is %v", got, g.Latency)
			}
		})
	}
}

func TestAGroupThatFitsIsCentredAndTheGimbalRests(t *testing.T) {
	tr := closeTrial(t, "px4")
	f := tr.fly(t)
	f.wantGuidedWithin(t, 14, 0.25)
	for _, s := range f.samples[len(f.samples)-200:] {
		axis := s.Head.ToNED.Rotate(r3.Vec{X: 1})
		if axis.Z < math.Cos(0.15) || r3.Norm(s.Head.RatesNED) > 0.05 {
			t.Fatalf("at %.1f s the gimbal looks along %.2f, and turns at %.2f", s.T, axis, s.Head.RatesNED)
		}
	}
}

func TestAGimbalThatOnlyStabilisesIsEnough(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := closeTrial(t, model)
		if model == "px4" {
			tr.World.Agent.Gimbal.Steerable = false
		} else {
			tr.Mission.Camera.Gimbal.Point = false
		}
		f := tr.fly(t)
		if f.wantGuidedWithin(t, 14, 0.25); f.aimsSent(-1, 99) > 0 {
			t.Error("it was pointed")
		}
	})
}

func TestTheGimbalGoesBackToThePilot(t *testing.T) {
	for name, kind := range map[string]sim.FaultKind{"takeover": sim.Takeover, "stop": sim.Stop} {
		t.Run(name, func(t *testing.T) {
			eachModel(t, func(t *testing.T, model string) {
				tr := gimbalTrial(t, model)
				tr.World.Duration, tr.Faults = 6, sim.Faults{{Kind: kind, From: 3, To: 99}}
				var holders []int
				tr.Vehicle = func(c *vehicle.Config) {
					c.Script = func(v *vehicle.Vehicle) { holders = append(holders, v.GimbalHolder()) }
				}
				f := tr.fly(t)
				holders = slices.Compact(holders)
				before, after := f.aimsSent(0, 3), f.aimsSent(3.2, 99)
				if before == 0 || after > 0 || !slices.Equal(holders[len(holders)-2:], []int{191, 0}) {
					t.Errorf("%d aims went before and %d after; the holders were %v", before, after, holders)
				}
			})
		})
	}
}

func TestGimbalFaultsStopTheVehicleAndAreNamed(t *testing.T) {
	for want, change := range map[string]func(*trial){
		"no attitude is coming from the gimbal": func(tr *trial) {
			tr.Faults = sim.Faults{{Kind: sim.GimbalSilent, From: 5, To: 99}}
		},
		"the picture does not turn as the gimbal reports": func(tr *trial) {
			tr.Mount = new(tr.Mission.Camera.Mount.Turned(math.Pi, 0, 0))
		},
	} {
		tr := gimbalTrial(t, "px4")
		tr.World.Duration = 10
		change(tr)
		f := tr.fly(t)
		last := f.samples[len(f.samples)-1]
		flying := last.Output.State == control.Guiding || r3.Norm(last.VelocityNED) > 0.3
		if flying || !strings.Contains(f.story(), want) {
			t.Errorf("%s: it ended %s, at %.1f m/s", want, last.Output.State, r3.Norm(last.VelocityNED))
		}
	}
}
