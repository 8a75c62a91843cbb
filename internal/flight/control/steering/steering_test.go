package steering

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/law"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

const dt = 0.02

var limits = mission.Limits{Speed: 3, Acceleration: 2, Climb: 1, Floor: 2, Ceiling: 20, KeepOut: 1.5}

// hover is a vehicle that keeps pace with a point, 7 m above its beacons.
func hover(firmware autopilot.Firmware) Input {
	in := Input{Tick: stage.Tick{Dt: dt}, Estimate: &estimator.Estimate{BodyToNED: r3.Rotation{Real: 1}}}
	in.Vehicle = autopilot.State{
		Firmware: firmware, SetpointTimeout: time.Second / 2,
		Motion: autopilot.Motion{Height: 7, HeightValid: true, VelocityValid: true},
	}
	in.Estimate.Located, in.Estimate.Height, in.Estimate.Clearance = true, 7, 7
	return in
}

func follow(s *Steering, in Input, command law.Command, seconds float64) (last autopilot.Setpoint) {
	for range int(seconds / dt) {
		last = s.Follow(in, command, new(stage.Log))
	}
	return last
}

func TestNoCommandPassesALimit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	wild := func() r3.Vec {
		return r3.Scale(10, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
	}
	in := hover(autopilot.ArduPilot)
	s := New(mission.Mission{Limits: limits, Geometry: guidance.Space}, in, false)
	var command law.Command
	for step := range 5000 {
		if step%40 == 0 {
			command = law.Command{RelativeNED: wild(), Accelerates: random.IntN(3) == 0, Direct: random.IntN(3) == 0}
			in.Estimate.Point = estimator.Motion{VelocityNED: wild(), AccelerationNED: wild(), JerkNED: wild()}
			in.Estimate.VelocityNED = wild()
		}
		got := s.Follow(in, command, new(stage.Log))
		speed, acceleration := geom.Length(geom.Horizontal(got.VelocityNED)), geom.Length(geom.Horizontal(got.AccelerationNED))
		if !(speed <= limits.Speed+1e-9 && acceleration <= limits.Acceleration+1e-9 && math.Abs(got.VelocityNED.Z) <= limits.Climb) {
			t.Fatalf("step %d: the setpoint is %+v", step, got)
		}
	}
}

func TestThePointsAccelerationIsFedForwardOnlyUnderAShortTimeout(t *testing.T) {
	for timeout, want := range map[time.Duration]autopilot.Kind{
		time.Second / 2: autopilot.Trajectory, 3 * time.Second: autopilot.Velocity, 0: autopilot.Velocity,
	} {
		in := hover(autopilot.ArduPilot)
		in.Vehicle.SetpointTimeout, in.Estimate.Point.AccelerationNED = timeout, r3.Vec{Y: 0.5}
		s := New(mission.Mission{Limits: limits}, in, false)
		var got autopilot.Setpoint
		for range 200 {
			in.Estimate.Point.VelocityNED.Y += 0.5 * dt
			in.Vehicle.Motion.VelocityNED = in.Estimate.Point.VelocityNED
			got = follow(s, in, law.Command{}, dt)
		}
		// Either way, the autopilot's velocity loop is to give the point's acceleration with no error of velocity.
		given := got.AccelerationNED.Y + tuning.autopilotGain*(got.VelocityNED.Y-in.Estimate.Point.VelocityNED.Y)
		if got.Kind != want || math.Abs(given-0.5) > 0.03 {
			t.Errorf("with a timeout of %v, the setpoint is %+v", timeout, got)
		}
	}
}

func TestTheFloorRisesWithTheBeacons(t *testing.T) {
	for _, c := range []struct {
		name                          string
		height, clearance, rise, want float64
	}{
		{"far above them", 7, 7, 0.5, 0},
		{"just above the floor", 7, 2.25, 0.5, -0.5},
		{"under the floor", 7, 1.5, 0, -1},
		{"under the floor, at the ceiling", 20, 1.5, 0, 0},
	} {
		in := hover(autopilot.PX4)
		in.Vehicle.Motion.Height, in.Estimate.Clearance, in.Estimate.GroupVelocityNED.Z = c.height, c.clearance, -c.rise
		s := New(mission.Mission{Limits: limits}, in, false)
		guiding, braking := follow(s, in, law.Command{}, dt), s.Brake(in, false)
		if math.Abs(guiding.VelocityNED.Z-c.want) > 1e-9 || math.Abs(braking.VelocityNED.Z-c.want) > 1e-9 {
			t.Errorf("%s: it sinks at %v m/s, and at %v while braking", c.name, guiding.VelocityNED.Z, braking.VelocityNED.Z)
		}
	}
}

func TestBrakingRampsDownAndStops(t *testing.T) {
	in := hover(autopilot.PX4)
	in.Vehicle.Motion.VelocityNED.X = 2
	s := New(mission.Mission{Limits: limits}, in, false)
	for step := range 100 {
		got := s.Brake(in, false)
		if want := max(0, 2-limits.Acceleration*dt*float64(step+1)); math.Abs(got.VelocityNED.X-want) > 1e-9 || s.Status().Stopped {
			t.Fatalf("step %d: the setpoint is %+v, and stopped is %v", step, got, s.Status().Stopped)
		}
	}
	in.Vehicle.Motion.VelocityNED.X = 0
	for range 20 {
		s.Brake(in, false)
	}
	if !s.Status().Stopped {
		t.Error("a vehicle at rest does not count as stopped")
	}
}

func TestBrakingGoesOnGentlyWhenTheLinkRecovers(t *testing.T) {
	in := hover(autopilot.ArduPilot)
	in.Vehicle.Motion.VelocityNED.X = 3
	s := New(mission.Mission{Limits: limits}, in, false)
	if got := s.Brake(in, true); got.VelocityNED != (r3.Vec{}) {
		t.Errorf("on a failing link, the setpoint is %+v", got)
	}
	in.Vehicle.Motion.VelocityNED.X = 2.5
	if got := s.Brake(in, false); got.VelocityNED.X != 2.5 {
		t.Errorf("at 2.5 m/s on a sound link, the setpoint is %+v", got)
	}
}

func TestCatchingUpCountsTowardTheLimit(t *testing.T) {
	in := hover(autopilot.PX4)
	s := New(mission.Mission{Limits: limits}, in, false)
	in.Estimate.Point = estimator.Motion{VelocityNED: r3.Vec{X: 3}, AccelerationNED: r3.Vec{X: 3}}
	own, tilt, hardest := &in.Vehicle.Motion.VelocityNED.X, 0.0, 0.0
	for range 150 {
		got := follow(s, in, law.Command{}, dt)
		tilt += (s.Status().AccelerationNED.X + tuning.autopilotGain*(got.VelocityNED.X-*own) - tilt) * dt / 0.25
		*own, hardest = *own+tilt*dt, max(hardest, tilt)
	}
	if hardest < 0.9*limits.Acceleration || hardest > 1.05*limits.Acceleration {
		t.Errorf("a vehicle whose tilt lags accelerates by %.2f m/s² under a limit of %g", hardest, limits.Acceleration)
	}
}

func TestBrakingDoesNotWaitForAVehicleThatIsBlownAlong(t *testing.T) {
	in := hover(autopilot.PX4)
	in.Vehicle.Motion.VelocityNED.X = 0.5
	s := New(mission.Mission{Limits: limits}, in, false)
	for range int(2 / dt) {
		s.Brake(in, false)
	}
	if !s.Status().Stopped {
		t.Error("after 2 s, the brake still waits")
	}
}
