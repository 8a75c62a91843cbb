package vehicle

import (
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// The errors that go with 1 m/s of velocity error, as PX4 SITL and ArduCopter SITL show them.
const (
	tiltErrorRad = 2.5 * math.Pi / 180
	yawErrorRad  = 15 * math.Pi / 180
	sinkError    = 0.35
	// tiltBiasRad is lasting, and goes with the part of the velocity error above a healthy vehicle's.
	tiltBiasRad, healthyError = 6 * math.Pi / 180, 0.05
)

const (
	// gpsPullS and baroPullS are the times in which those sensors pull the position error back.
	gpsPullS, baroPullS = 4.0, 6.0
	// accelerometerBias is what remains after calibration, in m/s²; unaided, it carries the estimate away.
	accelerometerBias = 0.04
	// historyTicks is how far back an external measurement may lie: 0.5 s.
	historyTicks = int(500 * time.Millisecond / Tick)
	never        = -time.Hour
)

// originNED is the world position of the autopilot's local origin. It is not the
// world's own, so that nothing can work by taking one frame for the other.
var originNED = r3.Vec{X: -4, Y: 3}

// estimate is the autopilot's estimated state.
type estimate struct {
	local, velocity r3.Vec
	// hasVelocity and hasPosition speak of the horizontal parts; global is true on GPS.
	hasVelocity, hasPosition, global bool
}

// aids are the sources that the estimator may use now.
type aids struct {
	gps, flow, visionPosition, visionVelocity bool
	// coast is how long the estimate stays valid with none of them.
	coast time.Duration
}

// estimator models an EKF by its errors, rather than by its sensors.
type estimator struct {
	estimate
	random *rand.Rand
	// scale is the RMS horizontal velocity error while aided by GPS or optical flow.
	scale                          float64
	velocityWander, attitudeWander wander
	positionError, velocityError   r3.Vec
	bias                           r3.Vec
	// tiltBias is the lasting part of the attitude's error.
	tiltBias r3.Vec
	// firstSink is the vertical wander at the start.
	firstSink float64
	// jump is a reset of the position that the controller has yet to follow.
	jump r3.Vec
	// headingError and originShift are the lasting errors that resets make and remove.
	headingError float64
	originShift  r3.Vec

	// aided is when any source last held the velocity.
	aided time.Duration
	// history is the true motion over the last ticks, for fusing late measurements.
	history [historyTicks]struct{ position, velocity r3.Vec }
	vision  visionSource
}

func newEstimator(random *rand.Rand, velocityError float64) estimator {
	sin, cos := math.Sincos(2 * math.Pi * random.Float64())
	e := estimator{
		random:         random,
		scale:          velocityError,
		velocityWander: newWander(random),
		attitudeWander: newWander(random),
		bias:           r3.Vec{X: accelerometerBias * cos, Y: accelerometerBias * sin},
		tiltBias:       r3.Scale(tiltBiasRad*max(velocityError-healthyError, 0), r3.Vec{X: cos, Y: sin}),
		aided:          never,
		vision:         visionSource{fused: never},
	}
	e.velocityError, e.firstSink = e.aidedVelocityError(), e.velocityWander.value.Z
	return e
}

// localOf is where the estimator would place a true position.
func (e *estimator) localOf(position r3.Vec) r3.Vec {
	return r3.Add(r3.Add(r3.Sub(position, originNED), e.positionError), e.originShift)
}

func (e *estimator) aidedVelocityError() r3.Vec {
	// Past a healthy vehicle's, most of it comes of the wrong tilt, which turns gravity into an acceleration
	// that the aid removes only slowly.
	fromTilt := 0.85 * max(0, e.scale-healthyError)
	other := math.Sqrt(e.scale*e.scale - fromTilt*fromTilt)
	w, tilt := e.velocityWander.value, e.attitudeWander.integrated()
	return r3.Vec{
		X: (other*w.X - fromTilt*tilt.Y) / math.Sqrt2, Y: (other*w.Y + fromTilt*tilt.X) / math.Sqrt2, Z: e.scale * w.Z * sinkError,
	}
}

// attitudeError is the small rotation, about the world's axes, from the true attitude to the estimated one.
func (e *estimator) attitudeError() r3.Vec { return r3.Add(e.tiltBias, e.attitudeDrift()) }

func (e *estimator) attitudeDrift() r3.Vec {
	// A healthy vehicle's share is smooth, like ArduCopter SITL's, and the rest rough, like PX4 SITL's.
	smooth, healthy := e.attitudeWander.value, min(e.scale, healthyError)
	w := geom.AddScaled(r3.Scale(healthy, smooth), e.scale-healthy, e.attitudeWander.walk())
	return r3.Vec{X: w.X * tiltErrorRad, Y: w.Y * tiltErrorRad, Z: e.scale * smooth.Z * yawErrorRad}
}

// leanError is the estimated lean less the true one.
func (e *estimator) leanError() r3.Vec { return leanOf(e.attitudeError()) }

func leanOf(tilt r3.Vec) r3.Vec { return r3.Vec{X: -geom.Gravity * tilt.Y, Y: geom.Gravity * tilt.X} }

func (e *estimator) step(boot time.Duration, body *airframe, from aids, dt float64) {
	e.velocityWander.step(e.random, dt)
	e.attitudeWander.step(e.random, dt)
	past := &e.history[int(boot/Tick)%historyTicks]
	past.position, past.velocity = body.position, body.velocity

	aidedError := e.aidedVelocityError()
	if from.gps || from.flow {
		e.aided = boot
		e.velocityError = geom.AddScaled(e.velocityError, 3*dt, r3.Sub(aidedError, e.velocityError))
	} else {
		// The lasting tilt error does not count: the EKF has learnt an accelerometer bias that cancels it.
		e.velocityError = geom.AddScaled(e.velocityError, dt, r3.Add(e.bias, leanOf(e.attitudeDrift())))
	}
	e.velocityError.Z = aidedError.Z
	e.positionError = geom.AddScaled(e.positionError, dt, e.velocityError)
	e.positionError.Z *= 1 - dt/baroPullS
	if from.gps {
		e.positionError = geom.AddScaled(e.positionError, -dt/gpsPullS, geom.Horizontal(e.positionError))
	}

	valid := boot-e.aided < from.coast
	if !valid {
		// With no aid, a real estimator holds its velocity near zero by fusing a pretended standstill.
		e.velocityError = geom.AddScaled(e.velocityError, -dt, geom.Horizontal(r3.Add(body.velocity, e.velocityError)))
	}
	e.estimate = estimate{
		local:       e.localOf(body.position),
		velocity:    r3.Add(body.velocity, e.velocityError),
		hasVelocity: valid,
		hasPosition: valid,
		global:      valid && (from.gps || (e.global && !from.flow)),
	}
}
