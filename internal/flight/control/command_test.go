package control

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
)

func adjustable(m *mission.Mission) {
	m.Height = 7
	m.Adjustable = mission.Adjustable{
		Weights: mission.Range{Min: -3, Max: 3}, Height: mission.Range{Min: 5, Max: 12},
		Laws: []guidance.Name{guidance.Damped},
	}
}

func (s *stand) command(c Command) {
	s.said, s.edit = nil, func(in *Input) { in.Commands = []Command{c} }
	s.run(tick)
	s.edit = nil
}

func TestEveryLawHasANumber(t *testing.T) {
	for _, name := range guidance.Names() {
		if !slices.Contains(lawNumbers, name) {
			t.Errorf("%s has none", name)
		}
	}
}

func TestRefusedCommandsChangeNothing(t *testing.T) {
	fixed, open := engaged(t, autopilot.PX4), engaged(t, autopilot.PX4, adjustable)
	for _, c := range []struct {
		*stand
		Command
		why string
	}{
		{fixed, Command{SetWeight, 1, 2}, "weight 1 refused: not adjustable"},
		{fixed, Command{SetHeight, 0, 8}, "height refused: not adjustable"},
		{fixed, Command{SetLaw, 0, 3}, "law refused: not adjustable"},
		{open, Command{SetWeight, 1, 3.1}, "give -3 to 3"},
		{open, Command{SetWeight, 1, math.NaN()}, "give -3 to 3"},
		{open, Command{SetWeight, 1, 0}, "may not be 0"},
		{open, Command{SetWeight, 1, -2}, "the sum must be over 0"},
		{open, Command{SetWeight, 9, 2}, "no such beacon"},
		{open, Command{SetHeight, 0, 4}, "give 5 to 12"},
		{open, Command{SetLaw, 0, 3}, "give one of [1 6]"},
		{open, Command{SetLaw, 0, 6.5}, "give one of [1 6]"},
		{open, Command{"speed", 0, 9}, "no such setting"},
	} {
		before := c.pipeline.Settings(nil)
		c.command(c.Command)
		c.wantSaid(c.why)
		if after := c.pipeline.Settings(nil); !slices.Equal(before, after) {
			t.Errorf("%+v made %v of %v", c.Command, after, before)
		}
	}
}

func TestAWeightAndTheHeightGlide(t *testing.T) {
	s := engaged(t, autopilot.ArduPilot, adjustable)
	s.command(Command{SetWeight, 0, 1.5})
	s.command(Command{SetHeight, 0, 10})
	for range 4 * time.Second / tick {
		before := s.last
		s.run(tick)
		moved := r3.Norm(r3.Sub(s.last.OffsetNED, before.OffsetNED))
		if climb := s.last.Setpoint.VelocityNED.Z - before.Setpoint.VelocityNED.Z; moved > 0.01 || math.Abs(climb) > 0.03 {
			t.Fatalf("in one step the point moved by %.3f m, and the climb rate by %.3f m/s", moved, climb)
		}
	}
	// The pulls balance where the two light beacons are seen at cos θ = 0.75 from the heavy one's line.
	want := 0.5 + 0.866*0.75/math.Sqrt(1-0.75*0.75)
	if got := s.last.OffsetNED.X; math.Abs(got-want) > 0.02 || s.last.Setpoint.VelocityNED.Z > -0.9 {
		t.Errorf("the point is %.2f m north, not %.2f m, and the setpoint %+v", got, want, s.last.Setpoint)
	}
}

func TestTheLawChangesAndChangesBack(t *testing.T) {
	s := engaged(t, autopilot.ArduPilot, adjustable)
	for _, c := range []struct {
		number float64
		name   string
		kind   autopilot.Kind
	}{{6, "damped", autopilot.Acceleration}, {1, "gradient", autopilot.Trajectory}} {
		s.command(Command{SetLaw, 0, c.number})
		if s.want(Guiding, c.name); s.last.Setpoint.Kind != c.kind {
			t.Errorf("law %v sends %+v", c.number, s.last.Setpoint)
		}
	}
}

func TestALawThatMayAccelerateNeedsAShortTimeout(t *testing.T) {
	s := newStand(t, autopilot.ArduPilot, Options{}, adjustable)
	s.vehicle.SetpointTimeout = 3 * time.Second
	s.run(time.Second)
	s.want(Standby, "set GUID_TIMEOUT")
}

func TestTheLandingTargetLastsAsLongAsThePointIsKnown(t *testing.T) {
	if s := engaged(t, autopilot.ArduPilot); s.last.Landing != nil {
		t.Error("a mission without landing_target has one")
	}
	s := newStand(t, autopilot.ArduPilot, Options{}, func(m *mission.Mission) { m.LandingTarget = true })
	s.setMode("LAND")
	s.wantQuiet(2 * time.Second)
	if target := s.last.Landing; target == nil || r3.Norm(r3.Sub(target.OffsetNED, r3.Vec{X: 1, Z: 7})) > 0.05 {
		t.Fatalf("the target is %+v", target)
	}
	for s.covered = true; s.last.Landing != nil && s.now < time.Minute; {
		s.wantQuiet(tick)
	}
	s.wantSaid("no landing target: it is uncertain by")
}
