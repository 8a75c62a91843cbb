package autopilot

import (
	"fmt"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// LandingTarget is a place on the ground for the autopilot's precision landing to come down on.
type LandingTarget struct {
	// Boot is the time, on the autopilot's clock, at which OffsetNED leads from the vehicle's centre to the place.
	Boot      time.Duration
	OffsetNED r3.Vec
	// VelocityNED is the place's, as the autopilot would have to fly it: with the error of its own velocity.
	VelocityNED r3.Vec
	// BodyToNED is the latest attitude that the autopilot has reported.
	BodyToNED r3.Rotation
}

// px4Landing says how far beyond the target PX4 is sent. It takes the target to rest in its own frame,
// which drifts, and follows it slowly. TestSITLLandings holds these.
var px4Landing = struct {
	// lag is that of its trajectory and its position loop behind a moving target, in seconds.
	lag float64
	// stiffening is the share by which the way to the target is overstated, and most bounds both, in metres.
	stiffening, most float64
}{lag: 1.3, stiffening: 0.6, most: 0.5}

func px4Lead(target LandingTarget) r3.Vec {
	p := px4Landing
	lead := geom.Horizontal(geom.AddScaled(r3.Scale(p.lag, target.VelocityNED), p.stiffening, target.OffsetNED))
	return geom.CapHorizontal(lead, p.most)
}

// landing paces the targets. The link's budget has room for them once the first has been given.
type landing struct {
	started bool
	pace    timer
}

// SendLandingTarget reports a target below the vehicle, as often as the link has room for it; call it with each
// new estimate. It changes no mode. It refuses numbers that are not finite. A read-only Session sends nothing,
// but makes room for targets in its [Budget].
//
// ArduPilot takes a vector in the body's frame with its length. PX4 takes a place in its local frame,
// and so gets nothing while it has no position.
func (s *Session) SendLandingTarget(now time.Duration, target LandingTarget) error {
	s.advance(now)
	body := geom.Inverse(target.BodyToNED).Rotate(target.OffsetNED)
	if !fitsFloat32(r3.Norm2(target.OffsetNED), r3.Norm2(body), r3.Norm2(target.VelocityNED)) || !(target.OffsetNED.Z > 0) {
		return fmt.Errorf("refused to send the landing target %+v: it is not finite, or not below the vehicle", target)
	}
	s.landing.started = true
	if s.options.ReadOnly {
		return nil
	}
	if s.firmware == "" {
		return errNoAutopilot
	}
	m := &common.MessageLandingTarget{
		TimeUsec: uint64(max(target.Boot, 0).Microseconds()), Type: common.LANDING_TARGET_TYPE_VISION_FIDUCIAL,
		AngleX: float32(math.Atan2(body.Y, body.Z)), AngleY: float32(math.Atan2(-body.X, body.Z)),
		Distance: float32(r3.Norm(body)), Q: [4]float32{1}, PositionValid: 1, Frame: common.MAV_FRAME_BODY_FRD,
	}
	place := body
	if s.firmware == PX4 {
		if !s.telemetry.motion(now).PositionValid {
			return nil
		}
		// This position has the estimator's resets left in, as the frame in which PX4 reads the target does.
		local := s.telemetry.local
		place = r3.Add(geom.AddScaled(local.PositionNED, (target.Boot-local.Boot).Seconds(), local.VelocityNED),
			target.OffsetNED)
		place = r3.Add(place, px4Lead(target))
		m.Frame = common.MAV_FRAME_LOCAL_NED
	}
	m.X, m.Y, m.Z = float32(place.X), float32(place.Y), float32(place.Z)
	if s.landing.pace.due(now, seconds(1/s.plan().targets)) {
		s.write(now, m)
	}
	return s.takeError()
}
