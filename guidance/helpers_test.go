package guidance

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	// Set before the command line is parsed, so that -rapid.seed can still override them.
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "40")
	_ = flag.Set("rapid.nofailfile", "true")
	os.Exit(m.Run())
}

// draw makes random cases, in the plane or in space.
type draw struct {
	*rand.Rand
	dimensions int
}

func newDraw(t *rapid.T) draw {
	return draw{rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), rapid.IntRange(2, 3).Draw(t, "dimensions")}
}

func (d draw) direction() r3.Vec {
	return r3.Unit(r3.Vec{X: d.NormFloat64(), Y: d.NormFloat64(), Z: d.NormFloat64() * float64(d.dimensions-2)})
}

func (d draw) beacons() []Beacon {
	beacons := make([]Beacon, 3+d.IntN(6))
	for i := range beacons {
		beacons[i] = Beacon{r3.Scale(0.5+3*d.Float64(), d.direction()), 0.4 + 2*d.Float64()}
	}
	return beacons
}

// regular returns beacons that meet the paper's assumptions with room to spare, and a start inside the collision-free ball.
func (d draw) regular() ([]Beacon, Analysis, r3.Vec) {
	for {
		beacons := d.beacons()
		a, err := Analyse(beacons)
		if err == nil && a.SafeRadius(clearance) > 0.4 && a.Rate(a.Point()) > 0.25 {
			return beacons, a, r3.Add(a.Point(), r3.Scale(a.SafeRadius(clearance)*(0.5+0.5*d.Float64()), d.direction()))
		}
	}
}

const clearance = 0.1

func distance(a, b r3.Vec) float64 { return r3.Norm(r3.Sub(a, b)) }

func hexagon(depth float64) []Beacon {
	var beacons []Beacon
	for _, p := range [][2]float64{{1, 1}, {0, 2}, {-1, 1}, {-1, -1}, {0, -2}, {1, -1}} {
		beacons = append(beacons, Beacon{r3.Vec{X: p[0], Y: p[1], Z: depth}, 1})
	}
	return beacons
}

func seenFrom(beacons []Beacon, p r3.Vec) []Beacon {
	relative := make([]Beacon, len(beacons))
	for i, b := range beacons {
		relative[i] = Beacon{r3.Sub(b.Position, p), b.Weight}
	}
	return relative
}

func mustLaw(t interface{ Fatal(...any) }, name Name, gains Gains) *Law {
	law, err := NewLaw(name, gains)
	if err != nil {
		t.Fatal(err)
	}
	return law
}

func near(a, b r3.Vec) bool { return distance(a, b) < 1e-9 && !math.IsNaN(a.X) }
