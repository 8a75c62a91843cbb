package guidance

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

func mustBearingController(t interface{ Fatal(...any) }, name Name, gains Gains, s Shaping) *BearingController {
	c, err := NewBearingController(name, gains, s, Plane, studied)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// flyOnBearings flies a point mass with the controller's own lags for 150 s, and returns its place among beacons
// that cruise. The controller's rough places are too far or too near by the factor misjudged.
func flyOnBearings(c *BearingController, beacons []Beacon, p, cruise r3.Vec, misjudged float64) r3.Vec {
	const dt = 0.04
	var v, a r3.Vec
	line := make([]r3.Vec, int(c.plant.Delay/dt))
	for range int(150 / dt) {
		rough := seenFrom(beacons, p)
		m := Measurement{Sum: Sum(c.geometry.project(nil, rough, 0), r3.Vec{}), Velocity: v}
		if m.RelativeVelocity = r3.Scale(misjudged, r3.Sub(v, cruise)); c.geometry != Space {
			m.Sum.Z = 0
		}
		for i := range rough {
			rough[i].Position = r3.Scale(misjudged, rough[i].Position)
		}
		line = append(line, c.Step(rough, m, false, dt))
		demand := line[0]
		if line = line[1:]; !c.name.Accelerates() {
			demand = r3.Scale(1/c.plant.VelocityLag, r3.Sub(demand, v))
		}
		a = r3.Add(a, r3.Scale(dt/c.plant.TiltLag, r3.Sub(demand, a)))
		v = r3.Add(v, r3.Scale(dt, a))
		p = r3.Add(p, r3.Scale(dt, r3.Sub(v, cruise)))
	}
	return p
}

func TestGainsDesignedOnBearingsSettle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := newDraw(t)
		name := rapid.SampledFrom(Names()).Draw(t, "law")
		geometry := rapid.SampledFrom([]Geometry{Plane, Slant, Space}).Draw(t, "geometry")
		plant := Plant{Delay: 0.04 + 0.25*d.Float64(), VelocityLag: 0.4 + 0.6*d.Float64(), TiltLag: 0.15 + 0.2*d.Float64()}
		beacons, _, start := d.regular()
		if geometry != Space {
			beacons, start = hexagon(0), r3.Vec{X: start.X / 2, Y: start.Y / 2, Z: -4}
			beacons[0].Weight += d.Float64()
		}
		c, err := NewBearingController(name, nil, Shaping{}, geometry, plant)
		if err != nil || !c.Stable(seenFrom(beacons, start)) {
			t.Fatalf("the designed gains are predicted to be unstable: %v", err)
		}
		got := flyOnBearings(c, beacons, start, r3.Vec{}, 0.8+0.4*d.Float64())
		if want, _ := geometry.Point(beacons, -4); distance(got, want) > 0.03 {
			t.Fatalf("ended at %v; the point is %v", got, want)
		}
	})
}

// A law for resting beacons follows cruising ones from where its command is their velocity.
func TestOnBearingsTheLawsLagAsPredicted(t *testing.T) {
	beacons, cruise := hexagon(0), r3.Vec{X: 0.24, Y: 0.32}
	for _, name := range Names() {
		c := mustBearingController(t, name, nil, Shaping{})
		p := flyOnBearings(c, beacons, r3.Vec{}, cruise, 1)
		g := c.Gains()
		s, want := r3.Scale(g["scale"], Sum(beacons, p)), r3.Vec{}
		switch name {
		case Gradient:
			want = cruise
		case FiniteTime:
			want = each(cruise, func(v float64) float64 { return math.Pow(v, 1/g["a"]) })
			s, want = r3.Vec{Y: s.Y}, r3.Vec{Y: want.Y} // the other axis is within the layer
		case Damped:
			want = r3.Scale(g["k"], cruise)
		case Sliding, AdaptiveSliding:
			if lag := r3.Norm(p); lag < 0.1 || lag > 0.3 {
				t.Errorf("%s lags by %.3f m within its layer", name, lag)
			}
			continue
		}
		if distance(s, want) > 0.005 {
			t.Errorf("%s ends with a scaled sum of %v, want %v", name, s, want)
		}
	}
}

func TestSlidingLagsAlikeInEveryDirection(t *testing.T) {
	for _, turn := range []float64{0, 0.4, math.Pi / 4, math.Pi / 2} {
		beacons := hexagon(0)
		for i := range beacons {
			beacons[i].Position = r3.Rotate(beacons[i].Position, turn, r3.Vec{Z: 1})
		}
		p := flyOnBearings(mustBearingController(t, Sliding, nil, Shaping{}), beacons, r3.Vec{}, r3.Vec{Y: 0.4}, 1)
		if lag := r3.Norm(p); lag < 0.19 || lag > 0.24 {
			t.Errorf("with the group turned by %.2f, the lag is %.3f m", turn, lag)
		}
	}
}

func TestOnBearingsGivenGainsAreFlownAsGiven(t *testing.T) {
	rough, m := hexagon(7), Measurement{Sum: r3.Vec{X: 0.01, Y: -3}}
	step := func(name Name, gains Gains, s Shaping) r3.Vec {
		return mustBearingController(t, name, gains, s).Step(rough, m, false, 0.02)
	}
	if got := step(Gradient, nil, Shaping{Scale: 0.35}); !near(got, r3.Scale(0.35, m.Sum)) {
		t.Errorf("a scale of 0.35 gave %v", got)
	}
	if got := step(Sliding, Gains{"k": 2, "beta": 5}, Shaping{Layer: new(0.0)}); !near(got, r3.Vec{X: 5.02, Y: -11}) {
		t.Errorf("with no layer the command is %v", got)
	}
	if got := step(Sliding, Gains{"k": 0, "beta": 5}, Shaping{Layer: new(0.1)}); !near(got, r3.Vec{X: 0.5, Y: -5}) {
		t.Errorf("with a layer of 0.1 the command is %v", got)
	}
	small := step(Sliding, Gains{"k": 0, "beta": 0.5}, Shaping{})
	large := step(Sliding, Gains{"k": 0, "beta": 20}, Shaping{})
	if !near(r3.Scale(40, small), large) {
		t.Errorf("betas of 0.5 and 20 gave %v and %v", small, large)
	}
	if mustBearingController(t, Sliding, PaperGains(Sliding), Shaping{}).Stable(rough) {
		t.Error("the paper's gains are called stable on a vehicle with lag")
	}
}

func TestDesignedGainsFollowTheGroupAndKeepTheirIntegrator(t *testing.T) {
	c, rough := mustBearingController(t, Adaptive, nil, Shaping{}), hexagon(7)
	c.Step(rough, Measurement{Sum: r3.Vec{X: 1}}, false, 1)
	learned, before := c.Step(rough, Measurement{}, false, 0.02), c.Gains()["scale"]
	for i := range rough {
		rough[i].Position = r3.Scale(0.25, rough[i].Position)
	}
	for range 300 {
		if got := c.Step(rough, Measurement{}, false, 0.02); got != learned || got.X == 0 {
			t.Fatalf("the command went from %v to %v", learned, got)
		}
	}
	if ratio := before / c.Gains()["scale"]; ratio < 4/scheduling.ratio || ratio > 4 {
		t.Errorf("the group shrank fourfold, and the scale by %.2f", ratio)
	}
}

func TestTheLayerCanBeSetAndRead(t *testing.T) {
	beacons := seenFrom(hexagon(7), r3.Vec{X: 0.01})
	c := mustController(t, Sliding, Gains{"k": 0, "beta": 2}, Plane, studied)
	if got := c.Step(beacons, r3.Vec{}, false, 0.02); got.X < -0.1 || c.Gains()["layer"] < 1 {
		t.Errorf("with the gains %v, the command is %v", c.Gains(), got)
	}
	if err := c.Shape(Shaping{Layer: new(0.0)}); err != nil {
		t.Fatal(err)
	}
	if got := c.Step(beacons, r3.Vec{}, false, 0.02); math.Abs(got.X+2) > 1e-9 || c.Gains()["layer"] != 0 {
		t.Errorf("with the gains %v, the command is %v", c.Gains(), got)
	}
	if c.Shape(Shaping{Scale: math.NaN()}) == nil || mustLaw(t, Adaptive, nil).Shape(Shaping{Layer: new(1.0)}) == nil {
		t.Error("a bad shaping was taken")
	}
}
