package law

import (
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

const frame = 40 * time.Millisecond

// bench drags a vehicle across six beacons at a steady velocity, and gives a law their exact bearings.
// All else in its estimate is NaN, so a law on bearings that read any of it would fail.
type bench struct {
	t                  *testing.T
	mission            mission.Mission
	beacons            []guidance.Beacon
	position, velocity r3.Vec
	// hidden is the index of a beacon that frames lack, and misplaced that of one whose bearing is false, or −1.
	hidden, misplaced int
	in                Input
	log               stage.Log
	law               *Law
}

func newBench(t *testing.T, law mission.Law, geometry guidance.Geometry) *bench {
	law.OnBearings = true
	b := &bench{
		t: t, mission: mission.Mission{Law: law, Geometry: geometry}, hidden: -1, misplaced: -1,
		position: r3.Vec{X: 0.6, Y: -0.4, Z: -7}, velocity: r3.Vec{X: -0.3, Y: 0.5},
	}
	unknown := r3.Vec{X: math.NaN(), Y: math.NaN(), Z: math.NaN()}
	est := &estimator.Estimate{}
	est.Complete, est.Sum, est.OffsetNED, est.VelocityNED, est.AccelerationNED = true, unknown, unknown, unknown, unknown
	for i, p := range [][2]float64{{1, 1}, {0, 2}, {-1, 1}, {-1, -1}, {0, -2}, {1, -1}} {
		weight := 1 + 0.1*float64(i)
		b.beacons = append(b.beacons, guidance.Beacon{Position: r3.Vec{X: p[0], Y: p[1]}, Weight: weight})
		est.Known = append(est.Known, guidance.Beacon{Position: unknown, Weight: weight})
		est.Markers, est.Members = append(est.Markers, estimator.Marker{ID: 10 + i}), append(est.Members, i)
	}
	b.in = Input{Tick: stage.Tick{Dt: frame.Seconds()}, Estimate: est}
	b.in.Vehicle.Motion.Height, b.in.Vehicle.Motion.HeightValid = 7, true
	return b
}

func (b *bench) run(frames int) (command Command, err error) {
	for est := b.in.Estimate; frames > 0 && err == nil; frames-- {
		b.in.Now += frame
		b.log.Now, est.Exposure, b.position = b.in.Now, b.in.Now, geom.AddScaled(b.position, frame.Seconds(), b.velocity)
		for i, beacon := range b.beacons {
			if i == b.misplaced {
				beacon.Position.X += 3
			}
			if i != b.hidden {
				est.Markers[i].Exposure, est.Markers[i].BearingNED = b.in.Now, r3.Unit(r3.Sub(beacon.Position, b.position))
			}
		}
		if b.law == nil {
			if b.law, err = New(b.mission, b.in, &b.log); err != nil {
				b.t.Fatal(err)
			}
		}
		command, err = b.law.Step(b.in)
	}
	return command, err
}

// trueSum is the paper's s, in the mission's geometry.
func (b *bench) trueSum() r3.Vec {
	from := b.position
	if b.mission.Geometry == guidance.Plane {
		from.Z = 0
	}
	return b.law.steered(guidance.Sum(b.beacons, from))
}

func (b *bench) wantNear(what string, got, want r3.Vec, within float64) {
	b.t.Helper()
	if !(geom.Length(r3.Sub(got, want)) <= within) {
		b.t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func scriptedLaw(body string) mission.Law {
	text := "command = 'velocity'\ndef step(m, state, gains):\n  " + strings.ReplaceAll(body, "\n", "\n  ")
	return mission.Law{Name: mission.Scripted, Script: mission.Script{Path: "law.star", Text: text}}
}

func TestEveryLawReadsTheMeasuredSumAlone(t *testing.T) {
	for _, geometry := range []guidance.Geometry{guidance.Plane, guidance.Slant, guidance.Space} {
		for _, name := range guidance.Names() {
			b := newBench(t, mission.Law{Name: name}, geometry)
			command, err := b.run(5)
			if err != nil || !command.Direct || command.Accelerates != name.Accelerates() {
				t.Fatalf("%s in %s gave %+v, %v", name, geometry, command, err)
			}
			b.wantNear("s", b.law.Sum(), b.trueSum(), 1e-12)
			if name == guidance.Gradient {
				b.wantNear("the command", command.RelativeNED, r3.Scale(b.law.Gains()["scale"], b.trueSum()), 1e-12)
			}
		}
	}
}

func TestRelativeVelocityComesFromBearingRates(t *testing.T) {
	b := newBench(t, scriptedLaw("return m.relative_velocity"), guidance.Plane)
	b.velocity.Z = -0.2
	command, _ := b.run(20)
	b.wantNear("the velocity", command.RelativeNED, geom.Horizontal(b.velocity), 0.02)
	for _, b.misplaced = range []int{2, -1} {
		command, _ = b.run(1)
		b.wantNear("the velocity about a false sighting", command.RelativeNED, geom.Horizontal(b.velocity), 0.02)
	}
}

func TestAnUnseenBeaconIsBridgedAndThenStopsTheFlight(t *testing.T) {
	b := newBench(t, mission.Law{Name: guidance.Gradient}, guidance.Plane)
	_, _ = b.run(5)
	b.hidden = 1
	if _, _ = b.run(2); len(b.log.Drain()) != 0 {
		t.Error("two missed frames drew a warning")
	}
	_, _ = b.run(30)
	b.wantNear("s", b.law.Sum(), b.trueSum(), 1e-3)
	said := b.log.Drain()
	if len(said) != 1 || !strings.Contains(said[0].Text, "beacon 11 is unseen") || Unseen(b.mission, b.in.Estimate) != "" {
		t.Errorf("while bridging, it said %v and %q", said, Unseen(b.mission, b.in.Estimate))
	}
	if _, _ = b.run(10); !strings.Contains(Unseen(b.mission, b.in.Estimate), "beacon 11") {
		t.Error("the bridge has no end")
	}
	b.hidden = -1
	if _, _ = b.run(1); Unseen(b.mission, b.in.Estimate) != "" {
		t.Error("the beacon's return does not clear the fault")
	}
}

func TestAScriptSeesWhatTheSumIsMadeOf(t *testing.T) {
	b := newBench(t, scriptedLaw(`s = vec(0, 0, 5)
for g, w in zip(m.bearings, m.weights):
  s += w * g
return s`), guidance.Plane)
	command, _ := b.run(1)
	b.wantNear("the command", command.RelativeNED, b.trueSum(), 1e-12)
}

func TestAScriptsStateOutlastsAStop(t *testing.T) {
	const counting = "state['n'] = state.get('n', 0) + m.dt / m.dt\nreturn vec(state['n'], m.t)"
	b := newBench(t, scriptedLaw(counting), guidance.Plane)
	_, _ = b.run(3)
	b.law = b.law.Resumed()
	command, err := b.run(1)
	b.wantNear("the count and the time", command.RelativeNED, r3.Vec{X: 4, Y: 0.12}, 1e-12)
	b.in.Dt = 0
	if again, errAgain := b.run(1); err != nil || errAgain != nil || again != command {
		t.Errorf("a step that takes no time gave %v, %v", again, errAgain)
	}
}
