package scenario

import (
	"math"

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
	Dimensions     int
	BeaconVelocity [3]Signal
	Agent          Agent
	WindNED        r3.Vec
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
}

// Signal is Constant + Amplitude·sin(Frequency·t).
type Signal struct {
	Constant, Amplitude, Frequency float64
}

// At returns the signal's value at time t.
func (s Signal) At(t float64) float64 {
	return s.Constant + s.Amplitude*math.Sin(s.Frequency*t)
}

// Integral returns the signal's integral from 0 to t.
func (s Signal) Integral(t float64) float64 {
	if s.Frequency == 0 {
		return s.Constant * t
	}
	return s.Constant*t + s.Amplitude*(1-math.Cos(s.Frequency*t))/s.Frequency
}
