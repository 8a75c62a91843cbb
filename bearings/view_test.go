package bearings

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

// ring is a vehicle at rest among four beacons, with four cameras that take turns.
type ring struct {
	*Formation
	history History
	beacons [4]r3.Vec
	// sees is the beacon in each camera's picture, and flaws the error of its mount.
	sees   [4]int
	flaws  [4]r3.Vec
	random *rand.Rand
	frames int
	now    time.Duration
}

func newRing(t testing.TB) *ring {
	r := &ring{
		beacons: [4]r3.Vec{{X: 17, Z: 10}, {Y: 16, Z: 10}, {X: -18, Z: 10}, {Y: -15, Z: 10}},
		sees:    [4]int{0, 1, 2, 3}, random: rand.New(rand.NewPCG(3, 4)),
	}
	r.Formation = NewFormation(&r.history, FormationOptions{Beacons: 4, Camera: downward(t), Ground: GroundSloped})
	for range 3 {
		r.AddCamera(downward(t))
	}
	return r
}

// watch runs for a while, and returns the farthest that each beacon's estimate has been from where it began.
func (r *ring) watch(span time.Duration) (moved [4]float64) {
	before, located := r.At(r.now)
	for end := r.now + span; r.now < end; r.frames++ {
		r.now += 8 * time.Millisecond
		r.history.Add(r.now, r3.Rotation{Real: 1})
		r.AddVelocity(r.now, r3.Vec{}, 0)
		camera := r.frames % 4
		noise := perAxis(func(int) float64 { return 0.003 * r.random.NormFloat64() })
		to := turned(r3.Add(r.beacons[r.sees[camera]], noise), r.flaws[camera])
		r.Correct(camera, r.now, []Measurement{{Observation: Observation{r.sees[camera], r3.Unit(to), r3.Norm(to)}, Exposure: r.now, Camera: camera}})
		if now, ok := r.At(r.now); ok && located {
			for i, place := range now.Beacons {
				moved[i] = max(moved[i], r3.Norm(r3.Sub(place.RelativeNED, before.Beacons[i].RelativeNED)))
			}
		}
	}
	return moved
}

func TestABeaconPassesBetweenCamerasThatDisagreeWithoutAJump(t *testing.T) {
	r := newRing(t)
	r.flaws[1] = r3.Vec{Z: 1 * degree}
	r.watch(10 * time.Second)
	const differ = 17 * degree // what the two cameras do, in metres at the beacon
	for _, change := range []struct{ camera, sees int }{{1, 0}, {0, 3}} {
		r.sees[change.camera] = change.sees
		if moved := r.watch(300 * time.Millisecond); moved[0] > differ/10 {
			t.Errorf("cameras %.2f m apart, %+v: the beacon jumped by %.2f m", differ, change, moved[0])
		}
		r.watch(2 * time.Second)
	}
	if got := r.MountError(1).Z - r.MountError(0).Z; math.Abs(got-degree) > 0.25*degree {
		t.Errorf("the mounts are found to differ by %.2f°, want 1°", got/degree)
	}
}

func TestOtherCamerasTellABeaconsStepFromTheGroups(t *testing.T) {
	step := r3.Vec{Y: 0.5}
	r := newRing(t)
	r.watch(10 * time.Second)
	r.beacons[0] = r3.Add(r.beacons[0], step)
	if moved := r.watch(time.Second); moved[0] < 0.4 || max(moved[1], moved[2], moved[3]) > 0.1 {
		t.Errorf("one beacon stepped by 0.5 m, and the estimates by %.2f m", moved)
	}

	r = newRing(t)
	r.watch(10 * time.Second)
	for i := range r.beacons {
		r.beacons[i] = r3.Add(r.beacons[i], step)
	}
	if moved := r.watch(100 * time.Millisecond); min(moved[0], moved[1], moved[2], moved[3]) < 0.3 {
		t.Errorf("all beacons stepped by 0.5 m, and the estimates by %.2f m", moved)
	}
}

func TestACameraThatWasNeverAddedChangesNothing(t *testing.T) {
	r := newRing(t)
	r.watch(time.Second)
	r.history.Add(r.now+time.Millisecond, r3.Rotation{Real: 1})
	seen := []Measurement{{Observation: Observation{0, r3.Unit(r.beacons[0]), r3.Norm(r.beacons[0])}}}
	for _, camera := range []int{-1, 4} {
		if r.Correct(camera, r.now+time.Millisecond, seen) != 0 || r.LatenessOf(camera) != 0 || r.MountError(camera) != (r3.Vec{}) {
			t.Errorf("camera %d was taken for one of the four", camera)
		}
	}
}
