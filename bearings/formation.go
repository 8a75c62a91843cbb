package bearings

import (
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Formation estimates where each beacon is and how it moves, relative to the vehicle. It is an extended
// Kalman filter, driven by the vehicle's tilt and corrected by bearings. Ranges set only its scale.
//
// The group travels, turns and rolls, and each beacon moves within it. How much of each there is, is learned,
// so a rigid group is averaged over and a loose one is followed. A rigid group also shows the wander in the
// autopilot's own roll and pitch, which would otherwise move the vehicle by its height times that angle.
type Formation struct {
	// views has the cameras, of which view took the last frame.
	views      []view
	view       *view
	history    *History
	velocities []velocitySample
	filter     kalman
	noises     noises
	tracks     []track
	level      leveller
	started    bool
	// at is the exposure at which the filter's state holds, and seen the last one that corrected it.
	at, seen time.Duration
	// bodyToNED is the attitude at the last exposure, and turnRate the vehicle's then, in radians a second.
	bodyToNED r3.Rotation
	turnRate  r3.Vec
	// navigated is the last exposure that the autopilot's velocity corrected, and widened the last at which the group jumped.
	navigated, widened time.Duration
	// worstTilt is the greatest variance that δ has been found to have.
	worstTilt float64
	// anchor is the middle of the known beacons in the frame of Estimate.PositionNED.
	anchor r3.Vec
	// terms is the room for one row.
	terms []term
}

// FormationOptions describes the beacons and what sees them.
type FormationOptions struct {
	// Beacons is how many there are.
	Beacons int
	Camera  Camera
	Ground  Ground
}

// NewFormation returns an estimator that reads attitudes from history.
func NewFormation(history *History, options FormationOptions) *Formation {
	f := &Formation{
		history: history, tracks: make([]track, max(0, options.Beacons)), level: leveller{ground: options.Ground},
	}
	f.AddCamera(options.Camera)
	return f
}

// Lateness is how much later the frames have proved to be stamped than they were exposed: the error
// in the camera's stated delay. Take it from each stamp before looking up the attitude and calling Update.
func (f *Formation) Lateness() time.Duration { return f.LatenessOf(0) }

// Rescale multiplies every distance by a factor, for a caller whose ranges are about to change by as much.
func (f *Formation) Rescale(factor float64) {
	if !f.started || !(factor > 0) {
		return
	}
	k := &f.filter
	k.setVec(groupSpeed, geom.AddScaled(k.vec(velocity), factor, r3.Sub(k.vec(groupSpeed), k.vec(velocity))))
	for state := range offsetState(len(f.tracks)) {
		if state < origin+3 || state >= firstBeacon {
			k.decay(state, factor)
		}
	}
}

// Turn follows a reset of the autopilot's heading, by an angle clockwise from above. It turns the attitude history,
// and all that was learned through it, but not the autopilot's velocity. Call it before adding the new attitudes.
func (f *Formation) Turn(angle float64) {
	if !geom.Finite(angle) {
		return
	}
	turn := r3.NewRotation(angle, r3.Vec{Z: 1})
	for i, sample := range f.history.samples {
		f.history.samples[i].q = quat.Number(geom.Compose(turn, r3.Rotation(sample.q)))
	}
	if !f.started {
		return
	}
	k := &f.filter
	for _, state := range [...]int{origin, groupTurn, tiltError, errorRates + 3, disturbance} {
		k.turn(state, angle)
	}
	for i := range f.tracks {
		k.turn(offsetState(i), angle)
		k.turn(ownState(i), angle)
	}
	// A reset is taken to make the heading right, whatever had been learned of its error.
	relative := turn.Rotate(r3.Sub(k.vec(groupSpeed), k.vec(velocity)))
	k.turn(velocity, k.x[headingError])
	k.turn(velocityBias, k.x[headingError])
	k.setVec(groupSpeed, r3.Add(k.vec(velocity), relative))
	k.x[headingError] = 0
	k.forget(headingError, square(model.headingSigma))
	for axis := range 2 {
		k.p[disturbance+axis][disturbance+axis] += square(angle*k.x[drag]) * r3.Norm2(k.vec(velocity))
	}
	for i := range f.views {
		v := &f.views[i]
		v.axis, v.meanAxis = turn.Rotate(v.axis), turn.Rotate(v.meanAxis)
	}
	f.bodyToNED, f.turnRate = geom.Compose(turn, f.bodyToNED), turn.Rotate(f.turnRate)
	f.level.slope, f.level.correction = turn.Rotate(f.level.slope), turn.Rotate(f.level.correction)
}

func perAxis(f func(axis int) float64) r3.Vec { return r3.Vec{X: f(0), Y: f(1), Z: f(2)} }

// turned applies a small rotation to v.
func turned(v, rotation r3.Vec) r3.Vec { return r3.Add(v, r3.Cross(rotation, v)) }

func square(x float64) float64 { return x * x }
