package bearings

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// thrust returns the horizontal acceleration that the reported tilt gives in level flight.
func (f *Formation) thrust(boot time.Duration) r3.Vec {
	newest, _ := f.history.Newest()
	bodyToNED, ok := f.history.At(min(boot, newest))
	if !ok {
		k := &f.filter
		return geom.Horizontal(r3.Sub(r3.Scale(k.x[drag], k.vec(velocity)), k.vec(disturbance)))
	}
	down := bodyToNED.Rotate(r3.Vec{Z: 1})
	return r3.Scale(-geom.Gravity/max(down.Z, 0.5), geom.Horizontal(down))
}

// load is the thrust's upward part, in g. A tilted vehicle that climbs also speeds up.
func (f *Formation) load() float64 {
	k := &f.filter
	return 1 - (k.x[disturbance+2]+k.x[drag]*k.x[velocity+2])/geom.Gravity
}

// motion is a way travelled, and the velocity and acceleration at its end.
type motion struct{ way, velocity, acceleration r3.Vec }

// vehicleMotion integrates the vehicle's equation from the filter's time to boot.
func (f *Formation) vehicleMotion(boot time.Duration) motion {
	k := &f.filter
	m := motion{velocity: k.vec(velocity)}
	bias := geom.AddScaled(k.vec(disturbance), geom.Gravity, r3.Vec{X: k.x[tiltError+1], Y: -k.x[tiltError]})
	acceleration := func(at time.Duration) r3.Vec {
		return geom.AddScaled(geom.AddScaled(bias, f.load(), f.thrust(at)), -k.x[drag], geom.Horizontal(m.velocity))
	}
	steps := 1 + (boot-f.at).Abs()/(35*time.Millisecond)
	step := (boot - f.at) / steps
	dt := step.Seconds()
	for i := range steps {
		a := acceleration(f.at + i*step + step/2)
		m.way = geom.AddScaled(m.way, dt, geom.AddScaled(m.velocity, dt/2, a))
		m.velocity = geom.AddScaled(m.velocity, dt, a)
	}
	m.acceleration = acceleration(boot)
	return m
}

// groupMotion integrates the group's equation over dt seconds.
func (f *Formation) groupMotion(dt float64) motion {
	v, a := f.filter.vec(groupSpeed), f.filter.vec(groupAccel)
	return motion{r3.Scale(dt, geom.AddScaled(v, dt/2, a)), geom.AddScaled(v, dt, a), r3.Scale(fade(dt, model.accelMemory), a)}
}

// beaconMotion returns a beacon's offset after dt seconds, and its velocity within the group.
func (f *Formation) beaconMotion(beacon int, middle r3.Vec, dt float64) (offset, within r3.Vec) {
	k := &f.filter
	offset, turn := k.vec(offsetState(beacon)), k.vec(groupTurn)
	swing := r3.Cross(turn, r3.Sub(offset, middle))
	inward := r3.Cross(turn, swing)
	within = r3.Add(swing, k.vec(ownState(beacon)))
	return geom.AddScaled(offset, dt, geom.AddScaled(within, dt/2, inward)), geom.AddScaled(within, dt, inward)
}

// middle returns ō, the mean offset of the known beacons.
func (f *Formation) middle() r3.Vec {
	var sum r3.Vec
	var count float64
	for i := range f.tracks {
		if f.tracks[i].known {
			sum, count = r3.Add(sum, f.filter.vec(offsetState(i))), count+1
		}
	}
	return r3.Scale(1/max(count, 1), sum)
}

// fade is what is left of a Gauss-Markov state after dt seconds.
func fade(dt, memory float64) float64 { return math.Exp(-dt / memory) }

// predict moves the filter on to the exposure.
func (f *Formation) predict(exposure time.Duration) {
	dt := (exposure - f.at).Seconds()
	f.predictMotion(exposure, dt)
	f.predictShape(dt)
	f.predictErrors(dt)
	f.at = exposure
	for _, n := range f.noises.all() {
		n.drive(&f.filter, dt)
	}
	for i := range f.views {
		f.views[i].drive(&f.filter, dt)
	}
}

func (f *Formation) predictMotion(exposure time.Duration, dt float64) {
	k := &f.filter
	vehicle, group := f.vehicleMotion(exposure), f.groupMotion(dt)
	for axis := range 3 {
		v, a := velocity+axis, groupAccel+axis
		k.mix(origin+axis, term{groupSpeed + axis, dt}, term{a, dt * dt / 2}, term{v, -dt}, term{disturbance + axis, -dt * dt / 2})
		k.p[origin+axis][origin+axis] += square(model.originWalk) * dt
		k.mix(groupSpeed+axis, term{a, dt})
		k.decay(a, fade(dt, model.accelMemory))
		if f.at-f.seen > unseenAfter {
			k.p[groupSpeed+axis][groupSpeed+axis] += square(model.unseenGroupWalk) * dt
		}
	}
	// A change of thrust acts along the vehicle's own axis.
	lean := r3.Scale(-1/geom.Gravity, f.thrust(exposure))
	clear(k.scratch)
	k.scratch[velocity], k.scratch[velocity+1], k.scratch[velocity+2] = lean.X, lean.Y, 1
	for axis, tilt := range [2]term{{tiltError + 1, geom.Gravity * dt}, {tiltError, -geom.Gravity * dt}} {
		v, sinking := velocity+axis, k.scratch[velocity+axis]*dt
		k.mix(v, term{v, -k.x[drag] * dt}, term{drag, -k.x[v] * dt}, term{disturbance + axis, dt}, tilt,
			term{disturbance + 2, sinking}, term{velocity + 2, k.x[drag] * sinking})
		k.p[v][v] += square(model.velocityWalk) * dt
	}
	k.mix(velocity+2, term{disturbance + 2, dt})
	k.addOuter(square(model.climbWalk)*dt, k.scratch)
	k.setVec(origin, r3.Add(k.vec(origin), r3.Sub(group.way, vehicle.way)))
	k.setVec(velocity, vehicle.velocity)
	k.setVec(groupSpeed, group.velocity)
}

func (f *Formation) predictShape(dt float64) {
	k, middle, keep := &f.filter, f.middle(), fade(dt, model.ownMemory)
	turn := r3.Scale(dt, k.vec(groupTurn))
	clear(k.scratch)
	for i := range f.tracks {
		t := &f.tracks[i]
		if !t.known {
			continue
		}
		o, u := offsetState(i), ownState(i)
		arm := r3.Scale(dt, r3.Sub(k.vec(o), middle))
		offset, _ := f.beaconMotion(i, middle, dt)
		k.setVec(o, offset)
		k.mix(o, term{u, dt}, term{groupTurn + 1, arm.Z}, term{groupTurn + 2, -arm.Y})
		k.mix(o+1, term{u + 1, dt}, term{groupTurn + 2, arm.X}, term{groupTurn, -arm.Z})
		k.mix(o+2, term{u + 2, dt}, term{groupTurn, arm.Y}, term{groupTurn + 1, -arm.X})
		k.setVec(u, turned(k.vec(u), turn))
		for axis := range 3 {
			k.decay(u+axis, keep)
			k.p[o+axis][o+axis] += square(model.shapeWalk) * dt
			if f.at-t.used > unseenAfter {
				k.p[u+axis][u+axis] += square(model.unseenOwnWalk) * dt
			}
		}
		t.stray.drive(k, dt)
		t.bob.drive(k, dt)
		t.easing = r3.Scale(fade(dt, model.easingMemory), t.easing)
		to := r3.Add(k.vec(origin), offset)
		k.scratch[o], k.scratch[o+1] = -to.Y, to.X
	}
	k.addOuter(square(model.headingWalk)*dt, k.scratch)
	for axis := range 2 {
		k.decay(groupTurn+axis, fade(dt, model.rollMemory))
	}
}
