package test

import (
	"math"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/guidance"
)

// cruise is the beacons' velocity in cruise.yaml, and hexagonStiffness the diagonal of their Hessian.
var cruise, hexagonStiffness = r2.Vec{X: 0.24, Y: 0.32}, r2.Vec{X: 1 + math.Sqrt2, Y: math.Sqrt2}

// predictedLag is the manual's formula, along the beacons' way.
func predictedLag(law guidance.Name, g guidance.Gains) float64 {
	lag := func(v, stiffness float64) float64 {
		switch law {
		case guidance.Gradient:
		case guidance.FiniteTime:
			v = max(math.Pow(v, 1/g["a"]), v*math.Pow(g["layer"], 1-g["a"]))
		case guidance.Damped:
			v *= g["k"]
		case guidance.Sliding, guidance.AdaptiveSliding:
			v /= g["k"] + g["beta"]/(g["layer"]*stiffness/hexagonStiffness.X)
		default:
			return 0
		}
		return v / (g["scale"] * stiffness)
	}
	return r2.Dot(r2.Unit(cruise), r2.Vec{X: lag(cruise.X, hexagonStiffness.X), Y: lag(cruise.Y, hexagonStiffness.Y)})
}

// meanLag is how far the vehicle truly trailed the point from a time on, along the beacons' way.
func meanLag(t *testing.T, table string, from float64) float64 {
	var sum, count float64
	for _, row := range readNamedCells(t, table) {
		if cell := func(name string) float64 { return cellNumber(t, row, name) }; cell("t") >= from {
			behind := r2.Vec{X: cell("point_x") - cell("x"), Y: cell("point_y") - cell("y")}
			sum, count = sum+r2.Dot(r2.Unit(cruise), behind), count+1
		}
	}
	return sum / count
}

func TestSITLLawsLagOnBearings(t *testing.T) {
	onEachAutopilot(t, func(t *testing.T, a realAutopilot) {
		// PX4's attitude is wrong by about 2° in its simulator, which alone moves the hold by 0.24 m.
		within := 0.08
		if a.name == "PX4" {
			within = 0.3
		}
		for _, law := range guidance.Names() {
			t.Run(string(law), func(t *testing.T) {
				table := filepath.Join(t.TempDir(), "flight.csv")
				result := a.fly(t, true, editScenario(t, "cruise.yaml"), "--law", string(law), "--no-render",
					"--duration", "40", "--csv", table)
				got, want := meanLag(t, table, 20), predictedLag(law, result.Gains)
				t.Logf("it lags by %.3f m; the prediction is %.3f m (%s)", got, want, result.DescribeGains())
				if !result.Held || !(math.Abs(got-want) <= within) {
					t.Errorf("want a hold within %v m of the prediction (%s)", within, result.Reason)
				}
			})
		}
	})
}
