package bearings

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

// Observation is one beacon in one frame.
type Observation struct {
	// Beacon is the beacon's index.
	Beacon     int
	BearingNED r3.Vec
	// Range is a rough distance from the lens, or zero where there is none.
	Range float64
}

// Measurement is an Observation that says when, from where and how well it was made.
type Measurement struct {
	Observation
	Exposure time.Duration
	// Camera tells the vehicle's cameras apart.
	Camera int
	// OriginNED leads from the vehicle to the lens.
	OriginNED r3.Vec
	// Sigma is the least standard deviation of the bearing, in radians. Any more is learned in flight.
	Sigma float64
}

// Update is Correct for a frame of the formation's own camera.
func (f *Formation) Update(exposure time.Duration, observations []Observation) (agreed int) {
	bodyToNED, _ := f.history.At(exposure)
	origin := bodyToNED.Rotate(f.camera.Mount.Offset)
	measurements := make([]Measurement, len(observations))
	for i, o := range observations {
		measurements[i] = Measurement{Observation: o, Exposure: exposure, OriginNED: origin}
	}
	return f.Correct(measurements)
}
