package sitl

import (
	"context"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
)

// Switch is a position of the safety pilot's mode switch.
type Switch int

// The positions.
const (
	AltitudeMode Switch = iota
	PositionMode
	GuidedMode
	LandMode
	PrecisionLandMode
)

// switchModes gives each position the mode's name, and the two numbers that ask for it.
var switchModes = map[autopilot.Firmware]map[Switch]struct {
	name      string
	main, sub float32
}{
	autopilot.PX4: {
		AltitudeMode: {"ALTCTL", 2, 0}, PositionMode: {"POSCTL", 3, 0}, GuidedMode: {"OFFBOARD", 6, 0}, LandMode: {"LAND", 4, 6},
		PrecisionLandMode: {"PRECLAND", 4, 9},
	},
	autopilot.ArduPilot: {
		AltitudeMode: {"ALT_HOLD", 2, 0}, PositionMode: {"LOITER", 5, 0}, GuidedMode: {"GUIDED", 4, 0}, LandMode: {"LAND", 9, 0},
		PrecisionLandMode: {"LAND", 9, 0},
	},
}

const midThrottle = 500

func (s *simulator) flip(to Switch) {
	mode := switchModes[s.state.Firmware][to]
	s.command(common.MAV_CMD_DO_SET_MODE, float32(common.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED), mode.main, mode.sub)
}

func (s *simulator) in(position Switch) bool {
	return s.state.Mode == switchModes[s.state.Firmware][position].name
}

// letGo centres the sticks.
func (s *simulator) letGo() {
	s.hands, s.sticks = nil, &common.MessageManualControl{Z: midThrottle}
}

// arm waits for the estimator, and arms in the altitude mode, which needs no GPS.
func (s *simulator) arm(ctx context.Context, withGPS bool) error {
	s.sticks = &common.MessageManualControl{}
	ready := func() bool { return s.state.Motion.HeightValid && (!withGPS || s.state.Motion.PositionValid) }
	if err := s.until(ctx, "the autopilot's estimator", 2*time.Minute, ready); err != nil {
		return err
	}
	s.track.moveOriginHere()
	return s.repeat(ctx, "the autopilot to arm", 2*time.Minute, func() {
		if !s.in(AltitudeMode) {
			s.flip(AltitudeMode)
			return
		}
		s.command(common.MAV_CMD_COMPONENT_ARM_DISARM, 1)
	}, func() bool { return s.state.Armed })
}

// land flies down in the autopilot's own landing mode, which ends by disarming.
func (s *simulator) land(ctx context.Context) error {
	s.letGo()
	return s.repeat(ctx, "the landing", 5*time.Minute, func() {
		if !s.in(LandMode) {
			s.flip(LandMode)
		}
		if pose := s.track.newest(); !s.state.InAir && r3.Norm(pose.VelocityNED) < 0.1 {
			s.sticks.Z = 0
			s.command(common.MAV_CMD_COMPONENT_ARM_DISARM, 0)
		}
	}, func() bool { return !s.state.Armed })
}

// hands fly the vehicle to a place in the altitude mode, by eye: from the truth.
type hands struct {
	targetNED r3.Vec
	heading   float64
	// trim is the lean, as an acceleration, that the wind calls for.
	trim r3.Vec
	last time.Duration
	// arrived is true while the vehicle is at rest at the target.
	arrived bool
}

func (h *hands) steer(pose timedPose, sticks *common.MessageManualControl) {
	const (
		// fullLean is the acceleration at full stick, and the dead zones are those of both firmwares' defaults.
		fullLean                    = 6.0
		leanDeadZone, climbDeadZone = 0.04, 0.2
		topSpeed, clearanceToTravel = 3.0, 1.0
	)
	dt := min(pose.at-h.last, 100*time.Millisecond).Seconds()
	h.last = pose.at

	offset := r3.Sub(h.targetNED, pose.PositionNED)
	nose := pose.BodyToNED.Rotate(r3.Vec{X: 1})
	heading := math.Atan2(nose.Y, nose.X)
	turn := math.Remainder(h.heading-heading, 2*math.Pi)

	climb := -offset.Z + 0.5*pose.VelocityNED.Z
	*sticks = common.MessageManualControl{Z: midThrottle + stick(0.3*climb, climbDeadZone)/2}
	if -pose.PositionNED.Z < min(clearanceToTravel, -h.targetNED.Z/2) {
		return
	}
	level := r3.Vec{X: offset.X, Y: offset.Y}
	wanted := r3.Scale(min(0.8, topSpeed/r3.Norm(level)), level)
	shortfall := r3.Sub(wanted, r3.Vec{X: pose.VelocityNED.X, Y: pose.VelocityNED.Y})
	h.trim = r3.Add(h.trim, r3.Scale(0.8*dt, shortfall))
	lean := r3.Scale(1/fullLean, r3.Add(r3.Scale(2, shortfall), h.trim))
	lean = r3.NewRotation(-heading, r3.Vec{Z: 1}).Rotate(lean)
	sticks.X, sticks.Y, sticks.R = stick(lean.X, leanDeadZone), stick(lean.Y, leanDeadZone), stick(0.5*turn, 2*leanDeadZone)
	h.arrived = r3.Norm(offset) < 0.3 && r3.Norm(pose.VelocityNED) < 0.25 && math.Abs(turn) < 0.15
}

// stick turns a demand from -1 to 1 into thousandths of travel, beyond the dead zone.
func stick(demand, deadZone float64) int16 {
	travel := demand + deadZone*math.Tanh(demand/0.02)
	return int16(1000 * geom.Clamp(travel, -0.9, 0.9))
}
