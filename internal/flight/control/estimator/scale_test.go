package estimator

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
)

// firstFactor flies to and fro over a beacon that has its own motion, with ranges that are wrong by a factor.
func firstFactor(rangeError float64, beacon func(t float64) float64) float64 {
	var s scale
	for frame := 1; frame < 300; frame++ {
		boot := time.Duration(frame) * 33 * time.Millisecond
		at := boot.Seconds()
		to := r3.Vec{X: beacon(at) - math.Sin(at), Z: 7}
		m := bearings.Measurement{Exposure: boot}
		m.BearingNED, m.Range = r3.Unit(to), rangeError*r3.Norm(to)
		motion := autopilot.Motion{Boot: boot, VelocityNED: r3.Vec{X: math.Cos(at)}, VelocityValid: true}
		if factor := s.measure(motion, []MeasuredFrame{{Boot: boot, Observations: []bearings.Measurement{m}}}); factor != 1 {
			return factor
		}
	}
	return 1
}

func TestScaleIsMeasuredOnlyOverSteadyBeacons(t *testing.T) {
	cruising := func(t float64) float64 { return 0.3 * t }
	for _, c := range []struct {
		name             string
		rangeError, want float64
		beacon           func(float64) float64
	}{
		{"right", 1, 1, cruising},
		{"too large", 1.75, 1 / 1.75, cruising},
		{"too small", 0.6, 1 / 0.6, cruising},
		{"beacons that the vehicle follows", 1, 1, func(t float64) float64 { return math.Sin(t + 0.2) }},
	} {
		if got := firstFactor(c.rangeError, c.beacon); math.Abs(got/c.want-1) > 0.03 {
			t.Errorf("%s: the factor is %.3f, want %.3f", c.name, got, c.want)
		}
	}
}

func TestAWrongFocalLengthInAGrowingSwingIsNoErrorOfScale(t *testing.T) {
	const focalError, depth, h = 0.05, 7.0, 1e-3
	north := func(t float64) float64 { return 0.3 * math.Sin(3*t) / (1 + math.Exp(5-t)) }
	var s scale
	for frame := 1; frame < 400; frame++ {
		boot := time.Duration(frame) * 33 * time.Millisecond
		before, now, after := north(boot.Seconds()-h), north(boot.Seconds()), north(boot.Seconds()+h)
		tilt := (after - 2*now + before) / (h * h * geom.Gravity)
		to := r3.Vec{X: focalError*depth*tilt - now, Z: depth}
		m := bearings.Measurement{Exposure: boot}
		m.BearingNED, m.Range = r3.Unit(to), r3.Norm(to)
		motion := autopilot.Motion{Boot: boot, VelocityNED: r3.Vec{X: (after - before) / (2 * h)}, VelocityValid: true}
		if factor := s.measure(motion, []MeasuredFrame{{Boot: boot, Observations: []bearings.Measurement{m}}}); factor != 1 {
			t.Fatalf("at %v the factor is %.2f", boot, factor)
		}
	}
}
