package folder

import "time"

// Gimbal is the one that carries a camera, whose CameraToBody then turns its vectors into those of the gimbal's head.
type Gimbal struct {
	Present bool `json:"present"`
	// Point is false if weber was only to read its attitude.
	Point   bool          `json:"point"`
	Latency time.Duration `json:"latency_ns"`
}

// GimbalInput is the news of the gimbal that a step had.
type GimbalInput struct {
	// Attitudes are the reports that arrived since the step before.
	Attitudes []GimbalAttitude `json:"attitudes,omitempty"`
	// Control is "offered", "ours" or "withheld", or empty while no manager has given the limits, Least and Most.
	Control string    `json:"control,omitempty"`
	Least   GimbalAim `json:"least,omitzero"`
	Most    GimbalAim `json:"most,omitzero"`
}

// GimbalAttitude is one report of the head's attitude, whose yaw is from the vehicle's heading unless FromNorth.
type GimbalAttitude struct {
	Boot        time.Duration `json:"boot_ns"`
	HeadToLevel Quaternion    `json:"head_to_level"`
	FromNorth   bool          `json:"from_north,omitempty"`
}

// GimbalAim is in radians: up from the horizon, and right of the vehicle's heading.
type GimbalAim struct {
	Pitch Number `json:"pitch"`
	Yaw   Number `json:"yaw"`
}

// GimbalOutput is what a step knew of the gimbal, and asked of it.
type GimbalOutput struct {
	// Aim is absent while the gimbal was the pilot's.
	Aim *GimbalAim `json:"aim,omitempty"`
	// Head and CameraToBody hold for the last frame, and Latency is the reports', as far as it had been learned.
	Head         GimbalAim     `json:"head"`
	CameraToBody Quaternion    `json:"camera_to_body"`
	Latency      time.Duration `json:"latency_ns"`
}
