package control

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/machine"
	"github.com/weber/weber/internal/flight/control/stage"
)

// Input is everything that one step may depend on.
type Input struct {
	// Now is the host's monotonic clock.
	Now     time.Duration
	Vehicle autopilot.State
	// Attitudes are the samples that arrived since the last step.
	Attitudes []autopilot.Attitude
	// YawReset is the step, in radians about the down axis, that the autopilot's heading has made since the last
	// step while the vehicle did not turn. Attitudes are all in the new frame; whatever was derived from
	// earlier ones must be turned by it. Vehicle.Motion does not turn, and has no steps of position.
	YawReset float64
	// Gimbal is nil unless a camera is on one.
	Gimbal *autopilot.Gimbal
	// Frame is the detection that finished since the last step, or nil.
	Frame *Frame
	// Commands are the operator's since the last step.
	Commands []Command
	// Stop is true from the moment that the operator asks weber to end.
	Stop bool
}

// Output is everything that one step decides. All its numbers are finite.
type Output struct {
	State State
	// Reason says in plain words why weber is in State.
	Reason   string
	Setpoint autopilot.Setpoint
	// Request is a mode to ask for. It stands in every step until the wish is met or dropped.
	Request autopilot.Mode
	// Odometry is for the autopilot's estimator, or nil.
	Odometry *autopilot.Odometry
	// Landing is the point on the ground, for the autopilot's precision landing, or nil.
	Landing *autopilot.LandingTarget
	// Gimbal is nil unless a camera is on one.
	Gimbal *Gimbal
	// Done is true once Stop has been carried out and the process may exit.
	Done bool

	// Beacons parallels the mission's list.
	Beacons []Beacon
	// Located is true while the fields below it hold.
	Located bool
	// Sum is s = Σ ωᵢ gᵢ in the mission's geometry: the measured one while a law on bearings flies.
	Sum r3.Vec
	// OffsetNED leads from the vehicle to the estimated Fermat-Weber point.
	OffsetNED r3.Vec
	// Uncertainty is the radius about that estimate that holds the true point 19 times in 20.
	Uncertainty float64
	// PositionNED and VelocityNED are the vehicle's, relative to the beacons.
	PositionNED, VelocityNED r3.Vec
	// FormationVelocityNED is the beacons' velocity in the autopilot's frame.
	FormationVelocityNED r3.Vec

	// Gains are the law's in force, with its scale and its boundary layer, in a step that runs it.
	Gains guidance.Gains

	// Events are this step's changes of state and new warnings.
	Events []Event
	// RefusedFrames counts the frames so far for which there was no attitude.
	RefusedFrames int
}

// Gimbal is what is known of the gimbal, and asked of it.
type Gimbal struct {
	// Aim is nil while the gimbal is the pilot's.
	Aim *autopilot.GimbalAim
	// Head is where it pointed, and CameraToBody how that turned the camera, at the last frame; zero before the first.
	Head         autopilot.GimbalAim
	CameraToBody r3.Rotation
	// Latency is that of its reports, as far as it has been learned.
	Latency time.Duration
}

// These belong to the stages, and are named here for those who only call Step.
type (
	Options = machine.Options
	Frame   = estimator.Frame
	State   = stage.State
	Event   = stage.Event
)

// The states.
const (
	Standby     = stage.Standby
	Searching   = stage.Searching
	Guiding     = stage.Guiding
	Braking     = stage.Braking
	HandingOver = stage.HandingOver
)

// Visibility says how a beacon is known.
type Visibility string

// The visibilities.
const (
	Unseen   Visibility = "unseen"   // its place is not known
	Visible  Visibility = "visible"  // in the latest frame
	Inferred Visibility = "inferred" // placed by the formation's shape
)

// Beacon is what is known of one beacon.
type Beacon struct {
	ID         int
	Visibility Visibility
	// Measured is true when this step's frame showed the beacon; BearingNED is then its unit bearing at the exposure.
	Measured   bool
	BearingNED r3.Vec
	// RelativeNED leads from the vehicle to the beacon now, unless it is Unseen.
	RelativeNED r3.Vec
}
