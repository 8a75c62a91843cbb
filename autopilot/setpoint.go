package autopilot

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

// Kind says which quantity a Setpoint commands in the horizontal plane.
type Kind string

// The kinds of setpoint. The zero Kind commands nothing, and is not sent.
const (
	Velocity     Kind = "velocity"
	Acceleration Kind = "acceleration"
	// Trajectory is a velocity with its acceleration fed forward. ArduPilot goes on integrating
	// that acceleration until its GUID_TIMEOUT, so it needs as short a timeout as Acceleration does.
	Trajectory Kind = "trajectory"
)

// Setpoint is one command for the guided mode.
//
// A Velocity setpoint uses VelocityNED alone, and a Trajectory both vectors whole. An Acceleration setpoint uses the horizontal
// part of AccelerationNED, and gives the vertical command in both forms, because PX4
// follows VelocityNED.Z there and ArduPilot only AccelerationNED.Z.
type Setpoint struct {
	Kind            Kind
	VelocityNED     r3.Vec
	AccelerationNED r3.Vec
}

// Mode is a flight mode that weber may ask for, named by its purpose.
type Mode string

// The modes that weber may ask for. The zero Mode asks for nothing.
const (
	ModeGuided Mode = "guided"
	ModeHold   Mode = "hold"
	ModeLand   Mode = "land"
	ModeReturn Mode = "return"
)

// Odometry is a camera's estimate of the vehicle's motion, for the autopilot's estimator.
type Odometry struct {
	// Exposure is the host time at which the estimate holds, and Boot the same instant on the autopilot's clock.
	Exposure, Boot time.Duration
	PositionNED    r3.Vec
	VelocityNED    r3.Vec
	BodyToNED      r3.Rotation
	// PositionSigma and VelocitySigma are standard deviations on each axis.
	PositionSigma, VelocitySigma r3.Vec
	// Resets counts the discontinuities in PositionNED.
	Resets uint8
}
