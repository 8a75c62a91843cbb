package estimator

import (
	"fmt"
	"math"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/stage"
)

// scaleTest holds what the markers' scale is judged by.
var scaleTest = struct {
	// Both velocities are band-passed between these time constants, and compared over memory, in seconds.
	quick, slow, memory float64
	// excitation, in m²/s, is the least integral of the vehicle's squared velocity, and misfit the greatest share of
	// the camera's velocity that it may leave unexplained. Beacons that manoeuvre spoil the fit, and so say nothing.
	excitation, misfit float64
	// An error is left alone unless it passes the misfit by least. Past most, it is the beacons that move with the vehicle.
	least, most float64
	// focal is the share by which a focal length may be wrong. The beacons then shift as the vehicle tilts, which in
	// a swing of ω rad/s is in step with its travel, and passes for an error of scale of focal·depth·ω²/g.
	focal float64
	// gap is the longest between two sightings that give a velocity.
	gap time.Duration
}{
	quick: 0.2, slow: 1.5, memory: 2, excitation: 0.1, misfit: 0.25, least: 0.08, most: 5, focal: 0.05,
	gap: 300 * time.Millisecond,
}

// scale measures the error of the markers' size against the autopilot. While the beacons' own velocity is steady,
// each change in the vehicle's velocity shows in the camera's, multiplied by that error. It reads the measurements
// themselves, since the formation's estimate is drawn toward the autopilot's.
type scale struct {
	// motions are the autopilot's estimates since the last frame, and seen each beacon's last measurement.
	motions []autopilot.Motion
	seen    map[int]bearings.Measurement
	// at is the last frame's exposure, and age how long there has been one after another, in seconds.
	at          time.Duration
	age         float64
	own, camera bandPass
	// These are the fading integrals of the two signals' products, and of depth times own times its second derivative.
	ownSquared, cameraSquared, product, tilting float64
	// lastOwn is that signal at the last frame, and lastRate its rate of change.
	lastOwn, lastRate r3.Vec
}

type bandPass struct{ first, second, slow r3.Vec }

func (b *bandPass) step(signal r3.Vec, dt, age float64) r3.Vec {
	b.first = geom.LowPass(b.first, signal, dt, min(age, scaleTest.quick))
	b.second = geom.LowPass(b.second, b.first, dt, min(age, scaleTest.quick))
	b.slow = geom.LowPass(b.slow, b.second, dt, min(age, scaleTest.slow))
	return r3.Sub(b.second, b.slow)
}

// measure returns the factor by which distances should be multiplied, which is 1 until the evidence is clear.
func (s *scale) measure(motion autopilot.Motion, frames []MeasuredFrame) float64 {
	if !motion.VelocityValid {
		*s = scale{}
		return 1
	}
	if n := len(s.motions); n == 0 || s.motions[n-1].Boot != motion.Boot {
		s.motions = append(s.motions, motion)
	}
	for len(s.motions) > 1 && (motion.Boot-s.motions[0].Boot).Abs() > 2*maxFrameAge {
		s.motions = s.motions[1:]
	}
	for _, frame := range frames {
		s.add(frame)
	}
	if s.age < scaleTest.memory || s.ownSquared < scaleTest.excitation || s.product <= 0 {
		return 1
	}
	factor := math.Sqrt(s.ownSquared / s.cameraSquared)
	misfit := math.Sqrt(max(0, 1-s.product*s.product/(s.ownSquared*s.cameraSquared)))
	size := max(factor, 1/factor)
	lens := scaleTest.focal * math.Abs(s.tilting) / s.ownSquared / geom.Gravity
	if !(misfit < scaleTest.misfit && size > 1+scaleTest.least+misfit+lens && size < scaleTest.most) {
		return 1
	}
	*s = scale{}
	return factor
}

// add compares the vehicle's velocity as a frame shows it with the autopilot's at that time.
func (s *scale) add(frame MeasuredFrame) {
	if s.seen == nil {
		s.seen = map[int]bearings.Measurement{}
	}
	place := func(m bearings.Measurement) r3.Vec { return geom.AddScaled(m.OriginNED, m.Range, m.BearingNED) }
	var camera r3.Vec
	var count, depth float64
	for _, m := range frame.Observations {
		before := s.seen[m.Beacon]
		span := m.Exposure - before.Exposure
		sized := m.Range > 0 && before.Range > 0 && m.RangeSigma == 0
		if sized && m.Camera == before.Camera && span > 0 && span < scaleTest.gap {
			camera, count = geom.AddScaled(camera, 1/span.Seconds(), r3.Sub(place(before), place(m))), count+1
			depth += m.Range * m.BearingNED.Z
		}
		s.seen[m.Beacon] = m
	}
	if count == 0 {
		return
	}
	span := frame.Boot - s.at
	if span <= 0 || span > scaleTest.gap {
		*s, span = scale{motions: s.motions, seen: s.seen}, time.Millisecond
	}
	for len(s.motions) > 1 && s.motions[0].Boot+s.motions[1].Boot < 2*frame.Boot-span {
		s.motions = s.motions[1:]
	}
	dt := span.Seconds()
	x, y := s.own.step(s.motions[0].VelocityNED, dt, s.age), s.camera.step(r3.Scale(1/count, camera), dt, s.age)
	keep := scaleTest.memory / (scaleTest.memory + dt)
	s.ownSquared = keep * (s.ownSquared + r3.Norm2(x)*dt)
	s.cameraSquared = keep * (s.cameraSquared + r3.Norm2(y)*dt)
	s.product = keep * (s.product + r3.Dot(x, y)*dt)
	rate := r3.Scale(1/dt, r3.Sub(x, s.lastOwn))
	s.tilting = keep * (s.tilting + depth/count*r3.Dot(s.lastOwn, r3.Sub(rate, s.lastRate)))
	s.at, s.age, s.lastOwn, s.lastRate = frame.Boot, s.age+dt, x, rate
}

// checkScale corrects the markers' sizes, and says so.
func (e *Estimator) checkScale(tick stage.Tick, log *stage.Log) {
	factor := e.scale.measure(tick.Vehicle.Motion, e.last.Measured)
	if factor == 1 {
		return
	}
	e.formation.Rescale(factor)
	for i := range e.last.Markers {
		e.last.Markers[i].distance *= factor
		e.sizes[i].side *= factor
	}
	for i, b := range e.mission.Beacons {
		key, given := "marker.size", e.mission.MarkerSize(i)
		if given == 0 {
			continue
		}
		if b.MarkerSize > 0 {
			key = fmt.Sprintf("beacon %d's marker_size", b.ID)
		}
		log.Say(true, fmt.Sprintf("%s is %g m, but against the autopilot's velocity the markers measure %.2f m; "+
			"carrying on with that; measure the black square's side", key, given, e.sizes[i].side))
		return
	}
}
