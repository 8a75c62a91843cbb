package control

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission"
)

func TestGarbageInNeverBreaksALimit(t *testing.T) {
	for seed := range uint64(32) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := engaged(t, autopilot.ArduPilot, func(m *mission.Mission) {
			m.Law.Name, m.VisionAiding = guidance.Names()[seed%8], true
			m.Geometry = []guidance.Geometry{guidance.Plane, guidance.Slant, guidance.Space}[seed%3]
		})
		garble := func(x *float64) {
			if random.IntN(150) == 0 {
				*x = []float64{math.NaN(), math.Inf(1), -1e300, 1e9, 0, 500 * random.NormFloat64()}[random.IntN(6)]
			}
		}
		s.edit = func(in *Input) {
			m := &in.Vehicle.Motion
			for _, x := range []*float64{&m.Height, &m.VelocityNED.X, &m.VelocityNED.Z, &m.PositionNED.Y, &in.Attitudes[0].BodyToNED.Imag} {
				garble(x)
			}
			for i := 0; in.Frame != nil && i < len(in.Frame.Sightings); i++ {
				garble(&in.Frame.Sightings[i].Corners[random.IntN(4)].X)
			}
		}
		for step := range 500 {
			if step%50 < 2 { // Engage again and again.
				s.setMode([]string{"POSCTL", "GUIDED"}[step%50])
			}
			s.run(tick)
			out := s.last
			v, a := out.Setpoint.VelocityNED, out.Setpoint.AccelerationNED
			if !(geom.Length(geom.Horizontal(v)) < 3.0001 && math.Abs(v.Z) < 1.0001 && geom.Length(geom.Horizontal(a)) < 2.5001 && math.Abs(a.Z) < 2.5001) {
				t.Fatalf("seed %d: the setpoint is %+v", seed, out.Setpoint)
			}
			if !geom.FiniteVec(out.Sum, out.OffsetNED, out.PositionNED, out.VelocityNED, out.FormationVelocityNED) ||
				(out.Odometry != nil && !geom.FiniteVec(out.Odometry.PositionNED, out.Odometry.VelocityNED, out.Odometry.PositionSigma)) {
				t.Fatalf("seed %d: the output is %+v", seed, out)
			}
		}
	}
}

func TestExpectFindsTheMarkersAndChangesNothing(t *testing.T) {
	asked, left := engaged(t, autopilot.PX4), engaged(t, autopilot.PX4)
	var frame Frame
	asked.edit = func(in *Input) {
		if in.Frame != nil {
			frame = *in.Frame
		}
		asked.pipeline.Expect(in.Now + time.Second)
	}
	asked.run(time.Second)
	if left.run(time.Second); !reflect.DeepEqual(asked.last, left.last) {
		t.Errorf("asking changed the output from %+v to %+v", left.last, asked.last)
	}
	expected := asked.pipeline.Expect(asked.now)
	if len(expected) != 3 {
		t.Fatalf("%d markers are expected", len(expected))
	}
	for i, sighting := range expected {
		for c, corner := range sighting.Corners {
			if miss := r2.Norm(r2.Sub(corner, frame.Sightings[i].Corners[c])); miss > 0.5 {
				t.Errorf("marker %d is expected %.1f px from its place", sighting.ID, miss)
			}
		}
	}
}

func TestHeightGivesTheScaleWithoutAMarkerSize(t *testing.T) {
	s := engaged(t, autopilot.PX4, func(m *mission.Mission) { m.Marker.Size = 0 })
	if miss := r3.Norm(r3.Sub(s.last.OffsetNED, r3.Vec{X: 1})); miss > 0.02 {
		t.Errorf("the offset is %v", s.last.OffsetNED)
	}
}

func TestUnstableGainsAreFlownWithAWarning(t *testing.T) {
	s := engaged(t, autopilot.PX4, func(m *mission.Mission) {
		m.Law = mission.Law{Name: guidance.Adaptive, Gains: guidance.Gains{"k": 3}}
	})
	s.want(Guiding, "adaptive")
	s.wantSaid("predict an unstable loop")
}

func TestADryRunComputesOnTheBench(t *testing.T) {
	s := newStand(t, autopilot.ArduPilot, Options{DryRun: true, Engage: true})
	s.vehicle.Armed, s.vehicle.InAir, s.vehicle.Motion = false, false, autopilot.Motion{}
	if _, requests := s.run(3 * time.Second); requests > 0 || s.last.Setpoint.VelocityNED.X < 0.5 {
		t.Errorf("%d requests, and the setpoint is %v", requests, s.last.Setpoint)
	}
}

func TestTheOdometryStartsWhereTheAutopilotIsAndStopsWithAReason(t *testing.T) {
	start := r3.Vec{X: 30, Y: -4, Z: -7}
	s := newStand(t, autopilot.PX4, Options{}, func(m *mission.Mission) { m.VisionAiding = true })
	s.vehicle.Motion.PositionNED, s.vehicle.GPS.Good = start, true
	if s.run(time.Second); s.last.Odometry != nil {
		t.Error("the odometry began before GPS had shown the beacons at rest")
	}
	s.run(3 * time.Second)
	s.beacons = s.beacons[:1]
	if s.run(time.Second); s.last.Odometry == nil || r3.Norm(r3.Sub(s.last.Odometry.PositionNED, start)) > 0.02 {
		t.Fatalf("the odometry is %+v", s.last.Odometry)
	}
	s.vehicle.GPS.VelocityNED.X = 1
	if s.run(2 * time.Second); s.last.Odometry != nil {
		t.Error("the odometry goes on over moving beacons")
	}
	s.wantSaid("stopped: GPS shows that the beacons move")
}
