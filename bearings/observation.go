package bearings

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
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
	// Camera is the camera's number, as AddCamera gave it.
	Camera int
	// OriginNED leads from the vehicle to the lens.
	OriginNED r3.Vec
	// Sigma is the least standard deviation of the bearing, in radians. Any more is learned in flight.
	Sigma float64
	// RangeSigma is the range's, in metres, where that is worse than a marker's size gives.
	RangeSigma float64
}

func (m Measurement) sound(beacons int) bool {
	ranged := m.Range == 0 || (m.Range > 0.01 && m.Range < 1e4)
	unit := math.Abs(r3.Norm2(m.BearingNED)-1) < 1e-3
	return m.Beacon >= 0 && m.Beacon < beacons && ranged && unit && geom.FiniteVec(m.OriginNED) && geom.Finite(m.Sigma, m.RangeSigma)
}

// Update is Correct for a frame of the formation's first camera. Call it for a frame that shows no beacon too.
func (f *Formation) Update(exposure time.Duration, observations []Observation) (agreed int) {
	bodyToNED, _ := f.history.At(exposure)
	origin := bodyToNED.Rotate(f.views[0].Mount.Offset)
	measurements := make([]Measurement, len(observations))
	for i, o := range observations {
		measurements[i] = Measurement{Observation: o, Exposure: exposure, OriginNED: origin}
	}
	return f.Correct(0, exposure, measurements)
}
