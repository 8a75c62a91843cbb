package bearings

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	framePeriod = 40 * time.Millisecond
	cameraDelay = 120 * time.Millisecond
)

// rig is a vehicle that circles 7 m above beacons at several heights, leaning as it must.
type rig struct {
	*Formation
	history History
	beacons []r3.Vec
	random  *rand.Rand
	now     time.Duration
	// rangeScale, stampError and attitudeError are flaws; edit changes what a frame shows.
	rangeScale    float64
	stampError    time.Duration
	attitudeError func(t float64) r3.Vec
	edit          func([]Observation) []Observation
}

func newRig(t testing.TB, beacons int) *rig {
	r := &rig{random: rand.New(rand.NewPCG(1, 2)), rangeScale: 1, now: time.Second}
	for i := range beacons {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(beacons))
		r.beacons = append(r.beacons, r3.Vec{X: 1.8 * cos, Y: 2.5 * sin, Z: -0.6 * float64(i%3)})
	}
	r.Formation = NewFormation(&r.history, FormationOptions{Beacons: beacons, Camera: downward(t)})
	return r
}

func (r *rig) motion(at time.Duration) (position, velocity r3.Vec) {
	sin, cos := math.Sincos(1.2 * at.Seconds())
	return r3.Vec{X: 0.5 * cos, Y: 0.5 * sin, Z: -7}, r3.Vec{X: -0.6 * sin, Y: 0.6 * cos}
}

// attitudes returns the true attitude and the autopilot's.
func (r *rig) attitudes(at time.Duration) (truth, reported r3.Rotation) {
	p, v := r.motion(at)
	down := r3.Unit(r3.Vec{X: 1.44*p.X - 0.3*v.X + 0.5, Y: 1.44*p.Y - 0.3*v.Y, Z: 9.80665})
	truth = r3.NewRotation(math.Acos(down.Z), r3.Cross(r3.Vec{Z: 1}, down))
	if r.attitudeError == nil {
		return truth, truth
	}
	flaw := r.attitudeError(at.Seconds())
	return truth, then(truth, r3.NewRotation(r3.Norm(flaw), flaw))
}

// fly runs for a while, and returns the worst error, over the second half, of the horizontal direction to any beacon, in metres at its true depth.
func (r *rig) fly(span time.Duration) (worst float64) {
	for end := r.now + span; r.now < end; r.now += framePeriod {
		for _, at := range []time.Duration{r.now - framePeriod/2, r.now} {
			_, reported := r.attitudes(at)
			r.history.Add(at, reported)
		}
		exposure := r.now - cameraDelay
		stamp := exposure + r.stampError - r.Lateness()
		truth, _ := r.attitudes(exposure)
		believed, _ := r.history.At(stamp)
		truth.Real = -truth.Real // its inverse
		p, _ := r.motion(exposure)
		var seen []Observation
		for i, b := range r.beacons {
			to := r3.Sub(b, p)
			noise := perAxis(func(int) float64 { return 0.002 * r.random.NormFloat64() })
			seen = append(seen, Observation{i, r3.Unit(believed.Rotate(truth.Rotate(r3.Add(to, noise)))), r.rangeScale * r3.Norm(to) * (1 + 0.005*r.random.NormFloat64())})
		}
		if r.edit != nil {
			seen = r.edit(seen)
		}
		r.Update(stamp, seen)
		if r.now > end-span/2 {
			worst = max(worst, r.miss())
		}
	}
	return worst
}

func (r *rig) miss() (worst float64) {
	estimate, ok := r.At(r.now)
	if !ok {
		return math.Inf(1)
	}
	p, _ := r.motion(r.now)
	for i, place := range estimate.Beacons {
		to := r3.Sub(r.beacons[i], p)
		if !place.Known {
			return math.Inf(1)
		}
		worst = max(worst, apart(to, r3.Scale(to.Z/place.RelativeNED.Z, place.RelativeNED)))
	}
	return worst
}

func (r *rig) moving() (beacons []int) {
	estimate, _ := r.At(r.now)
	for i, place := range estimate.Beacons {
		if place.Moving {
			beacons = append(beacons, i)
		}
	}
	return beacons
}

func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if !(got <= limit) {
		t.Errorf("%s is %.4f, over %v", what, got, limit)
	}
}

// The vehicle travels 7 cm during the delay, so these bounds hold only with prediction.
func TestFormationPredictsAcrossTheDelay(t *testing.T) {
	for _, beacons := range []int{3, 6, 20} {
		r := newRig(t, beacons)
		atMost(t, fmt.Sprint("the error while ", beacons, " beacons are learned"), r.fly(8*time.Second), 0.05)
		atMost(t, fmt.Sprint("the error with ", beacons, " beacons"), r.fly(8*time.Second), 0.025)
		estimate, _ := r.At(r.now)
		_, v := r.motion(r.now)
		atMost(t, "the velocity's error", apart(estimate.VelocityNED, v), 0.06)
	}
}

func TestAWrongScaleLeavesDirectionsAlone(t *testing.T) {
	for _, scale := range []float64{0.75, 1.25} {
		r := newRig(t, 6)
		r.rangeScale = scale
		atMost(t, "the error", r.fly(20*time.Second), 0.05)
	}
}

func TestHiddenBeaconsAreInferred(t *testing.T) {
	r := newRig(t, 6)
	r.fly(5 * time.Second)
	r.edit = func(seen []Observation) []Observation { return seen[3:] }
	atMost(t, "the error", r.fly(20*time.Second), 0.03)
}

func TestGhostsAndCopiesChangeNothing(t *testing.T) {
	r := newRig(t, 6)
	r.fly(3 * time.Second)
	r.edit = func(seen []Observation) []Observation {
		ghost := r3.Unit(r3.Vec{X: r.random.NormFloat64(), Y: r.random.NormFloat64(), Z: 3})
		if r.random.IntN(3) == 0 {
			seen[1].BearingNED = ghost
		}
		return append([]Observation{{0, r3.Vec{Z: 1}, 7}, {2, ghost, math.NaN()}, {99, ghost, 7}}, seen...)
	}
	atMost(t, "the error", r.fly(10*time.Second), 0.025)
	if moving := r.moving(); moving != nil {
		t.Errorf("beacons %v are said to move", moving)
	}
}

func TestACarriedBeaconIsFollowedAndSettles(t *testing.T) {
	for _, speed := range []float64{0.1, 1} {
		r := newRig(t, 6)
		r.fly(5 * time.Second)
		r.edit = func(seen []Observation) []Observation {
			r.beacons[4].Y += speed * framePeriod.Seconds()
			return seen
		}
		r.fly(3 * time.Second)
		if moving := r.moving(); !slices.Equal(moving, []int{4}) {
			t.Errorf("at %v m/s, beacons %v are said to move", speed, moving)
		}
		r.edit = nil
		atMost(t, "the error afterwards", r.fly(10*time.Second), 0.04)
		if moving := r.moving(); moving != nil {
			t.Errorf("beacons %v are still said to move", moving)
		}
	}
}

func TestTheGroupIsFoundAgainAfterABlindSpell(t *testing.T) {
	r := newRig(t, 6)
	r.fly(5 * time.Second)
	r.edit = func([]Observation) []Observation { return nil }
	if r.fly(6*time.Second) < math.Inf(1) {
		t.Error("there is an estimate after 3 s with no sighting")
	}
	for i, b := range r.beacons {
		r.beacons[i] = r3.Add(r3.Rotate(b, 1, r3.Vec{Z: 1}), r3.Vec{X: 1.5})
	}
	r.edit = func(seen []Observation) []Observation { return seen[1:] }
	atMost(t, "the error", r.fly(4*time.Second), 0.05)
}

func TestLateStampsAreLearned(t *testing.T) {
	for _, flaw := range []time.Duration{-40 * time.Millisecond, 0, 100 * time.Millisecond} {
		r := newRig(t, 6)
		r.stampError = flaw
		r.fly(30 * time.Second)
		atMost(t, fmt.Sprint("the error in a lateness of ", flaw), (r.Lateness() - flaw).Abs().Seconds(), 0.015)
	}
}

func TestARigidGroupSteadiesAWanderingAttitude(t *testing.T) {
	r := newRig(t, 6)
	const wander = 0.02 // radians: 14 cm on the ground
	r.attitudeError = func(t float64) r3.Vec { return r3.Vec{X: wander * math.Sin(0.5*t), Y: wander * math.Cos(0.7*t)} }
	atMost(t, "the error", r.fly(50*time.Second), 7*wander/2)
}

func TestLevelGroundOverrulesOnlyADoubtfulAutopilot(t *testing.T) {
	const bias = 0.035 // radians: 25 cm on the ground
	for _, c := range []struct {
		name                string
		ground              Ground
		bias, wander, slope float64
		flat, wantRight     bool
	}{
		{"a wandering autopilot over level ground", GroundAuto, bias, 0.012, 0, true, true},
		{"a steady autopilot over a slope", GroundAuto, 1e-9, 0, bias, true, true},
		{"a wandering autopilot over a declared slope", GroundSloped, 0, 0.012, bias, true, true},
		{"a wandering autopilot over a steep slope", GroundAuto, 0, 0.012, 0.15, true, true},
		{"a wandering autopilot over uneven beacons", GroundAuto, 0, 0.012, bias, false, true},
		{"a steady bias over declared level ground", GroundLevel, bias, 0, 0, true, true},
		{"a steady bias, which nothing shows", GroundAuto, bias, 0, 0, true, false},
	} {
		r := newRig(t, 6)
		r.level.ground = c.ground
		for i, b := range r.beacons {
			if c.flat {
				b.Z = 0
			}
			r.beacons[i].Z = b.Z + c.slope*b.X
		}
		r.attitudeError = func(t float64) r3.Vec {
			return r3.Vec{X: c.bias + c.wander*math.Sin(0.5*t), Y: c.wander * math.Cos(0.7*t)}
		}
		if miss := r.fly(40 * time.Second); (miss < 7*bias/2) != c.wantRight {
			t.Errorf("%s: the error is %.3f m", c.name, miss)
		}
	}
}

func BenchmarkFormation(b *testing.B) {
	for _, beacons := range []int{3, 6, 20, 60} {
		b.Run(fmt.Sprint(beacons), func(b *testing.B) {
			r := newRig(b, beacons)
			r.fly(time.Second)
			for b.Loop() {
				r.fly(framePeriod)
			}
		})
	}
}
