package bearings

import (
	"cmp"
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// acquire starts the filter, or starts it again after a blind spell, from sightings that have lasted.
func (f *Formation) acquire(exposure time.Duration, measurements []Measurement) (agreed int) {
	var known []candidate
	var fresh []Measurement
	for _, m := range measurements {
		switch t := &f.tracks[m.Beacon]; {
		case m.Range == 0 || twice(measurements, m) || !t.persists(exposure, m.BearingNED):
		case t.known:
			known = append(known, candidate{Measurement: m})
		default:
			fresh = append(fresh, m)
		}
	}
	switch {
	case len(known) > 0:
		// The shape has aged meanwhile, though nothing can be said of the motion.
		f.filter.setVec(groupTurn, r3.Vec{})
		f.predictShape(min(exposure-f.at, time.Minute).Seconds())
		f.at = exposure
		f.forgetMotion()
		f.relocate(known)
		for _, c := range known {
			if normalised, _ := f.innovation(c.Measurement); normalised > gate {
				f.place(c.Measurement)
			}
			f.apply(c.Measurement)
		}
		return len(known)
	case len(fresh) > 0:
		// Nothing ties these new beacons to any old ones.
		f.start(exposure)
		for _, m := range fresh {
			f.place(m)
		}
	}
	return len(fresh)
}

// start sets the filter going, with no beacon known.
func (f *Formation) start(exposure time.Duration) {
	f.filter, f.noises, f.level = newKalman(f.layOutViews()), newNoises(), leveller{ground: f.level.ground}
	f.started, f.at, f.seen, f.anchor = true, exposure, exposure, r3.Vec{}
	clear(f.tracks)
	k := &f.filter
	k.x[drag] = model.drag
	k.forget(drag, square(model.dragSigma))
	k.forget(headingError, square(model.headingSigma))
	for i := range f.views {
		f.views[i].start(k, exposure)
	}
	if len(f.velocities) > 0 {
		f.noises.tieAttitude()
	}
	f.worstTilt = square(stationary(&f.noises.attitude))
	f.forgetMotion()
}

// forgetMotion takes the vehicle to be in steady flight, and the group to keep pace with it, both very roughly.
func (f *Formation) forgetMotion() {
	k := &f.filter
	var v r3.Vec
	if n := len(f.velocities); n > 0 {
		v = r3.NewRotation(-k.x[headingError], r3.Vec{Z: 1}).Rotate(f.velocities[n-1].ned)
	}
	reset := func(state int, value r3.Vec, sigma float64) {
		k.setVec(state, value)
		for axis := range 3 {
			k.forget(state+axis, square(sigma))
		}
	}
	reset(velocity, v, 2)
	reset(groupSpeed, v, sudden.fastest/2)
	reset(groupAccel, r3.Vec{}, 0.3)
	reset(groupTurn, r3.Vec{}, math.Sqrt(f.noises.roll.variance*model.rollMemory/2))
	k.p[groupTurn+2][groupTurn+2] = square(0.3)
	reset(disturbance, r3.Sub(r3.Scale(k.x[drag], geom.Horizontal(v)), f.thrust(f.at)), 1)
	for i := range errorStates {
		sigma := stationary(&f.noises.navigation)
		if velocityBias+i >= tiltError {
			sigma = stationary(&f.noises.attitude)
		}
		k.x[velocityBias+i], k.x[errorRates+i] = 0, 0
		k.forget(velocityBias+i, square(sigma))
		k.forget(errorRates+i, 2*square(sigma/model.errorMemory))
	}
}

// stationary is the standard deviation of the autopilot's error that a noise drives.
func stationary(n *noise) float64 {
	return math.Sqrt(n.variance * model.errorMemory * square(model.errorMemory) / 4)
}

// relocate moves the group, and turns it about the vertical, to fit the measurements roughly.
func (f *Formation) relocate(seen []candidate) {
	k, share := &f.filter, 1/float64(len(seen))
	places := make([]r3.Vec, len(seen))
	var oldMiddle, newMiddle r3.Vec
	for i, c := range seen {
		places[i] = geom.AddScaled(c.OriginNED, cmp.Or(c.Range, geom.Length(f.expect(c.Measurement))), c.BearingNED)
		oldMiddle = geom.AddScaled(oldMiddle, share, k.vec(offsetState(c.Beacon)))
		newMiddle = geom.AddScaled(newMiddle, share, places[i])
	}
	var sin, cos float64
	for i, c := range seen {
		a, b := r3.Sub(k.vec(offsetState(c.Beacon)), oldMiddle), r3.Sub(places[i], newMiddle)
		sin, cos = sin+a.X*b.Y-a.Y*b.X, cos+a.X*b.X+a.Y*b.Y
	}
	turn := r3.NewRotation(math.Atan2(sin, cos+1e-9), r3.Vec{Z: 1})
	clear(k.scratch)
	for i := range f.tracks {
		if o := offsetState(i); f.tracks[i].known {
			arm := turn.Rotate(r3.Sub(k.vec(o), oldMiddle))
			k.setVec(o, r3.Add(oldMiddle, arm))
			k.scratch[o], k.scratch[o+1] = -arm.Y, arm.X
		}
	}
	// One beacon alone says nothing of the turn.
	const turnSigma = 0.2
	k.addOuter(square(turnSigma), k.scratch)
	k.setVec(origin, r3.Sub(newMiddle, oldMiddle))
	for axis := range 3 {
		k.p[origin+axis][origin+axis] += square(0.1) * r3.Norm2(newMiddle)
		k.p[groupSpeed+axis][groupSpeed+axis] += square(sudden.fastest / 2)
	}
}
