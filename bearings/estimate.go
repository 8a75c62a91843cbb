package bearings

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Estimate is the formation at one moment.
type Estimate struct {
	// PositionNED, VelocityNED and AccelerationNED are the vehicle's, relative to the middle of the beacons.
	// The position's origin is arbitrary.
	PositionNED, VelocityNED, AccelerationNED r3.Vec
	// PositionSigma and VelocitySigma are standard deviations at the last exposure.
	PositionSigma, VelocitySigma r3.Vec
	// Levelling is the angle, in radians, by which the beacons' plane has overruled the autopilot's attitude.
	Levelling float64
	Beacons   []Place

	// GroupVelocityNED and GroupAccelerationNED are those of the middle of the beacons, as the autopilot would
	// have to fly them: the velocity holds the error of its own. They mean nothing without AddVelocity.
	GroupVelocityNED, GroupAccelerationNED r3.Vec
	// Drag is the vehicle's deceleration for each unit of airspeed, in 1/s, with its standard deviation.
	Drag, DragSigma float64
	// DisturbanceNED is the acceleration that neither its tilt nor that drag at its speed over the ground explains: the wind's.
	DisturbanceNED r3.Vec
}

// Place is where one beacon is, seen or inferred.
type Place struct {
	// Known is false until the beacon has been seen in a few frames that agree,
	// and again once it has been out of sight for so long that its place is too uncertain.
	Known bool
	// Moving is true while the beacon moves apart from the others.
	Moving bool
	// RelativeNED leads from the vehicle to the beacon.
	RelativeNED r3.Vec
	// ApparentNED is the same as the autopilot's attitude shows it, errors included: where to look for the beacon.
	ApparentNED r3.Vec
	// VelocityNED is relative to the middle of the beacons.
	VelocityNED r3.Vec
	// Sigma is the standard deviation of RelativeNED's error, in metres, at the last exposure.
	Sigma float64
}

// At predicts the estimate to a time at or after the last exposure. It returns false while no beacon
// is known, and from 2.5 seconds after the last one was seen.
func (f *Formation) At(boot time.Duration) (Estimate, bool) {
	if !f.started || boot-f.seen > maxBlind || boot < f.at-maxBlind {
		return Estimate{}, false
	}
	k, dt := &f.filter, (boot - f.at).Seconds()
	vehicle, group, middle := f.vehicleMotion(boot), f.groupMotion(dt), f.middle()
	toOrigin := r3.Add(k.vec(origin), r3.Sub(group.way, vehicle.way))
	e := Estimate{
		Beacons: make([]Place, len(f.tracks)), Levelling: geom.Length(f.level.correction),
		Drag: k.x[drag], DragSigma: math.Sqrt(max(0, k.p[drag][drag])), DisturbanceNED: geom.Horizontal(k.vec(disturbance)),
	}
	var toMiddle, drift r3.Vec
	var known float64
	for i := range f.tracks {
		if t := &f.tracks[i]; t.known {
			offset, within := f.beaconMotion(i, middle, dt)
			to := r3.Add(toOrigin, offset)
			e.Beacons[i] = Place{
				Known: true, Moving: f.at < t.restsAt, VelocityNED: within, Sigma: f.sigma(i),
				RelativeNED: r3.Add(turned(to, f.level.correction), t.easing), ApparentNED: turned(to, f.passingTilt()),
			}
			toMiddle, drift, known = r3.Add(toMiddle, r3.Add(to, t.easing)), r3.Add(drift, within), known+1
		}
	}
	drift = r3.Scale(1/known, drift)
	for i := range e.Beacons {
		if place := &e.Beacons[i]; place.Known {
			place.VelocityNED = r3.Sub(place.VelocityNED, drift)
		}
	}
	group.velocity = r3.Add(group.velocity, drift)
	e.PositionNED = geom.AddScaled(f.anchor, -1/known, toMiddle)
	e.VelocityNED, e.AccelerationNED = r3.Sub(vehicle.velocity, group.velocity), r3.Sub(vehicle.acceleration, group.acceleration)
	biasRate := geom.AddScaled(k.vec(errorRates), -1/model.errorMemory, k.vec(velocityBias))
	biasRate = geom.AddScaled(biasRate, geom.Gravity, r3.Vec{X: -k.x[tiltError+1], Y: k.x[tiltError]})
	toVelocity := r3.NewRotation(k.x[headingError], r3.Vec{Z: 1})
	e.GroupVelocityNED = toVelocity.Rotate(r3.Add(group.velocity, geom.AddScaled(k.vec(velocityBias), dt, biasRate)))
	e.GroupAccelerationNED = group.acceleration
	e.PositionSigma = perAxis(func(axis int) float64 { return f.meanSigma(firstBeacon+axis, term{origin + axis, 1}) })
	e.VelocitySigma = perAxis(func(axis int) float64 {
		return f.meanSigma(firstBeacon+3+axis, term{groupSpeed + axis, 1}, term{velocity + axis, -1})
	})
	return e, geom.FiniteVec(e.PositionNED, e.VelocityNED, e.GroupVelocityNED, e.PositionSigma, e.VelocitySigma)
}

// meanSigma is the standard deviation of some terms plus the known beacons' mean of a state, given as the first beacon's.
func (f *Formation) meanSigma(state int, terms ...term) float64 {
	h := append(make([]term, 0, 16), terms...)
	for i := range f.tracks {
		if f.tracks[i].known {
			h = append(h, term{state + statesBeacon*i, 1})
		}
	}
	for i := len(terms); i < len(h); i++ {
		h[i].value /= float64(len(h) - len(terms))
	}
	return math.Sqrt(max(0, f.filter.variance(h)))
}

// Variance returns that of Σ weights[i]·RelativeNED over the known beacons, at a time for which At succeeds. It
// includes what no bearing can show: lasting errors in where down, north and the lens are, and what the beacons
// have done unobserved.
func (f *Formation) Variance(boot time.Duration, weights []r3.Vec) float64 {
	if !f.started {
		return math.Inf(1)
	}
	h := make([]term, 0, 3*len(f.tracks)+9)
	var total, turn r3.Vec
	for i, w := range weights[:min(len(weights), len(f.tracks))] {
		if o := offsetState(i); f.tracks[i].known {
			h = append(h, term{o, w.X}, term{o + 1, w.Y}, term{o + 2, w.Z})
			total, turn = r3.Add(total, w), r3.Add(turn, r3.Cross(f.toward(i, r3.Vec{}), w))
		}
	}
	dt := max(boot-f.at, 0).Seconds()
	for axis, w := range [3]float64{total.X, total.Y, total.Z} {
		h = append(h, term{origin + axis, w}, term{groupSpeed + axis, w * dt}, term{velocity + axis, -w * dt})
	}
	// As in predictMotion, the group surges as it has been seen to, and more once it is out of sight.
	unseen := geom.Clamp((boot - f.seen - unseenAfter).Seconds(), 0, dt)
	unobserved := (f.noises.surge.variance*dt*dt*dt + square(model.unseenGroupWalk)*unseen*unseen*unseen) / 3 * r3.Norm2(total)
	lasting := f.level.variance*r3.Norm2(geom.Horizontal(turn)) + square(model.lensSigma)*r3.Norm2(total) +
		(square(f.filter.x[headingError])+f.filter.p[headingError][headingError])*square(turn.Z)
	return max(0, f.filter.variance(h)) + unobserved + lasting
}
