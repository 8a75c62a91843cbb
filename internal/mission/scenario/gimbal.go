package scenario

import "time"

// Gimbal is how the simulated gimbal behaves.
type Gimbal struct {
	// Steerable is false for one that only stabilises, looking straight down, and reports its attitude.
	Steerable bool
	// Rate is its fastest turn, in rad/s, and Error the RMS error of its attitude on each axis, in radians.
	Rate, Error float64
	// Latency is how much older its attitude is than the stamp, and Reports how many it sends a second, at most.
	Latency time.Duration
	Reports float64
	// YawFrame is how its reports give the yaw.
	YawFrame YawFrame
}

// YawFrame is one of the ways in which the gimbal protocol gives a yaw.
type YawFrame string

// The frames. YawLegacy is from north as well, but says so only by the flag YAW_LOCK.
const (
	YawVehicle YawFrame = "vehicle"
	YawEarth   YawFrame = "earth"
	YawLegacy  YawFrame = "legacy"
)
