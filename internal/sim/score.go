package sim

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/record/hold"
	"github.com/weber/weber/internal/sim/vehicle"
)

// Sample is the truth at one time.
type Sample struct {
	T float64
	// Truth has only the position and velocity for the ideal agent.
	vehicle.Truth
	PointNED r3.Vec
	// Error is the distance from the true point.
	Error float64
	// Cost is f(p), the weighted sum of the distances in the geometry.
	Cost float64
	// Clearance is the height above the ground.
	Clearance float64
	// Output is the step function's latest.
	Output control.Output
}

// Sample measures a vehicle against the world.
func (w *World) Sample(t float64, truth vehicle.Truth, output control.Output) (Sample, error) {
	w.Sight(t, output.Beacons)
	point, cost, err := w.goal(w.scenario.Mission.Geometry, t, truth.PositionNED)
	return Sample{
		T: t, Truth: truth, Cost: cost, PointNED: point, Error: r3.Norm(r3.Sub(truth.PositionNED, point)),
		Clearance: w.GroundZ(t, truth.PositionNED) - truth.PositionNED.Z, Output: output,
	}, err
}

// TiltDeg is the angle of the thrust from the vertical.
func (s Sample) TiltDeg() float64 { return leanDeg(r3.Norm(s.LeanNED)) }

func leanDeg(lean float64) float64 { return math.Atan(lean/geom.Gravity) * 180 / math.Pi }

// Result sums up a flight, in metres, seconds and degrees.
type Result struct {
	Model string        `json:"model"`
	Law   guidance.Name `json:"law"`
	Seed  uint64        `json:"seed"`
	// Input is what the law read, and Gains are those that were last in force.
	Input string         `json:"input"`
	Gains guidance.Gains `json:"gains"`
	// Duration is how long was flown.
	Duration float64 `json:"duration"`

	// Window is the length of the flight's end over which the next three are taken.
	Window    float64 `json:"window"`
	RMSError  float64 `json:"rms_error"`
	PeakError float64 `json:"peak_error"`
	// TiltVariation is the RMS of the tilt about its mean, which leaves out the lean into the wind.
	TiltVariation float64 `json:"tilt_variation"`
	FinalError    float64 `json:"final_error"`

	// Hold is nil for the ideal agent.
	*Hold
}

// Outcome is what says whether the flight held the point. The ideal agent is never lost.
func (r Result) Outcome() hold.Outcome {
	return hold.Outcome{Kept: r.Hold == nil || r.Kept, RMSError: r.RMSError}
}

// Hold says whether guidance kept the vehicle.
type Hold struct {
	// Kept is true if weber was guiding at the end, and the autopilot never left its guided mode.
	Kept bool `json:"kept"`
	// Crashed is true if the flight ended by striking the ground.
	Crashed bool `json:"crashed,omitempty"`
	// Mode is the autopilot's at the end, and Failsafe is true if it chose that itself.
	Mode     vehicle.Mode `json:"mode"`
	Failsafe bool         `json:"failsafe"`
	// State and Reason are the step function's at the end.
	State  control.State `json:"state"`
	Reason string        `json:"reason"`
	// Events are the first maxEvents of the flight.
	Events []Event `json:"events"`
}

// Event is something that the step function or the link reported. Its time is negative before guidance engaged.
type Event struct {
	T       float64 `json:"t"`
	Warning bool    `json:"warning"`
	Text    string  `json:"text"`
}

// Score gathers evenly spaced samples into a Result, in constant memory.
type Score struct {
	from        float64
	count       float64
	squares     float64
	peak        float64
	lean        r3.Vec
	leanSquares float64
	t, last     float64
	gains       guidance.Gains
}

// NewScore scores the end of a flight of that many seconds.
func NewScore(duration float64) *Score {
	return &Score{from: duration - min(hold.WindowS, duration/2)}
}

// Add takes the next sample.
func (s *Score) Add(sample Sample) {
	s.t, s.last = sample.T, sample.Error
	if sample.Output.Gains != nil {
		s.gains = sample.Output.Gains
	}
	if sample.T < s.from {
		return
	}
	s.count++
	s.squares += sample.Error * sample.Error
	s.peak = max(s.peak, sample.Error)
	s.lean = r3.Add(s.lean, sample.LeanNED)
	s.leanSquares += r3.Norm2(sample.LeanNED)
}

// Result returns the figures so far. Before the window, they are those of the last sample.
func (s *Score) Result() Result {
	r := Result{Duration: s.t, FinalError: s.last, RMSError: s.last, PeakError: s.last, Gains: s.gains}
	if s.count > 0 {
		r.Window, r.RMSError, r.PeakError = s.t-s.from, math.Sqrt(s.squares/s.count), s.peak
		r.TiltVariation = leanDeg(math.Sqrt(max(s.leanSquares/s.count-r3.Norm2(s.lean)/(s.count*s.count), 0)))
	}
	return r
}
