package folder

import "time"

// Output is everything that a step decided.
type Output struct {
	State    string   `json:"state"`
	Reason   string   `json:"reason"`
	Setpoint Setpoint `json:"setpoint"`
	// Request is the flight mode asked for, or empty.
	Request  string    `json:"request"`
	Odometry *Odometry `json:"odometry,omitempty"`
	// Landing is the point on the ground that was reported to the autopilot's precision landing.
	Landing *LandingTarget `json:"landing_target,omitempty"`
	Gimbal  *GimbalOutput  `json:"gimbal,omitempty"`
	Done    bool           `json:"done"`
	// Beacons parallels the mission's list.
	Beacons []Beacon `json:"beacons,omitempty"`
	// Located is true while the estimates below hold.
	Located bool `json:"located"`
	// Sum is s, the weighted sum of the bearings.
	Sum Vector `json:"sum"`
	// OffsetNED leads from the vehicle to the estimated Fermat-Weber point.
	OffsetNED Vector `json:"offset_ned"`
	// Uncertainty is the radius about that estimate that holds the true point 19 times in 20, or zero if none was stated.
	Uncertainty Number `json:"uncertainty,omitzero"`
	// PositionNED and VelocityNED are the vehicle's, relative to the beacons.
	PositionNED          Vector `json:"position_ned"`
	VelocityNED          Vector `json:"velocity_ned"`
	FormationVelocityNED Vector `json:"formation_velocity_ned"`

	// Gains are the law's in force, with its "scale" and its boundary "layer", in a step that ran it.
	Gains map[string]Number `json:"gains,omitempty"`

	Events []Event `json:"events,omitempty"`
	// RefusedFrames counts the frames so far for which there was no attitude.
	RefusedFrames int `json:"refused_frames"`
}

// Setpoint is a command. Its Kind is "velocity", "acceleration", "trajectory" (both), or empty for none.
type Setpoint struct {
	Kind            string `json:"kind"`
	VelocityNED     Vector `json:"velocity_ned"`
	AccelerationNED Vector `json:"acceleration_ned"`
}

// Odometry is what was sent to the autopilot's estimator.
type Odometry struct {
	Exposure      time.Duration `json:"exposure_ns"`
	Boot          time.Duration `json:"boot_ns"`
	PositionNED   Vector        `json:"position_ned"`
	VelocityNED   Vector        `json:"velocity_ned"`
	BodyToNED     Quaternion    `json:"body_to_ned"`
	PositionSigma Vector        `json:"position_sigma"`
	VelocitySigma Vector        `json:"velocity_sigma"`
	Resets        uint8         `json:"resets"`
}

// LandingTarget is a place on the ground, to which OffsetNED led from the vehicle at Boot.
type LandingTarget struct {
	Boot        time.Duration `json:"boot_ns"`
	OffsetNED   Vector        `json:"offset_ned"`
	VelocityNED Vector        `json:"velocity_ned"`
	BodyToNED   Quaternion    `json:"body_to_ned"`
}

// Beacon is what was known of one beacon.
type Beacon struct {
	ID int `json:"id"`
	// Visibility is "unseen", "visible" or "inferred".
	Visibility string `json:"visibility"`
	// Measured is true when this step's frame showed the beacon, along BearingNED.
	Measured   bool   `json:"measured"`
	BearingNED Vector `json:"bearing_ned"`
	// RelativeNED leads from the vehicle to the beacon, unless it is unseen.
	RelativeNED Vector `json:"relative_ned"`
}

// Event is a change of state or a warning.
type Event struct {
	Warning bool   `json:"warning"`
	Text    string `json:"text"`
}
