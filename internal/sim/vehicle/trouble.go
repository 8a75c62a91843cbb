package vehicle

import "gonum.org/v1/gonum/spatial/r3"

// troubles are what real autopilots and receivers go through, and a healthy simulator never shows.
type troubles struct {
	weakGPS, warning, estimatorFault bool
	// weakError is a weak fix's error of velocity, which lasts for seconds.
	weakError wander
}

// SetWeakGPS leaves the receiver a 3-D fix with five satellites, which the estimator does not use.
func (v *Vehicle) SetWeakGPS(weak bool) { v.weakGPS = weak }

// SetWarning raises a failsafe whose action is only a warning, such as the first one of a low battery.
// PX4 1.14 then reports the critical state.
func (v *Vehicle) SetWarning(raised bool) { v.warning = raised }

// SetEstimatorFault sets one of the EKF's fault bits, as a clipped accelerometer sample does.
// PX4 flies on, but before 1.16 it reports no part of its estimate as valid.
func (v *Vehicle) SetEstimatorFault(set bool) { v.estimatorFault = set }

// ResetEstimate steps the estimated heading and position. The autopilot's own modes allow for
// that, and nothing on the link announces it.
func (v *Vehicle) ResetEstimate(yaw float64, stepNED r3.Vec) {
	e := &v.estimator
	e.headingError += yaw
	e.originShift, e.jump = r3.Add(e.originShift, stepNED), r3.Add(e.jump, stepNED)
}

// believedYaw is the estimated heading.
func (v *Vehicle) believedYaw() float64 {
	return v.body.yaw + v.estimator.headingError + v.estimator.attitudeError().Z
}

// px4Before reports whether this is a PX4 older than 1.minor.
func (v *Vehicle) px4Before(minor int) bool { return v.px4 && v.px4Minor < minor }
