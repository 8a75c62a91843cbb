package folder

import "time"

// Input is everything that a step depended on.
type Input struct {
	Now     time.Duration `json:"now_ns"`
	Vehicle Vehicle       `json:"vehicle"`
	// Attitudes are the samples that arrived since the step before.
	Attitudes []Attitude `json:"attitudes,omitempty"`
	// YawReset is the step of the autopilot's heading since the step before, in radians.
	YawReset Number `json:"yaw_reset,omitempty"`
	// Gimbal is there if a camera is on one.
	Gimbal *GimbalInput `json:"gimbal,omitempty"`
	// Frame is the detection that finished since the step before.
	Frame *Frame `json:"frame,omitempty"`
	// Commands are the operator's since the step before.
	Commands []Command `json:"commands,omitempty"`
	// Stop is true once the operator has asked weber to end.
	Stop bool `json:"stop"`
}

// Command is an operator's change to the mission: of a beacon's "weight", the "height", or the "law" by its number.
type Command struct {
	Kind string `json:"kind"`
	// Beacon is a marker's id.
	Beacon int    `json:"beacon"`
	Value  Number `json:"value"`
}

// Vehicle is what was known of the vehicle.
type Vehicle struct {
	Firmware string `json:"firmware"`
	// Heard and ModeHeard are the host times of the last message, and of the last that gave the mode.
	Heard           time.Duration `json:"heard_ns"`
	ModeHeard       time.Duration `json:"mode_heard_ns"`
	Clock           Clock         `json:"clock"`
	Armed           bool          `json:"armed"`
	InAir           bool          `json:"in_air"`
	Mode            string        `json:"mode"`
	Guided          bool          `json:"guided"`
	GuidedPending   bool          `json:"guided_pending"`
	Failsafe        bool          `json:"failsafe,omitempty"`
	Refused         string        `json:"refused,omitempty"`
	Motion          Motion        `json:"motion"`
	GPSGood         bool          `json:"gps_good"`
	GPSVelocityNED  Vector        `json:"gps_velocity_ned"`
	SetpointTimeout time.Duration `json:"setpoint_timeout_ns"`
}

// Clock relates the two clocks: boot time is Boot + Rate·(host time − Host).
type Clock struct {
	Synced bool          `json:"synced"`
	Host   time.Duration `json:"host_ns"`
	Boot   time.Duration `json:"boot_ns"`
	Rate   Number        `json:"rate"`
}

// Motion is the autopilot's own estimate of its position and velocity.
type Motion struct {
	Boot          time.Duration `json:"boot_ns"`
	PositionNED   Vector        `json:"position_ned"`
	VelocityNED   Vector        `json:"velocity_ned"`
	Height        Number        `json:"height"`
	PositionValid bool          `json:"position_valid"`
	VelocityValid bool          `json:"velocity_valid"`
	HeightValid   bool          `json:"height_valid"`
}

// Attitude is one sample of the vehicle's orientation.
type Attitude struct {
	Boot      time.Duration `json:"boot_ns"`
	BodyToNED Quaternion    `json:"body_to_ned"`
}

// Frame is what the detector found in one image.
type Frame struct {
	Stamp
	Sightings []Sighting `json:"sightings,omitempty"`
	// Camera is an index into the mission's cameras.
	Camera int `json:"camera,omitempty"`
}

// Stamp identifies a camera frame, in the steps and in the video alike.
type Stamp struct {
	// Index is the camera's own count, and Exposure and Arrival are host times.
	Index    int           `json:"index"`
	Exposure time.Duration `json:"exposure_ns"`
	Arrival  time.Duration `json:"arrival_ns"`
}

// Sighting is a marker in an image, with its corners in OpenCV's order and pixel convention.
type Sighting struct {
	ID      int          `json:"id"`
	Corners [4][2]Number `json:"corners"`
}
