package vehicle

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// The rates, in 1/s, at which external vision corrects the estimate.
const (
	visionPositionGain = 2.5
	visionDriftGain    = 3.0
	visionVelocityGain = 4.0
	// visionGate is the disagreement, in metres or m/s, beyond which a measurement is rejected.
	visionGate = 1.5
)

// visionSample is one external measurement; a part that it lacks is NaN.
type visionSample struct {
	boot               time.Duration
	position, velocity r3.Vec
	resets             uint8
}

// visionSource is what the estimator remembers of the external source.
type visionSource struct {
	fused  time.Duration
	resets uint8
	// offset leads from the local frame to the source's, as learnt while GPS was there to compare with.
	offset r3.Vec
}

// fuse corrects the estimate with a measurement made in the recent past.
func (e *estimator) fuse(boot time.Duration, s visionSample, from aids) {
	usePosition := from.visionPosition && geom.FiniteVec(s.position)
	useVelocity := from.visionVelocity && geom.FiniteVec(s.velocity)
	if (!usePosition && !useVelocity) || s.boot < 0 || boot-s.boot >= time.Duration(historyTicks)*Tick {
		return
	}
	past := e.history[int(min(s.boot, boot)/Tick)%historyTicks]
	source := &e.vision
	var position, velocity r3.Vec
	if usePosition {
		estimated := e.localOf(past.position)
		position = geom.Horizontal(r3.Sub(r3.Sub(s.position, source.offset), estimated))
	}
	if useVelocity {
		velocity = geom.Horizontal(r3.Sub(s.velocity, r3.Add(past.velocity, e.velocityError)))
	}

	restart := boot-source.fused > from.coast || s.resets != source.resets
	weight := min(boot-source.fused, 100*time.Millisecond).Seconds()
	switch {
	case from.gps:
		source.offset = r3.Add(source.offset, position)
		e.velocityError = geom.AddScaled(e.velocityError, visionVelocityGain*weight, shorten(velocity, visionGate))
	case restart:
		e.positionError = r3.Add(e.positionError, position)
		e.velocityError = r3.Add(e.velocityError, velocity)
		e.jump = r3.Add(e.jump, position)
	case r3.Norm(position) > visionGate || r3.Norm(velocity) > visionGate:
		return
	default:
		e.positionError = geom.AddScaled(e.positionError, visionPositionGain*weight, position)
		e.velocityError = geom.AddScaled(e.velocityError, visionDriftGain*weight, position)
		e.velocityError = geom.AddScaled(e.velocityError, visionVelocityGain*weight, velocity)
	}
	source.fused, source.resets, e.aided = boot, s.resets, boot
}
