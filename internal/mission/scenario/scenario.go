package scenario

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/mission"
)

// Scenario is a mission together with a simulated world. Times are seconds since guidance engaged.
type Scenario struct {
	Mission mission.Mission
	World   World
}

// World is the simulator's truth, which flight code never reads.
type World struct {
	// Beacons parallels Mission.Beacons.
	Beacons []WorldBeacon
	// Dimensions is 2 or 3: how many coordinates the file's positions have.
	Dimensions int
	// BeaconVelocity, BeaconRotation and Stops are the motion that the beacons share.
	BeaconVelocity Velocity
	BeaconRotation Rotation
	Stops          []Stop
	Agent          Agent
	WindNED        r3.Vec
	// Gusts is the RMS speed of the turbulence on each horizontal axis.
	Gusts float64
	// CamerasLost has the spans of time, from and to, in which a camera sends no frames, by the camera's index.
	CamerasLost map[int][][2]float64
	// GPSLost is when GPS fails: +Inf for never, and negative for no GPS from boot.
	GPSLost  float64
	Duration float64
	// Step is the integration step; zero takes the simulator's own.
	Step float64
	Seed uint64
}

// WorldBeacon is where a beacon starts and how it is seen.
type WorldBeacon struct {
	PositionNED r3.Vec
	// Velocity is the beacon's own, in the group's turning frame.
	Velocity Velocity
	// Hidden lists the spans of time, from and to, in which the marker is covered.
	Hidden [][2]float64
	// BearingError turns the bearing anticlockwise from x to y, in radians.
	BearingError Signal
	// Size is the marker's true side, which is the mission's unless the file says otherwise.
	Size float64
}

// Agent is the simulated vehicle.
type Agent struct {
	// Model is "ideal", "px4" or "ardupilot".
	Model       string
	PositionNED r3.Vec
	// Heading is in radians clockwise from north.
	Heading float64
	// Drag is in 1/s, and VelocityError is the RMS error of the autopilot's velocity estimate.
	Drag, VelocityError float64
	// OpticalFlow gives the autopilot a velocity source that outlasts GPS.
	OpticalFlow bool
	// Gimbal is fitted if one of the mission's cameras is on one.
	Gimbal Gimbal
}
