package guidance

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func TestLawsAreAsPrinted(t *testing.T) {
	m := Measurement{Sum: r3.Vec{X: 4, Y: -1}, Velocity: r3.Vec{X: 1, Z: 2}, RelativeVelocity: r3.Vec{X: 1, Y: 2}}
	for _, c := range []struct {
		name          Name
		gains         Gains
		first, second r3.Vec
	}{
		{Gradient, nil, r3.Vec{X: 4, Y: -1}, r3.Vec{X: 4, Y: -1}},
		{FiniteTime, Gains{"a": 0.5}, r3.Vec{X: 2, Y: -1}, r3.Vec{X: 2, Y: -1}},
		{Adaptive, Gains{"k": 3}, r3.Vec{X: 4, Y: -1}, r3.Vec{X: 10, Y: -2.5}},
		{Sliding, Gains{"k": 3, "beta": 2}, r3.Vec{X: 14, Y: -5}, r3.Vec{X: 14, Y: -5}},
		{AdaptiveSliding, Gains{"k": 3, "beta": 2, "k_beta": 4, "tau_beta": 0.5}, r3.Vec{X: 14, Y: -5}, r3.Vec{X: 22, Y: -13}},
		{Damped, Gains{"k": 3}, r3.Vec{X: 1, Y: -1, Z: -6}, r3.Vec{X: 1, Y: -1, Z: -6}},
		{DampedAdaptive, Gains{"k1": 3, "k2": 2}, r3.Vec{X: 9, Y: -3, Z: -6}, r3.Vec{X: 21, Y: -6, Z: -6}},
		{DampedSliding, Gains{"beta": 3}, r3.Vec{X: 3, Y: -9}, r3.Vec{X: 9, Y: -9}},
	} {
		law := mustLaw(t, c.name, c.gains)
		first, second := law.Step(m, 0.5), law.Step(m, 0.5)
		if !near(first, c.first) || !near(second, c.second) {
			t.Errorf("%s gave %v then %v; want %v then %v", c.name, first, second, c.first, c.second)
		}
	}
}

func TestBadGainsAreRefused(t *testing.T) {
	for _, c := range []struct {
		name  Name
		gains Gains
		want  string
	}{
		{"pid", nil, "no law"},
		{Gradient, Gains{"k": 1}, "takes no gains"},
		{Adaptive, Gains{"beta": 1}, "it takes k"},
		{FiniteTime, Gains{"a": 1}, "below 1"},
		{Damped, Gains{"k": 0}, "above 0"},
		{Sliding, Gains{"k": -1}, "0 or more"},
		{Sliding, Gains{"beta": math.NaN()}, "finite"},
	} {
		if _, err := NewLaw(c.name, c.gains); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %v: got %v, want %q", c.name, c.gains, err, c.want)
		}
	}
}
