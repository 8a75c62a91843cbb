package gimbal

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// rig is the stage with a gimbal that turns at a steady rate, and beacons that keep still.
type rig struct {
	*Pointer
	in   Input
	log  stage.Log
	head autopilot.GimbalAim
	rate float64
	// looks counts the steps for which each beacon has rested in the picture, and gaps has its longest time out of it.
	looks      []int
	seen, gaps []time.Duration
	// growth is how fast each beacon's contribution grows unseen, in m²/s.
	growth []float64
}

func newRig(places ...r3.Vec) *rig {
	n := len(places)
	m := mission.Mission{Beacons: make([]mission.Beacon, n)}
	m.Camera.Gimbal = mission.Gimbal{Present: true, Point: true}
	m.Camera.Lens = calib.Lens{Width: 1280, Height: 720, Fx: 1000, Fy: 1000, Cx: 640, Cy: 360}
	m.Camera.Mount, _ = calib.NewMount("forward", "up")
	est := &estimator.Estimate{BodyToNED: geom.PitchYaw(0.1, 2), Markers: make([]estimator.Marker, n)}
	est.Located, est.Complete, est.Contributions = true, true, make([]float64, n)
	for _, place := range places {
		est.Beacons = append(est.Beacons, bearings.Place{Known: true, ApparentNED: place, RelativeNED: place})
	}
	limits := autopilot.Gimbal{
		Control: autopilot.GimbalOurs,
		Least:   autopilot.GimbalAim{Pitch: -math.Pi / 2, Yaw: -2.8}, Most: autopilot.GimbalAim{Pitch: 0.4, Yaw: 2.8},
	}
	return &rig{
		Pointer: New(m), in: Input{Estimate: est, Gimbal: limits, Wanted: true}, rate: 1.5,
		looks: make([]int, n), seen: make([]time.Duration, n), gaps: make([]time.Duration, n),
		growth: make([]float64, n),
	}
}

func (r *rig) run(span time.Duration) (aim *autopilot.GimbalAim) {
	const dt = 40 * time.Millisecond
	est := r.in.Estimate
	for end := r.in.Now + span; r.in.Now < end; r.in.Now += dt {
		est.Gimbal.HeardAt, est.Gimbal.HeadToHeading = r.in.Now, geom.PitchYaw(r.head.Pitch, r.head.Yaw)
		if aim = r.Step(r.in, &r.log); aim == nil {
			continue
		}
		most := r.rate * dt.Seconds()
		r.head.Pitch += geom.Clamp(aim.Pitch-r.head.Pitch, -most, most)
		r.head.Yaw += geom.Clamp(aim.Yaw-r.head.Yaw, -most, most)
		est.Gimbal.Steady = turn(r.head, *aim) < 1e-9
		for i := range r.looks {
			est.Contributions[i] += r.growth[i] * dt.Seconds()
			r.gaps[i] = max(r.gaps[i], r.in.Now-r.seen[i])
			if est.Gimbal.Steady && r.offCentre(est.Beacons[i].ApparentNED) < 1 {
				r.looks[i], r.seen[i], est.Contributions[i], est.SightAt = r.looks[i]+1, r.in.Now, 0, r.in.Now
			}
		}
	}
	return aim
}

func (r *rig) offCentre(place r3.Vec) float64 {
	camera := bearings.Camera{Lens: r.camera.Lens, Mount: r.camera.Mount}
	px, ok := camera.Pixel(place, geom.PitchYaw(r.head.Pitch, 2+r.head.Yaw))
	if !ok {
		return math.Inf(1)
	}
	return max(math.Abs(px.X/640-1), math.Abs(px.Y/360-1))
}

func ring(n int, radius, phase float64) (places []r3.Vec) {
	for i := range n {
		sin, cos := math.Sincos(phase + 2*math.Pi*float64(i)/float64(n))
		places = append(places, r3.Vec{X: radius * cos, Y: radius * sin, Z: 12})
	}
	return places
}

func TestASmallGroupIsCentredWhereverItLies(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		places := ring(4, 1, 0)
		middle := geom.PitchYaw(0, 2+5*(random.Float64()-0.5)).Rotate(r3.Vec{X: 20 * random.Float64()})
		for i := range places {
			places[i] = r3.Add(places[i], middle)
		}
		r := newRig(places...)
		first := *r.run(5 * time.Second)
		if off := r.offCentre(r3.Add(middle, r3.Vec{Z: 12})); off > 0.25 || *r.run(2 * time.Second) != first {
			t.Errorf("a group at %.1f lies %.2f of the way to the edge, or the gimbal does not rest", middle, off)
		}
	}
}

func TestEveryBeaconOfAWideGroupHasItsTurn(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for n := 3; n <= 8; n++ {
		r := newRig(ring(n, 8+8*random.Float64(), random.Float64())...)
		r.run(30 * time.Second)
		for i, gap := range r.gaps {
			if gap > 14*time.Second {
				t.Errorf("beacon %d of %d was left for %v", i, n, gap)
			}
		}
	}
}

func TestTheBeaconThatMattersMostIsSeenMost(t *testing.T) {
	for heavy := range 4 {
		even, uneven := newRig(ring(4, 14, 0.3)...), newRig(ring(4, 14, 0.3)...)
		uneven.growth[heavy] = 0.02
		even.run(40 * time.Second)
		if uneven.run(40 * time.Second); uneven.looks[heavy] < even.looks[heavy]*5/4 {
			t.Errorf("beacon %d matters most, and the looks were %v, against %v", heavy, uneven.looks, even.looks)
		}
	}
}

func TestASearchLooksEverywhereBelow(t *testing.T) {
	r := newRig(append(append(ring(7, 5, 0), ring(9, 14, 0)...), r3.Vec{Z: 12})...)
	r.in.Estimate.Complete, r.in.Estimate.Located = false, false
	for r.run(time.Second); r.Status().Sweeping; r.run(time.Second) {
		if r.in.Now > time.Minute {
			t.Fatal("the sweep does not end")
		}
	}
	for i, looks := range r.looks {
		if looks == 0 {
			t.Errorf("nothing looked at %.0f", r.in.Estimate.Beacons[i].ApparentNED)
		}
	}
}

func TestAGimbalThatDoesNotObeyIsLetGo(t *testing.T) {
	r := newRig(ring(4, 14, 0)...)
	r.rate = 0
	aim, events := r.run(6*time.Second), r.log.Drain()
	if aim != nil || r.Status().Pointed || len(events) != 1 || !strings.Contains(events[0].Text, "does not turn") {
		t.Errorf("the aim is %v, and it said %v", aim, events)
	}
}

func TestThePilotsGimbalIsNotPointed(t *testing.T) {
	r := newRig(ring(4, 14, 0)...)
	r.run(time.Second)
	if r.in.Gimbal.Control = autopilot.GimbalWithheld; r.run(time.Second) == nil || r.Status().Pointed {
		t.Error("a gimbal that another took counts as pointed, or would be asked for again")
	}
	if r.in.Wanted = false; r.run(time.Second) != nil {
		t.Error("the gimbal was not given back")
	}
}
