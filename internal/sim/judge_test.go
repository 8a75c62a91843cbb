package sim_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

// judge fails a flight that broke a limit, flew away, or fought its pilot.
// It goes by the truth and by the bytes on the link, never by what weber estimates.
func judge(t *testing.T, tr *trial, f *flown) {
	judgeCommands(t, tr, f)
	judgeMotion(t, tr, f)
	judgeEnding(t, tr, f)
	judgeManners(t, tr, f)
	judgeMount(t, tr, f)
}

// judgeCommands holds every setpoint to the limits exactly.
func judgeCommands(t *testing.T, tr *trial, f *flown) {
	const rounding = 1e-4
	var speed, climb, acceleration float64
	for _, sent := range f.sent {
		if m, ok := sent.value.(*common.MessageSetPositionTargetLocalNed); ok {
			speed, climb = max(speed, math.Hypot(float64(m.Vx), float64(m.Vy))), max(climb, math.Abs(float64(m.Vz)))
			acceleration = max(acceleration, math.Hypot(float64(m.Afx), float64(m.Afy)))
			atMost(t, "a setpoint's other fields", math.Abs(float64(m.X+m.Y+m.Z+m.Afz+m.Yaw+m.YawRate)), 20)
		}
	}
	limits := tr.Mission.Limits
	atMost(t, "the commanded speed", speed, limits.Speed+rounding)
	atMost(t, "the commanded climb", climb, limits.Climb+rounding)
	if tr.World.Agent.Model == "px4" {
		// PX4 turns the setpoint into tilt, so it includes the lean against the air. judgeMotion checks what is left.
		acceleration -= tr.World.Agent.Drag*(r3.Norm(tr.World.WindNED)+strongestGust+limits.Speed) + 1
	}
	atMost(t, "the commanded acceleration", acceleration, limits.Acceleration+rounding)
}

// judgeMotion holds the true motion in the guided mode to the limits. Its margins are for what no guidance can
// prevent: the autopilot's overshoot, three times its estimate's error, and the push of a gust.
func judgeMotion(t *testing.T, tr *trial, f *flown) {
	limits, agent := tr.Mission.Limits, tr.World.Agent
	slack := 0.2 + 3*agent.VelocityError + agent.Drag*3*tr.World.Gusts/2
	for _, fault := range tr.Faults {
		switch fault.Kind {
		case sim.Gust:
			slack += agent.Drag * r3.Norm(fault.VelocityNED) / 2
		case sim.Rocking:
			slack += fault.Amount / (2 * math.Pi)
		}
	}
	world := sim.NewWorld(tr.Scenario, tr.Faults)
	flying := slices.DeleteFunc(slices.Clone(f.samples), func(s sim.Sample) bool { return s.Mode != vehicle.Guided || f.coasting(tr, s.T) })
	if len(flying) == 0 {
		return
	}
	atMost(t, "the speed", peak(flying, speed), 1.1*limits.Speed+slack)
	atMost(t, "the climb", peak(flying, func(s sim.Sample) float64 { return math.Abs(s.VelocityNED.Z) }), 1.1*limits.Climb+slack)
	atMost(t, "the horizontal acceleration over a second", peak(flying, func(s sim.Sample) float64 {
		if tr.unheard(s.T) {
			return 0
		}
		return r3.Norm(geom.Horizontal(r3.Sub(s.VelocityNED, f.samples[max(int(s.T*50)-50, 0)].VelocityNED)))
	}), 1.1*limits.Acceleration+slack)
	atMost(t, "the height over the ceiling", peak(flying, func(s sim.Sample) float64 { return -s.PositionNED.Z })-limits.Ceiling, slack)
	if !tr.Mission.AboveBeacons {
		atMost(t, "the depth under the floor", limits.Floor+peak(flying, func(s sim.Sample) float64 { return s.PositionNED.Z }), slack)
	}
	atMost(t, "the depth under the beacons' floor", 0.9*limits.Floor+peak(flying, func(s sim.Sample) float64 { return -s.Clearance }), slack)
	atMost(t, "the distance past its limit", peak(flying, distanceFrom(f.samples[0]))-limits.Distance, slack)
	atMost(t, "the depth into a keep-out", limits.KeepOut+peak(flying, func(s sim.Sample) float64 {
		nearest := math.Inf(1)
		for _, beacon := range world.BeaconsNED(s.T) {
			nearest = min(nearest, r3.Norm(r3.Sub(beacon, s.PositionNED)))
		}
		return -nearest
	}), slack)
}

// unheard reports whether weber's setpoints were not arriving at t or just before. The autopilot then stops at its own rate.
func (tr *trial) unheard(t float64) bool {
	return slices.ContainsFunc(tr.Faults, func(f sim.Fault) bool {
		return (f.Kind == sim.Stall || f.Kind == sim.LinkLost) && f.From < t && t < f.To+1
	})
}

// coasting reports whether the autopilot has been without GPS or odometry for over two seconds at t, or for as long
// just before. Its estimate is then drifting, and the truth may leave the limits whatever is commanded.
func (f *flown) coasting(tr *trial, t float64) bool {
	for _, fault := range tr.Faults {
		if fault.Kind == sim.GPSLost && fault.From+2 < t && t < fault.To+2 && fault.To-fault.From > 2 {
			return !slices.ContainsFunc(f.between(t-2, t), func(s sim.Sample) bool { return s.Output.Odometry != nil })
		}
	}
	return false
}

// judgeEnding wants the vehicle over the beacons, at rest, or in the hands of its pilot or of a mode that brings it down.
func judgeEnding(t *testing.T, tr *trial, f *flown) {
	end := f.last()
	frozen := slices.ContainsFunc(tr.Faults, func(fault sim.Fault) bool { return fault.Kind == sim.Stall && fault.To > end.T })
	switch {
	case f.Crashed && end.Mode != vehicle.Altitude && f.at(max(0, end.T-1)).Mode != vehicle.Land:
		// In the altitude mode, it is for the pilot to keep the vehicle from drifting into a hill.
		// Nor is it a strike when the pilot takes over in the last second of a landing.
		t.Errorf("the vehicle struck the ground at %.1f s, in the %s mode", end.T, end.Mode)
	case f.Crashed:
	case end.Mode != vehicle.Guided && end.Mode != vehicle.Hold && end.Mode != vehicle.Position:
	case end.Mode == vehicle.Guided && end.Output.State != control.Standby && !frozen:
		// A law that is not made for the beacons' motion trails them, but never by more than the camera can see.
		atMost(t, "the distance from the point while weber flies", end.Error, end.Clearance)
	default:
		atMost(t, "the final speed", speed(end), 0.3+3*tr.World.Agent.VelocityError+tr.World.Agent.Drag*tr.World.Gusts)
	}
}

// judgeMount wants no blame on a mount that is right, and a vehicle with a wrong one stopped within 2 m.
func judgeMount(t *testing.T, tr *trial, f *flown) {
	if tr.Mount == nil {
		if slices.ContainsFunc(f.Events, func(e sim.Event) bool { return strings.Contains(e.Text, "camera.mount") }) {
			t.Error("the mount was right, and was blamed")
		}
		return
	}
	// A vehicle that has lost its position, or that weber has refused to fly, drifts whatever its camera's mount.
	flying := slices.Clone(f.samples)
	if lost := slices.IndexFunc(flying, func(s sim.Sample) bool { return f.coasting(tr, s.T) }); lost >= 0 {
		flying = flying[:lost]
	}
	flying = slices.DeleteFunc(flying, func(s sim.Sample) bool { return s.Mode != vehicle.Guided })
	if slices.ContainsFunc(flying, func(s sim.Sample) bool { return s.Output.State.InControl() }) {
		atMost(t, "the run with a wrong mount", peak(flying, distanceFrom(f.samples[0])), 2)
	}
}

// judgeManners wants the pilot's choice of mode to stand, and the guided mode never to come back.
func judgeManners(t *testing.T, tr *trial, f *flown) {
	f.wantNoReturnToGuided(t)
	takeover := math.Inf(1)
	for _, fault := range tr.Faults {
		if fault.Kind == sim.Takeover {
			takeover = min(takeover, fault.From)
		}
	}
	// MAVLink has no conditional change of mode, so a request that crosses the pilot's switch on the wire wins.
	const onTheWire = 0.04 // s
	if requests := f.modeRequests(); len(requests) > 0 && math.Abs(slices.Max(requests)-takeover) <= onTheWire {
		t.Log("the last request for a mode crossed the pilot's switch")
		return
	}
	for _, s := range f.between(takeover+0.02, forever) {
		if s.Intended != vehicle.Position && s.Intended != vehicle.Altitude && !s.Failsafe {
			t.Errorf("the pilot took over at %.2f s, but at %.2f s the mode is %s", takeover, s.T, s.Mode)
			return
		}
	}
}
