package monitor

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
)

const (
	wrongMount = `the beacons swing when the vehicle tilts, so the camera is not mounted as camera.mount says; run "weber calib mount"`
	// newSwing is for a mount that was seen to be right. Frames that are dated wrongly swing in a circling vehicle too.
	newSwing = "the beacons have begun to swing when the vehicle tilts; check for a loose camera, late frames or a slow link"
)

// Evidence about a mount must hold for verdictTime seconds. Short of evidence, it is trusted once the law has flown
// for probation seconds, in which a wrong one shows, and a group that sets off does not yet get away.
const verdictTime, probation = 0.2, 0.6

// mountGuard notices a camera that is turned or mirrored against the mission's mount, before the vehicle runs.
//
// With the right mount, the beacons keep still in the world when the vehicle tilts. With a mount that is
// wrong by ψ about the vertical they swing by 2 sin(ψ/2) times their depth times the tilt, at once. So the
// guard takes the quick part of both signals, and regresses the one on the other.
type mountGuard struct {
	wrong bool
	// checking is how long the vehicle is still to be stopped for a second look, and primed how long a
	// second finding would still count as one, in seconds.
	checking, primed float64
	// suspect is how long the evidence has held, in seconds.
	suspect float64
	// cleared is how long the evidence has instead shown the mount right, and flown how long the law has flown by sight
	// without a suspicion, in seconds.
	cleared, flown float64
	// vouched is how long, in all, it has shown the mount nearer right than any finding could.
	vouched float64
	// settled is how long the beacons have been followed without a gap, in seconds.
	settled float64

	at       time.Duration
	previous []bearings.Measurement
	lean     r3.Vec
	// swing is the beacons' shift, and cause is their depth times the tilt.
	swing, cause quickPart
	// Fading sums: of the swing times each part of the cause, and of their squares.
	byNorth, byEast            r3.Vec
	causeSquared, swingSquared float64
}

// quickPart is what a tracker of steady acceleration, with three poles at 4 rad/s, leaves of a signal.
type quickPart struct{ rest, velocity, acceleration r3.Vec }

func (q *quickPart) step(change, knownAcceleration r3.Vec, dt float64) r3.Vec {
	const pole = 4.0
	q.velocity = geom.AddScaled(q.velocity, dt, r3.Add(q.acceleration, knownAcceleration))
	q.rest = r3.Scale(1/(1+3*pole*dt), geom.AddScaled(r3.Add(q.rest, change), -dt, q.velocity))
	q.velocity = geom.AddScaled(q.velocity, 3*pole*pole*dt, q.rest)
	q.acceleration = geom.AddScaled(q.acceleration, pole*pole*pole*dt, q.rest)
	return q.rest
}

func (g *mountGuard) watch(frame estimator.MeasuredFrame, climb float64, guiding bool) {
	exposure, bodyToNED, observations := frame.Boot, frame.BodyToNED, frame.Observations
	if len(observations) == 0 {
		return
	}
	lean := geom.Horizontal(bodyToNED.Rotate(r3.Vec{Z: 1}))
	var shift r3.Vec
	var depth, count float64
	for _, now := range observations {
		for _, before := range g.previous {
			step := r3.Sub(now.BearingNED, before.BearingNED)
			if now.Range > 0 && now.Beacon == before.Beacon && geom.Length(step) < 0.3 && now.BearingNED.Z > 0.3 {
				shift = geom.AddScaled(shift, now.Range, geom.Horizontal(step))
				depth += now.Range * now.BearingNED.Z
				count++
			}
		}
	}
	dt, change := (exposure - g.at).Seconds(), r3.Sub(lean, g.lean)
	g.at, g.previous, g.lean = exposure, observations, lean
	if guiding && g.suspect == 0 {
		g.flown += geom.Clamp(dt, 0, 0.1)
	}
	// A take-off or a landing spreads the bearings faster than any tilt swings them.
	const zoom = 0.2 // of the depth, in a second
	if count == 0 || dt <= 0 || dt > 0.25 || math.Abs(climb) > zoom*depth/count {
		g.swing, g.cause = quickPart{acceleration: r3.Scale(-geom.Gravity, lean)}, quickPart{}
		g.settled = 0
		return
	}
	depth /= count
	// Leaning accelerates the vehicle the other way, and so the beacons this way.
	swing := g.swing.step(r3.Scale(1/count, shift), r3.Scale(geom.Gravity, lean), dt)
	cause := g.cause.step(r3.Scale(depth, change), r3.Vec{}, dt)

	// After a gap, both trackers begin with the wrong velocity, and what that leaves in them looks alike.
	const settling = 1.5 // s
	if g.settled += dt; g.settled < settling {
		return
	}
	const memory = 3.0
	keep := memory / (memory + dt)
	g.byNorth = r3.Scale(keep, geom.AddScaled(g.byNorth, cause.X*dt, swing))
	g.byEast = r3.Scale(keep, geom.AddScaled(g.byEast, cause.Y*dt, swing))
	g.causeSquared = keep * (g.causeSquared + r3.Norm2(cause)*dt)
	g.swingSquared = keep * (g.swingSquared + r3.Norm2(swing)*dt)

	// The part of the swing that follows the cause, turned or mirrored, as a multiple of it.
	turned := geom.Length(r3.Vec{X: g.byNorth.X + g.byEast.Y, Y: g.byNorth.Y - g.byEast.X})
	mirrored := geom.Length(r3.Vec{X: g.byNorth.X - g.byEast.Y, Y: g.byNorth.Y + g.byEast.X})
	explained := max(turned, mirrored)
	const leastTilt, leastShare = 0.004, 0.7 // rad·√s; of the swing's power
	// A little tilting can show a mount that is 47° off, and a lot of it one that is 20° off.
	evidence := g.causeSquared / (leastTilt * leastTilt * max(depth*depth, 9))
	const finestGain = 0.35
	leastGain := max(finestGain, 0.8-0.01*evidence)
	g.suspect += dt
	if evidence < 1 || explained < leastGain*g.causeSquared || explained*explained < leastShare*g.causeSquared*g.swingSquared {
		g.suspect = 0
	}
	if evidence >= 1 && explained < leastGain/2*g.causeSquared {
		g.cleared += dt
	}
	if evidence >= 1 && explained < finestGain/2*g.causeSquared {
		g.vouched += dt
	}
	if g.suspect <= verdictTime {
		return
	}
	// Beacons that set off sharply, and the vehicle's answer to them, can look alike. So the first finding only stops
	// the vehicle, whose tilt then owes nothing to the beacons, and the verdict is on what is seen from then on.
	const quiet, check, recall = 0.4, 1.2, 30.0 // s
	g.wrong = g.wrong || g.primed > 0
	g.checking, g.primed, g.suspect, g.settled = check, recall, 0, settling-quiet
	g.byNorth, g.byEast, g.causeSquared, g.swingSquared = r3.Vec{}, r3.Vec{}, 0, 0
	g.cleared, g.flown = 0, 0
}

// verdict says what the evidence shows, once wrong is true.
func (g *mountGuard) verdict() string {
	if g.vouched > verdictTime {
		return newSwing
	}
	return wrongMount
}

// age lets dt seconds pass.
func (g *mountGuard) age(dt float64) {
	g.checking, g.primed = max(0, g.checking-dt), max(0, g.primed-dt)
}

func (m *Monitors) suspectMount() bool {
	return slices.ContainsFunc(m.mounts, func(g mountGuard) bool { return g.checking > 0 })
}

// unprovenMount reports whether a wrong mount could still be undetected. Until then the vehicle accelerates gently,
// and not at all while blind, so a wrong one cannot run far, even if weber dies or goes blind before it is found.
func (m *Monitors) unprovenMount() bool {
	return !slices.ContainsFunc(m.mounts, func(g mountGuard) bool { return g.cleared > verdictTime || g.flown > probation })
}
