package estimator

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/stage"
)

// scaleTest holds what the markers' scale is judged by.
var scaleTest = struct {
	// Both velocities are band-passed between these time constants, and compared over memory, in seconds.
	quick, slow, memory float64
	// The comparison begins settling seconds after the estimate has become sure, and lasts at least shortest seconds.
	settling, shortest float64
	// excitation, in m²/s, is the least integral of the vehicle's squared velocity, and fit the least share of the
	// camera's that it must explain. Beacons that manoeuvre spoil the fit, and so say nothing.
	excitation, fit float64
	// An error under least is left alone. Past most, it is the beacons that move with the vehicle.
	least, most float64
}{quick: 0.3, slow: 2, memory: 8, settling: 1, shortest: 4, excitation: 0.15, fit: 0.95, least: 1.15, most: 5}

// scale measures the error of the markers' size against the autopilot. While the beacons' own velocity is steady,
// each change in the vehicle's velocity shows in the camera's, multiplied by that error.
type scale struct {
	// age is how long the estimate has been sure, in seconds.
	age         float64
	own, camera bandPass
	// These are the fading integrals of the two signals' products.
	ownSquared, cameraSquared, product float64
}

type bandPass struct{ quick, slow r3.Vec }

func (b *bandPass) step(signal r3.Vec, dt float64) r3.Vec {
	b.quick = geom.LowPass(b.quick, signal, dt, scaleTest.quick)
	b.slow = geom.LowPass(b.slow, b.quick, dt, scaleTest.slow)
	return r3.Sub(b.quick, b.slow)
}

// measure returns the factor by which distances should be multiplied, which is 1 until the evidence is clear.
func (s *scale) measure(tick stage.Tick, est *Estimate) float64 {
	own, camera := tick.Vehicle.Motion.VelocityNED, est.Estimate.VelocityNED
	if !est.Located || est.Blind || !tick.Vehicle.Motion.VelocityValid || est.VelocitySigma.X > 0.3 {
		*s = scale{}
		return 1
	}
	if s.age += tick.Dt; s.age < scaleTest.settling {
		*s = scale{age: s.age, own: bandPass{own, own}, camera: bandPass{camera, camera}}
	}
	x, y := s.own.step(own, tick.Dt), s.camera.step(camera, tick.Dt)
	keep := scaleTest.memory / (scaleTest.memory + tick.Dt)
	s.ownSquared = keep * (s.ownSquared + r3.Norm2(x)*tick.Dt)
	s.cameraSquared = keep * (s.cameraSquared + r3.Norm2(y)*tick.Dt)
	s.product = keep * (s.product + r3.Dot(x, y)*tick.Dt)
	if s.age < scaleTest.settling+scaleTest.shortest || s.ownSquared < scaleTest.excitation ||
		s.product < math.Sqrt(scaleTest.fit*s.ownSquared*s.cameraSquared) {
		return 1
	}
	factor := math.Sqrt(s.ownSquared / s.cameraSquared)
	if size := max(factor, 1/factor); size < scaleTest.least || size > scaleTest.most {
		return 1
	}
	*s = scale{}
	return factor
}

// checkScale corrects the markers' sizes, and says so.
func (e *Estimator) checkScale(tick stage.Tick, log *stage.Log) {
	factor := e.scale.measure(tick, &e.last)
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
