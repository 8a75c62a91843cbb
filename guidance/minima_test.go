package guidance

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

// repelling draws beacons of which one or two repel, with up to nine tenths of the others' weight.
func (d draw) repelling() []Beacon {
	beacons := d.beacons()
	total, count := totalWeight(beacons), 1+d.IntN(2)
	for range count {
		weight := -total * (0.05 + 0.85*d.Float64()) / float64(count)
		beacons = append(beacons, Beacon{r3.Scale(3*d.Float64(), d.direction()), weight})
	}
	return beacons
}

func TestMinimaAreMinimaAndNoPlaceIsLower(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := newDraw(t)
		beacons, g := d.repelling(), rapid.SampledFrom([]Geometry{Plane, Slant, Space}).Draw(t, "geometry")
		minima, err := g.Minima(beacons, -2)
		if err != nil {
			t.Fatal(err)
		}
		seen := g.project(nil, beacons, -2)
		away := func(p r3.Vec, length float64) r3.Vec {
			step := r3.Scale(length, draw{d.Rand, g.dimensions()}.direction())
			return r3.Add(p, step)
		}
		for _, p := range minima {
			for range 30 {
				if q := away(p, 1e-3*d.Float64()); Cost(seen, q) < Cost(seen, p)-1e-8 {
					t.Fatalf("%v is no minimum: %v is lower", p, q)
				}
			}
		}
		for range 3000 {
			if q := away(minima[0], 12*d.Float64()); Cost(seen, q) < Cost(seen, minima[0])-1e-8 {
				t.Fatalf("%v is lower than the least of %v", q, minima)
			}
		}
		p, err := g.Descend(beacons, away(r3.Vec{Z: -2}, 5*d.Float64()))
		if err != nil || !slices.ContainsFunc(minima, func(m r3.Vec) bool { return distance(m, p) < 5e-3 }) {
			t.Fatalf("a descent ends at %v, %v, which is not among %v", p, err, minima)
		}
	})
}

// twoMinima has a minimum on each side of a repelling beacon, and a saddle on the line between them.
func twoMinima(depth float64) []Beacon { return append(hexagon(depth), Beacon{r3.Vec{Z: depth}, -1}) }

func TestTheNearerMinimumIsHeld(t *testing.T) {
	beacons := twoMinima(7)
	minima, err := Plane.Minima(beacons, 0)
	if err != nil || len(minima) != 2 || distance(minima[0], r3.Scale(-1, minima[1])) > 1e-6 {
		t.Fatalf("got %v, %v; want two opposite minima", minima, err)
	}
	// The last two starts are on the ridge, and on the repelling beacon.
	for _, start := range []r3.Vec{{X: 1, Y: 0.3}, {X: -3, Y: -2}, {X: 2}, {}} {
		want, _ := Plane.Descend(beacons, start)
		if math.Abs(want.Y) < 0.3 || want.Y*start.Y < 0 {
			t.Errorf("from %v the descent ends at %v", start, want)
		}
		p, offset := start, r3.Sub(r3.Scale(-1, want), start) // the guess is the other minimum
		for range 200 {
			_, offset = Plane.Steer(seenFrom(beacons, p), offset)
			p = r3.Add(p, r3.Scale(0.1, offset))
		}
		if start.Y == 0 {
			p.Y = math.Copysign(p.Y, want.Y)
		}
		if distance(p, want) > 1e-3 {
			t.Errorf("from %v steering leads to %v, not %v", start, p, want)
		}
	}
}

func TestWeightsWithNoMinimumAreRefused(t *testing.T) {
	for _, weights := range [][]float64{{1, 1, -2}, {0.1, 0.2, -0.3}, {1, 1, -3}, {-1, -1, -1}} {
		if err := CheckWeights(weights); err == nil || !strings.Contains(err.Error(), "must be positive") {
			t.Errorf("%v gave %v", weights, err)
		}
	}
	if _, offset := Plane.Steer([]Beacon{{r3.Vec{X: 1}, -1}}, r3.Vec{}); offset != (r3.Vec{}) {
		t.Errorf("a lone repelling beacon leads to %v", offset)
	}
	if _, err := Analyse(twoMinima(0)); err == nil {
		t.Error("Analyse took a negative weight")
	}
}
