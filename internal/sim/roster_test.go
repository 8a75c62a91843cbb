package sim_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

// wantPointOf demands a hold, from one time to another, at the point of the beacons with these indices.
func (f *flown) wantPointOf(t *testing.T, tr *trial, from, to, limit float64, members ...int) {
	t.Helper()
	world := sim.NewWorld(tr.Scenario, tr.Faults)
	worst := peak(f.between(from, to), func(s sim.Sample) float64 {
		var terms []guidance.Beacon
		for _, i := range members {
			terms = append(terms, guidance.Beacon{Position: world.BeaconsNED(s.T)[i], Weight: tr.Mission.Beacons[i].Weight})
		}
		point, err := guidance.Plane.Point(terms, s.PositionNED.Z)
		if err != nil || r3.Norm(r3.Sub(point, s.PointNED)) > 0.001 {
			t.Fatalf("at %.1f s the flight is scored against %v, not %v (%v)", s.T, s.PointNED, point, err)
		}
		return s.Error
	})
	t.Logf("%.3f m at worst from %v to %v s", worst, from, to)
	atMost(t, fmt.Sprintf("the error from %v s", from), worst, limit)
}

func TestBeaconsLeaveAndJoinACruisingGroup(t *testing.T) {
	eachModel(t, func(t *testing.T, model string) {
		tr := newTrial(t, "roster", model, guidance.Default)
		f := tr.fly(t)
		f.wantEvent(t, "beacon 4 has left")
		f.wantEvent(t, "beacon 5 joins")
		f.wantPointOf(t, tr, 20+15, 45, 0.08, 0, 1, 2)
		f.wantPointOf(t, tr, 45+15, 80, 0.08, 0, 1, 2, 4)
		steady := f.at(19).LeanNED
		lean := peak(f.between(20, 80), func(s sim.Sample) float64 { return r3.Norm(r3.Sub(s.LeanNED, steady)) })
		t.Logf("the changes take %.2f m/s²", lean)
		atMost(t, "the acceleration", lean, 1)
		f.wantHold(t, 0.08)
	})
}

func TestARobotDrivesHome(t *testing.T) {
	tr := newTrial(t, "roster", "ardupilot", guidance.Default)
	tr.World.Beacons[3].Hidden, tr.World.Beacons[4].Hidden = nil, nil
	tr.Faults = sim.Faults{{Kind: sim.CarryBeacon, Beacon: 3, From: 15, To: 80, VelocityNED: r3.Vec{X: -1, Y: 1}}}
	f := tr.fly(t)
	f.wantEvent(t, "beacon 4 has left")
	left := f.first(t, "beacon 4 went out of view", func(s sim.Sample) bool {
		return s.T > 15 && peak(f.between(s.T, s.T+1), func(s sim.Sample) float64 {
			return map[control.Visibility]float64{control.Visible: 1}[s.Output.Beacons[3].Visibility]
		}) == 0
	})
	highest := peak(f.samples, func(s sim.Sample) float64 { return s.Clearance })
	t.Logf("out of view at %.1f s; the vehicle rose to %.1f m", left, highest)
	atMost(t, "the climb after it", highest-tr.Mission.Height, 0.3)
	f.wantPointOf(t, tr, left+15, 80, 0.08, 0, 1, 2, 4)
}

// With only three in the sum, none can be spared.
func TestTheVehicleClimbsForAnOptionalBeaconThatItNeeds(t *testing.T) {
	tr := newTrial(t, "roster", "ardupilot", guidance.Default)
	tr.Mission.Beacons[2].Optional, tr.Mission.Beacons[2].LostAfter = true, mission.DefaultLostAfter
	tr.World.Beacons[3].Hidden, tr.World.Duration = [][2]float64{{0, 99}}, 40
	tr.Faults = sim.Faults{{Kind: sim.CarryBeacon, Beacon: 2, From: 5, To: 25, VelocityNED: r3.Vec{X: 0.3, Y: -0.2}}}
	f := tr.fly(t)
	f.wantEvent(t, "does not fit the image")
	f.wantPointOf(t, tr, 35, 40, 0.15, 0, 1, 2)
}

func TestALawOnBearingsLetsBeaconsLeaveAndJoin(t *testing.T) {
	tr := newTrial(t, "roster", "px4", guidance.Adaptive)
	tr.Mission.Law.OnBearings, tr.World.BeaconVelocity = true, scenario.Velocity{}
	f := tr.fly(t)
	f.wantPointOf(t, tr, 70, 80, 0.15, 0, 1, 2, 4)
	f.wantHold(t, 0.15)
}

func TestGuidanceWaitsForThreeBeacons(t *testing.T) {
	tr := newTrial(t, "roster", "px4", guidance.Default)
	for i := range tr.Mission.Beacons {
		tr.Mission.Beacons[i].Optional, tr.Mission.Beacons[i].LostAfter = true, mission.DefaultLostAfter
	}
	tr.World.Duration = 45
	tr.World.Beacons[2].Hidden, tr.World.Beacons[3].Hidden = [][2]float64{{10, 22}}, [][2]float64{{0, 99}}
	f := tr.fly(t)
	for at, want := range map[float64]control.State{14: control.Guiding, 16: control.Searching, 23: control.Guiding} {
		if out := f.at(at).Output; out.State != want {
			t.Errorf("at %v s weber is %s (%s), not %s", at, out.State, out.Reason, want)
		}
	}
	f.wantEvent(t, "looking for beacon 3 or 4 or 5")
	f.wantPointOf(t, tr, 37, 45, 0.08, 0, 1, 2)
}

// The small marker becomes too small to read on the way up, which is no reason to stop climbing.
func TestAMarkerForLandingDoesNotStopAClimb(t *testing.T) {
	tr := newTrial(t, "landing", "ardupilot", guidance.Default)
	tr.Mission.Height, tr.World.Agent.PositionNED, tr.World.Duration = 3.8, r3.Vec{X: 3, Y: 2}, 25
	tr.Faults = sim.Faults{{Kind: sim.CarryBeacon, Beacon: 0, From: 2, To: 17, VelocityNED: r3.Vec{X: 0.15, Y: 0.15}}}
	f := tr.fly(t)
	f.wantEvent(t, "beacon 5 joins")
	if last := f.at(25).Output; last.Beacons[0].Visibility != control.Visible {
		t.Errorf("beacon 1 is %s, from %.1f m", last.Beacons[0].Visibility, f.at(25).Clearance)
	}
}
