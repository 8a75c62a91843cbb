package test

import (
	"math"
	"path/filepath"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// cruise is the beacons' velocity in cruise.yaml, and hexagonStiffness the diagonal of their Hessian.
var cruise, hexagonStiffness = r3.Vec{X: 0.24, Y: 0.32}, r3.Vec{X: 1 + math.Sqrt2, Y: math.Sqrt2}

// predictedLag is the manual's formula, for a velocity v that no integrator has learned.
func predictedLag(law guidance.Name, g guidance.Gains, v r3.Vec) r3.Vec {
	lag := func(v, stiffness float64) float64 {
		switch law {
		case guidance.Gradient, guidance.Adaptive:
		case guidance.FiniteTime:
			v *= max(math.Pow(math.Abs(v), 1/g["a"]-1), math.Pow(g["layer"], 1-g["a"]))
		case guidance.Damped:
			v *= g["k"]
		case guidance.DampedAdaptive:
			v *= g["k1"] / (g["k2"] + 1)
		case guidance.Sliding, guidance.AdaptiveSliding:
			v /= g["k"] + g["beta"]/(g["layer"]*stiffness/hexagonStiffness.X)
		default:
			return 0
		}
		return v / (g["scale"] * stiffness)
	}
	return r3.Vec{X: lag(v.X, hexagonStiffness.X), Y: lag(v.Y, hexagonStiffness.Y)}
}

// learningRate is that at which a law's integrator takes up a velocity, in 1/s.
func learningRate(law guidance.Name, g guidance.Gains) float64 {
	if law == guidance.Adaptive {
		return g["k"]
	}
	return g["k1"] * g["k2"] / (g["k2"] + 1)
}

// trailing holds a flight's means against the truth.
type trailing struct {
	// lag leads from the vehicle to the point. Unlearned is the velocity that it must fly, less what an
	// integrator would have learned, and displacement is how far its attitude's error moves the beacons.
	lag, unlearned, displacement r3.Vec
}

// measureTrailing takes the last 20 s of a recording in which the law flew.
func measureTrailing(t *testing.T, dir string, learning float64) (mean trailing) {
	var steps []folder.Step
	f, err := folder.Open(dir)
	if err == nil {
		_, err = transcribe.Walk(t.Context(), f, func(s folder.Step) error {
			later := len(steps) == 0 || s.Input.Now > steps[len(steps)-1].Input.Now
			if later && s.Truth != nil && s.Output.Gains != nil && s.Output.Beacons[0].Measured {
				steps = append(steps, s)
			}
			return nil
		})
	}
	if err != nil || len(steps) == 0 {
		t.Fatalf("the law flew in %d frames: %v", len(steps), err)
	}
	var learned r3.Vec
	var window float64
	vector := transcribe.Vector
	for i, s := range steps[1:] {
		dt, position := (s.Input.Now - steps[i].Input.Now).Seconds(), vector(s.Truth.PositionNED)
		// To keep up, the vehicle must fly the beacons' velocity plus the error of its own estimate.
		trueVelocity := r3.Scale(1/dt, r3.Sub(position, vector(steps[i].Truth.PositionNED)))
		needed := r3.Add(cruise, r3.Sub(vector(s.Input.Vehicle.Motion.VelocityNED), trueVelocity))
		learned = geom.AddScaled(learned, learning*dt, r3.Sub(needed, learned))
		if steps[len(steps)-1].Input.Now-s.Input.Now > 20*time.Second {
			continue
		}
		window += dt
		average := func(mean *r3.Vec, v r3.Vec) { *mean = geom.AddScaled(*mean, dt/window, r3.Sub(v, *mean)) }
		line, bearing := r3.Sub(vector(s.Truth.BeaconsNED[0]), position), vector(s.Output.Beacons[0].BearingNED)
		average(&mean.lag, r3.Sub(vector(s.Truth.PointNED), position))
		average(&mean.unlearned, r3.Sub(needed, learned))
		average(&mean.displacement, r3.Sub(r3.Scale(line.Z/bearing.Z, bearing), line))
	}
	return mean
}

// On bearings nothing makes up for the autopilot's errors, which are large in PX4's simulator.
// So they are measured against the truth, and put into the prediction.
func TestSITLLawsLagOnBearings(t *testing.T) {
	const within = 0.1
	along := func(v r3.Vec) float64 { return r3.Dot(r3.Unit(cruise), v) }
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		for _, law := range guidance.Names() {
			t.Run(string(law), func(t *testing.T) {
				dir := filepath.Join(t.TempDir(), "flight")
				result := a.fly(t, true, editScenario(t, "cruise.yaml"), "--law", string(law), "--no-render",
					"--duration", "40", "--record", dir)
				learning, ideally := learningRate(law, result.Gains), 0.0
				if learning == 0 {
					ideally = along(predictedLag(law, result.Gains, cruise))
				}
				got := measureTrailing(t, dir, learning)
				want := r3.Sub(predictedLag(law, result.Gains, got.unlearned), got.displacement)
				t.Logf("it lags by %.3f m; the prediction is %.3f m, or %.3f m with the autopilot's errors (%s)",
					along(got.lag), ideally, along(want), result.DescribeGains())
				if !result.Kept || !(math.Abs(along(got.lag)-along(want)) <= within) {
					t.Errorf("want a lag within %v m of the prediction (%s)", within, result.Reason)
				}
			})
		}
	})
}
