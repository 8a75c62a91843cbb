package autopilot

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

// Firmware names the flight stack at the other end of the link.
type Firmware string

// The flight stacks that weber flies. The zero Firmware means that none has been heard yet.
const (
	PX4       Firmware = "px4"
	ArduPilot Firmware = "ardupilot"
)

// Attitude is one sample of the vehicle's orientation.
type Attitude struct {
	// Boot is the sample's time on the autopilot's clock.
	Boot time.Duration
	// BodyToNED turns forward-right-down vectors into north-east-down ones.
	BodyToNED r3.Rotation
}

// Motion is the autopilot's own estimate of where the vehicle is and how it moves. From take-off on,
// PositionNED and Height are continuous: the steps of the estimator's resets are left out.
type Motion struct {
	// Boot is the estimate's time on the autopilot's clock.
	Boot        time.Duration
	PositionNED r3.Vec
	VelocityNED r3.Vec
	// Height is in metres above the take-off point.
	Height float64
	// PositionValid and VelocityValid speak of the horizontal parts, HeightValid of
	// Height and the vertical velocity. Each turns false when its messages stop.
	PositionValid bool
	VelocityValid bool
	HeightValid   bool
}

// GPS is what the receiver itself reports, before the autopilot's estimator.
type GPS struct {
	// Good is true while there is a recent 3-D fix with the satellites and the accuracy that the
	// autopilot's estimator asks for.
	Good bool
	// VelocityNED is the horizontal velocity over ground.
	VelocityNED r3.Vec
}

// State is what is known of the vehicle at one moment. All its numbers are finite.
type State struct {
	Firmware Firmware
	// Heard is the host time of the last verified message from our autopilot.
	Heard time.Duration
	Clock Clock
	Armed bool
	InAir bool
	// Mode is the flight mode under the autopilot's own name, such as "POSCTL" or "LOITER".
	Mode string
	// ModeHeard is the host time of the last message that reported the mode.
	ModeHeard time.Duration
	// Guided is true in OFFBOARD (PX4) and GUIDED (ArduPilot).
	Guided bool
	// GuidedPending is true while PX4 flies a failsafe mode in place of OFFBOARD,
	// to which it returns by itself as soon as setpoints arrive. A failsafe
	// that was already running counts as one until PX4 says otherwise.
	GuidedPending bool
	// Failsafe is true while the autopilot reports a failsafe, whichever mode it began in.
	Failsafe bool
	// Refused is the mode of a standing request that the autopilot has not granted after every retry.
	Refused Mode
	Motion  Motion
	GPS     GPS
	// SetpointTimeout is how long the autopilot follows the last setpoint after the stream
	// ends (GUID_TIMEOUT, COM_OF_LOSS_T). It is zero until the parameter has been read.
	SetpointTimeout time.Duration
}

// Stats describes the link.
type Stats struct {
	// System is the autopilot's MAVLink system id, or zero until it has been found.
	System int
	// Version is the firmware's version, such as "1.15.4", or empty until it has been read.
	Version string
	// AttitudeRate is in samples a second.
	AttitudeRate float64
	// RoundTrip is the smoothed time that a TIMESYNC request and its reply take.
	RoundTrip time.Duration
}
