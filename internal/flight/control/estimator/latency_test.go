package estimator

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
)

// learnLatency shows a drifting beacon to a head that swings by amplitude, with a camera that is seated on it so.
func learnLatency(late time.Duration, amplitude float64, seat r3.Rotation) *latency {
	headAt := func(at time.Duration) r3.Rotation {
		return geom.PitchYaw(-0.6, amplitude*math.Tanh(3*math.Sin(2*at.Seconds())))
	}
	l, reports := newLatency(50*time.Millisecond), new(bearings.History)
	for at := time.Second; at < 7*time.Second; at += 10 * time.Millisecond {
		if at%(50*time.Millisecond) == 0 {
			reports.Add(at, headAt(at-late))
		}
		if at%(30*time.Millisecond) == 0 {
			toBeacon := r3.Unit(r3.Vec{X: 15, Y: 0.5*at.Seconds() - 2, Z: 10})
			inHead := geom.Inverse(geom.Compose(headAt(at), seat)).Rotate(toBeacon)
			l.see(rays{boot: at, headingToNED: r3.Rotation{Real: 1}, each: []ray{{1, inHead}}})
		}
		l.weigh(reports)
	}
	return &l
}

func TestAGimbalsLatencyIsLearnedFromItsTurns(t *testing.T) {
	for late := -60 * time.Millisecond; late < 280*time.Millisecond; late += 47 * time.Millisecond {
		l := learnLatency(late, 0.4, r3.Rotation{Real: 1})
		if (l.mean-late).Abs() > 8*time.Millisecond || l.sigma > 10*time.Millisecond || l.contradicted() {
			t.Errorf("%v was learned as %v ± %v; contradicted: %v", late, l.mean, l.sigma, l.contradicted())
		}
	}
}

func TestAGimbalAtRestTeachesNothing(t *testing.T) {
	l := learnLatency(200*time.Millisecond, 0, r3.Rotation{Real: 1})
	if l.mean != l.stated || l.sigma != latencyTest.prior {
		t.Errorf("the latency became %v ± %v", l.mean, l.sigma)
	}
}

func TestACameraTurnedOnItsGimbalContradictsIt(t *testing.T) {
	for _, roll := range []float64{math.Pi / 2, math.Pi} {
		if !learnLatency(50*time.Millisecond, 0.4, r3.NewRotation(roll, r3.Vec{X: 1})).contradicted() {
			t.Errorf("a roll of %.1f rad went unnoticed", roll)
		}
	}
}
