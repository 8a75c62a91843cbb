package mountfit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/calib"
)

const (
	degree = math.Pi / 180
	// MaxLag is how far, either way, a frame's stamp may be from its exposure.
	MaxLag    = time.Second
	minFrames = 40
	minSpan   = 5 * time.Second
	// minMotion is the least turn, RMS over the spans, about each of two axes.
	minMotion = 0.3 * degree
	// A fit is refused beyond these deviations, and draws a warning beyond a third of them.
	maxAngleSigma = 1.5 * degree
	maxLagSigma   = 15 * time.Millisecond
	rockIt        = "rock the vehicle by 10 to 20 degrees, in roll and then in pitch, about once a second and unevenly, for 30 s"
)

// ErrMotion is wrapped by the errors that more or better rocking would fix.
var ErrMotion = errors.New("the motion was not enough")

// Frame is the markers in one picture.
type Frame struct {
	// Boot is the frame's stamp on the autopilot's clock.
	Boot      time.Duration
	Sightings []bearings.Sighting
}

// Recording is what the camera and the autopilot saw of one mount calibration.
type Recording struct {
	// Lens is sized for the frames.
	Lens   calib.Lens
	Frames []Frame
	// Attitudes are the carrier's, which is a gimbal's head if OnGimbal is set.
	Attitudes []autopilot.Attitude
	OnGimbal  bool
	// Unaligned says that the stamps have an unknown origin, so that all of the attitude is searched.
	Unaligned bool
	// Warnings are those of the reading.
	Warnings []string
}

// Result is a measured mount and lag.
type Result struct {
	CameraToBody r3.Rotation
	// AngleSigma is the standard deviation about the body's forward, right and down axes, in radians.
	AngleSigma r3.Vec
	// Lag is a frame's stamp less its exposure.
	Lag, LagSigma time.Duration
	// Frames and Markers count those that were used.
	Frames, Markers int
	// Motion is the RMS turn about the two main axes, and Miss the median disagreement of camera and body, in radians.
	Motion   [2]float64
	Miss     float64
	Warnings []string
}

// Fit measures the mount and the lag, or says why the recording does not give them.
func Fit(rec Recording) (Result, error) {
	shots := newShots(rec.Frames, rec.Lens)
	if len(shots) < minFrames || shots[len(shots)-1].boot-shots[0].boot < minSpan {
		return Result{}, fmt.Errorf("markers were seen in only %d of %d frames, and %d frames over %s are the least; "+
			"keep markers of the mission's dictionary in view for 30 s", len(shots), len(rec.Frames), minFrames, minSpan)
	}
	log := cleaned(rec.Attitudes)
	if len(log) < minFrames && rec.OnGimbal {
		return Result{}, fmt.Errorf(`only %d attitudes came from the gimbal; "weber check" says what it needs`,
			len(log))
	}
	if len(log) < minFrames {
		return Result{}, fmt.Errorf("there are only %d samples of attitude; stream or log ATTITUDE_QUATERNION at 50 Hz", len(log))
	}
	first, last := shots[0].boot, shots[len(shots)-1].boot
	least, most := -MaxLag, MaxLag
	if rec.Unaligned {
		least, most = first+minSpan-log[len(log)-1].Boot, last-minSpan-log[0].Boot
	} else if min(last, log[len(log)-1].Boot)-max(first, log[0].Boot) < minSpan-MaxLag {
		return Result{}, fmt.Errorf("the frames run from %.1f to %.1f s of the autopilot's clock, but its attitude from %.1f to %.1f s; "+
			"correct --video-start, or leave it out to have it found", first.Seconds(), last.Seconds(), log[0].Boot.Seconds(), log[len(log)-1].Boot.Seconds())
	}
	scene := reconstruct(shots, rec.Lens.Fx)
	shots = scene.sureShots()
	turns := newTurns(shots)
	if len(turns) < minFrames {
		return Result{}, errors.New("the markers were seen only in glimpses; rock more gently, so that they stay in view and sharp")
	}
	rivals := log.scan(turns, least, most)
	if len(rivals) == 0 {
		rivals = []match{log.match(turns, 0, math.Pi)}
	}
	// Even rocking matches again half a period later, with the camera turned round.
	usual := slices.DeleteFunc(slices.Clone(rivals), func(m match) bool { return m.lag.Abs() > usualLag })
	if len(usual) == 1 && !rec.Unaligned {
		rivals = usual
	}
	best, agreed := log.refine(turns, rivals[0])
	r := Result{
		CameraToBody: best.mount, Lag: best.lag, Frames: len(shots), Markers: len(scene.markers),
		Motion: [2]float64{agreed.motion[2], agreed.motion[1]}, Miss: agreed.miss,
	}
	return r, r.judge(&agreed, len(rivals), log, turns, rec.OnGimbal)
}

// cleaned returns the usable samples in order of time.
func cleaned(samples []autopilot.Attitude) (log attitudes) {
	for _, s := range samples {
		if norm := quat.Abs(quat.Number(s.BodyToNED)); norm > 0.5 && norm < 2 {
			log = append(log, autopilot.Attitude{Boot: s.Boot, BodyToNED: r3.Rotation(quat.Scale(1/norm, quat.Number(s.BodyToNED)))})
		}
	}
	slices.SortStableFunc(log, func(a, b autopilot.Attitude) int { return cmp.Compare(a.Boot, b.Boot) })
	return slices.CompactFunc(log, func(a, b autopilot.Attitude) bool { return a.Boot == b.Boot })
}

// judge fills in the deviations and warnings, and refuses a result that should not be pasted into a mission.
func (r *Result) judge(g *agreement, rivals int, log attitudes, turns []turn, onGimbal bool) error {
	carrier, move := "vehicle", rockIt
	if onGimbal {
		carrier, move = "gimbal", TurnIt
	}
	sizes := make([]float64, len(turns))
	for i, t := range turns {
		sizes[i] = r3.Norm(t.camera)
	}
	sigma, determined := g.deviations()
	r.AngleSigma, r.LagSigma = r3.Vec{X: sigma[0], Y: sigma[1], Z: sigma[2]}, time.Duration(sigma[3]*float64(time.Second))
	angle, matched := slices.Max(sigma[:3]), g.unexplained < 0.5
	switch {
	case g.count < minFrames:
		return fmt.Errorf("attitude came too seldom, or not while the markers were in view; it must come at least every %s, and 50 Hz is best", maxAttitudeGap)
	case !matched && quantile(sizes, 0.75) > 2*degree:
		return errors.New("the camera's turns do not match the vehicle's; check that the frames and the attitude are of the same time " +
			"(within 1 s), that the camera is fixed to the body with no gimbal or stabilisation, and that the markers lie still, large and far apart in the image")
	case !matched || r.Motion[0] < minMotion:
		return fmt.Errorf("%w: the %s hardly turned; %s", ErrMotion, carrier, move)
	case r.Motion[1] < max(minMotion, r.Motion[0]/20):
		return fmt.Errorf("%w: the %s turned about one axis only (%.1f°, and %.1f° about the next); %s",
			ErrMotion, carrier, r.Motion[0]/degree, r.Motion[1]/degree, move)
	case !determined:
		return fmt.Errorf("%w: it was too short, or a steady circling, in which a delay looks like a turned "+
			"camera; %s", ErrMotion, move)
	case !(angle <= maxAngleSigma && r.LagSigma <= maxLagSigma):
		return fmt.Errorf("%w: it leaves the mount uncertain by %.1f° and the delay by %.0f ms; %s, over several markers far apart in the image",
			ErrMotion, angle/degree, sigma[3]*1000, move)
	case rivals > 1:
		return fmt.Errorf("%w: it was so even that %d different delays match it; %s", ErrMotion, rivals, move)
	case angle > maxAngleSigma/3 || r.LagSigma > maxLagSigma/3:
		r.Warnings = append(r.Warnings, "the motion was barely enough; for a closer result, "+move)
	}
	if math.Abs(g.gain-1) > 0.05 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the camera saw turns %.2f times as large as the autopilot did; "+
			"check that the calibration is of this lens and sensor mode, and that the camera's mount is rigid", g.gain))
	}
	if rate := float64(len(log)-1) / (log[len(log)-1].Boot - log[0].Boot).Seconds(); rate < 9 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("attitude came at only %.0f Hz; 50 Hz gives a closer result", rate))
	}
	return nil
}
