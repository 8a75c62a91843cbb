package estimator

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// GimbalTimeout is the silence after which a gimbal's attitude counts as lost: three reports at the protocol's 5 Hz.
const GimbalTimeout = 600 * time.Millisecond

// slewing says what a frame is worth while the gimbal turns. TestGimbalsOfEveryKind holds these.
var slewing = struct {
	// jitter is the error of a report's time that no latency explains, since it is polled, copied and interpolated.
	jitter time.Duration
	// still is the error of a bearing through a gimbal at rest, and worst that of one that is left out, in radians.
	still, worst float64
	// between is how long the beacons may be out of the picture while weber points the gimbal from one to the next.
	between time.Duration
	// start is how long after it is sent on a turn the head may have left, with no report yet to show it.
	start time.Duration
}{
	jitter: 20 * time.Millisecond, still: 0.002, worst: 0.008,
	between: 1900 * time.Millisecond, start: 300 * time.Millisecond,
}

// Gimbal is what is known of the one that carries a camera.
type Gimbal struct {
	// Camera is that camera's index, or −1 in a mission with no gimbal.
	Camera int
	Pointing
	// HeardAt is the arrival of its last attitude.
	HeardAt time.Duration
	// HeadToHeading is its attitude at the camera's last frame, and Steady is true if that frame was fit to use.
	HeadToHeading r3.Rotation
	Steady        bool
	// CameraToBody is how the camera was turned at that frame.
	CameraToBody r3.Rotation
	// Latency is that of its reports, as far as it has been learned.
	Latency time.Duration
	// Contradicted is true once the picture has proved not to turn as the gimbal says.
	Contradicted bool
}

// Pointing says what weber does with the gimbal.
type Pointing struct {
	// Pointed is true while weber points it, and Sweeping until it has looked everywhere once for a missing beacon.
	Pointed, Sweeping bool
	// SentOff is the host time at which it was last sent on a turn.
	SentOff time.Duration
}

// head keeps a gimbal's attitude, and finds it for each frame.
type head struct {
	cameraToHead r3.Rotation
	// reports are from the vehicle's heading, so that a reset of that leaves them right, and under their own stamps.
	reports bearings.History
	latency latency
}

func newHead(c mission.Camera) *head {
	if !c.Gimbal.Present {
		return nil
	}
	return &head{cameraToHead: c.Mount.CameraToBody, latency: newLatency(c.Gimbal.Latency)}
}

func toHeading(bodyToNED r3.Rotation) r3.Rotation { return geom.PitchYaw(0, geom.Heading(bodyToNED)) }

func (e *Estimator) hearGimbal(in Input) {
	g := &e.last.Gimbal
	if g.Pointing = in.Pointing; g.Camera < 0 || in.Gimbal == nil {
		return
	}
	h := e.cameras[g.Camera].head
	for _, report := range in.Gimbal.Attitudes {
		bodyToNED, ok := e.attitude(report.Boot - h.latency.mean)
		if report.FromNorth && !ok {
			continue
		} else if report.FromNorth {
			report.HeadToLevel = geom.Compose(geom.Inverse(toHeading(bodyToNED)), report.HeadToLevel)
		}
		h.reports.Add(report.Boot, report.HeadToLevel)
		g.HeardAt = in.Now
	}
	h.latency.weigh(&h.reports)
	g.Latency, g.Contradicted = h.latency.mean, h.latency.contradicted()
}

// awaits reports whether the gimbal's attitude at an exposure is still to come.
func (h *head) awaits(boot time.Duration) bool {
	newest, _ := h.reports.Newest()
	return newest < boot+h.latency.mean+h.latency.sigma
}

// at returns the head's attitude at a time, or the newest that is known.
func (h *head) at(boot time.Duration) (headToHeading r3.Rotation, ok bool) {
	if headToHeading, ok = h.reports.At(boot + h.latency.mean); ok || !h.awaits(boot) {
		return headToHeading, ok
	}
	newest, _ := h.reports.Newest()
	return h.reports.At(newest)
}

func (h *head) cameraToBody(headToHeading, bodyToNED r3.Rotation) r3.Rotation {
	headToNED := geom.Compose(toHeading(bodyToNED), headToHeading)
	return geom.Compose(geom.Inverse(bodyToNED), geom.Compose(headToNED, h.cameraToHead))
}

// sigma is the error of a bearing at an exposure: how far the head turned within the doubt about its time.
func (h *head) sigma(boot time.Duration, headToHeading r3.Rotation) float64 {
	doubt, turn := time.Duration(math.Hypot(float64(h.latency.sigma), float64(slewing.jitter))), 0.0
	for _, side := range [...]time.Duration{-2 * doubt, 2 * doubt} {
		if then, ok := h.at(boot + side); ok {
			turn = max(turn, geom.Between(headToHeading, then)/2)
		}
	}
	return math.Hypot(slewing.still, turn)
}

// turnCamera gives a frame's camera the mount that its gimbal gave it at the exposure, and returns
// the error of its bearings. It returns false where they are of no use.
func (e *Estimator) turnCamera(frame Frame, boot time.Duration, bodyToNED r3.Rotation) (sigma float64, ok bool) {
	c, g := &e.cameras[frame.Camera], &e.last.Gimbal
	if c.head == nil {
		return 0, true
	}
	c.head.latency.see(e.raysOf(frame, boot, bodyToNED))
	headToHeading, ok := c.head.reports.At(boot + c.head.latency.mean)
	if g.Steady = false; !ok {
		e.last.Refused++
		return 0, false
	}
	c.Mount.CameraToBody, sigma = c.head.cameraToBody(headToHeading, bodyToNED), c.head.sigma(boot, headToHeading)
	e.formation.Stabilise(frame.Camera, c.Mount.CameraToBody)
	starting := g.Pointed && frame.Exposure > g.SentOff && frame.Exposure-g.SentOff < slewing.start
	g.HeadToHeading, g.CameraToBody, g.Steady = headToHeading, c.Mount.CameraToBody, sigma <= slewing.worst && !starting
	return sigma, g.Steady
}

// raysOf gives the directions of a frame's beacons from the head.
func (e *Estimator) raysOf(frame Frame, boot time.Duration, bodyToNED r3.Rotation) rays {
	c, found := e.cameras[frame.Camera], rays{boot: boot, headingToNED: toHeading(bodyToNED)}
	c.Mount.CameraToBody = c.head.cameraToHead
	for _, s := range frame.Sightings {
		if _, listed := e.index[s.ID]; !listed {
			continue
		}
		if inHead, ok := c.Bearing(s.Corners, r3.Rotation{Real: 1}); ok {
			found.each = append(found.each, ray{s.ID, inHead})
		}
	}
	return found
}

// blind reports whether the beacons are out of sight. They are expected to be, for a while, as the gimbal is pointed.
func (e *Estimator) blind(now time.Duration) bool {
	est := &e.last
	if est.Gimbal.Pointed {
		return now-est.SightAt > slewing.between
	}
	return now-est.SightAt > FrameTimeout || est.Exposures[e.sightCamera]-est.SightExposure > emptyTimeout
}

// awaitsGimbal reports whether a frame's camera is on a gimbal whose attitude at the exposure can still be expected.
func (e *Estimator) awaitsGimbal(frame Frame, boot time.Duration, tick stage.Tick) bool {
	h := e.cameras[frame.Camera].head
	return h != nil && tick.Now-e.last.Gimbal.HeardAt <= GimbalTimeout && h.awaits(boot)
}
