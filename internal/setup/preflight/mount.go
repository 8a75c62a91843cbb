package preflight

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/setup/mountfit"
)

const (
	degree = math.Pi / 180
	// A tilt of goodAngle moves the point by a quarter of a metre from 7 m up.
	goodAngle, worstAngle = 2 * degree, 10 * degree
	// An attitude that is worstDelay out sets the vehicle oscillating.
	goodDelay, worstDelay = 15 * time.Millisecond, 50 * time.Millisecond
	measureIt             = `run "weber calib mount", and paste its lines into the mission`
)

// mountEvidence is the evidence of the mount. It only grows, so a copy is a safe snapshot.
type mountEvidence struct {
	mountfit.Recording
	carrier mountfit.Carrier
}

func (r *mountEvidence) add(in control.Input) {
	r.Attitudes = append(r.Attitudes, r.carrier.Attitudes(in.Attitudes, in.Gimbal)...)
	if clock := in.Vehicle.Clock; in.Frame != nil && clock.Synced {
		r.Frames = append(r.Frames, mountfit.Frame{Boot: clock.BootAt(in.Frame.Exposure), Sightings: in.Frame.Sightings})
	}
}

func (r mountEvidence) items(m mission.Mission, bench bool) []Item {
	const name = "mount"
	if !bench {
		return []Item{passed(name, `%s, says the mission; "weber check" verifies it`, m.Camera.Mount)}
	}
	unverified := passed(name, "%s, says the mission; not verified", m.Camera.Mount)
	if len(r.Frames) == 0 || len(r.Attitudes) == 0 {
		return []Item{unverified.but(Warn, "fix the camera, its calibration and the link first")}
	}
	r.Lens, r.OnGimbal = m.Camera.Lens, m.Camera.Gimbal.Present
	fit, err := mountfit.Fit(r.Recording)
	if errors.Is(err, mountfit.ErrMotion) && r.OnGimbal {
		return []Item{unverified.but(Warn, "while the check runs, %s", mountfit.TurnIt)}
	} else if errors.Is(err, mountfit.ErrMotion) {
		return []Item{unverified.but(Warn, "while the check runs, rock the vehicle over the markers by 10 to 20 degrees, in roll and then in pitch")}
	} else if err != nil {
		return []Item{unverified.but(Warn, "%v", err)}
	}
	delay := delayItem(m.Camera.Delay, fit)
	if r.OnGimbal && delay.Verdict != Pass {
		// Only the difference of the two shows, and flight learns it whenever the gimbal turns.
		delay = passed("delay", "camera.delay less the gimbal's latency is %d ms out",
			fit.Lag.Abs().Milliseconds()).but(Warn, measureIt)
	}
	return []Item{mountItem(m.Camera.Mount, fit), delay}
}

// mountItem allows twice the fit's own deviation, so that a rough fit raises no false alarm.
func mountItem(configured calib.Mount, fit mountfit.Result) Item {
	const name = "mount"
	between := geom.Compose(geom.Inverse(configured.CameraToBody), fit.CameraToBody)
	angle := 2 * math.Acos(min(math.Abs(between.Real), 1))
	twoSigma := 2 * max(fit.AngleSigma.X, fit.AngleSigma.Y, fit.AngleSigma.Z)
	if angle <= goodAngle+twoSigma {
		return passed(name, "%s; the attitude agrees within %.1f°", configured, angle/degree)
	}
	found := fmt.Sprintf("%.0f° out: the mission says that %s, but the attitude shows that %s",
		angle/degree, configured, calib.Mount{CameraToBody: fit.CameraToBody, Offset: configured.Offset})
	if angle > worstAngle {
		return Item{name, Fail, found, measureIt}
	}
	return Item{name, Warn, found, measureIt}
}

func delayItem(configured time.Duration, fit mountfit.Result) Item {
	measured := (configured + fit.Lag).Round(time.Millisecond)
	item := passed("delay", "%d ms measured; camera.delay is %d ms", measured.Milliseconds(), configured.Milliseconds())
	verdict := Warn
	switch miss := fit.Lag.Abs() - 2*fit.LagSigma; {
	case miss <= goodDelay:
		return item
	case miss > worstDelay:
		verdict = Fail
	}
	return item.but(verdict, "set camera.delay to %.3f, or %s", measured.Seconds(), measureIt)
}
