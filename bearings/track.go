package bearings

import (
	"cmp"
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// identity holds what decides whether a sighting is really the beacon.
var identity = struct {
	// sightings in a row that agree place a beacon, or move it past the gate. They agree when they are
	// within angle (radians) and span of each other.
	sightings int
	angle     float64
	span      time.Duration
	// lost is the standard deviation of an unseen beacon's place in the group, as a share of its distance, at which
	// it counts as unknown again.
	lost float64
	// A beacon moves within the group while its own speed is over moving, in m/s, and until it has not been for rest.
	moving float64
	rest   time.Duration
}{sightings: 3, angle: 0.12, span: 600 * time.Millisecond, lost: 0.15, moving: 0.05, rest: 2 * time.Second}

// track is what the filter's state does not say about one beacon.
type track struct {
	known bool
	// used is the last exposure at which the beacon corrected the filter, and restsAt when it will count as resting.
	used, restsAt time.Duration
	// view is the camera that made that correction.
	view *view
	// seenBy lists the cameras that have made one. easing is what is left of the steps that their first ones caused.
	seenBy []*view
	easing r3.Vec
	// strays counts the sightings in a row that the filter could not use; the last was along strayNED, at strayAt.
	strays   int
	strayNED r3.Vec
	strayAt  time.Duration
	// stray and bob drive the beacon's own velocity, horizontally and vertically.
	stray, bob noise
}

// persists notes a sighting that the filter could not use, and reports whether enough of them agree to accept it.
func (t *track) persists(exposure time.Duration, bearing r3.Vec) bool {
	if exposure-t.strayAt > identity.span || r3.Dot(bearing, t.strayNED) < math.Cos(identity.angle) {
		t.strays = 0
	}
	t.strays++
	t.strayNED, t.strayAt = bearing, exposure
	return t.strays >= identity.sightings
}

// place puts a beacon where the measurement says, free of any earlier place.
func (f *Formation) place(m Measurement) {
	k, o, t := &f.filter, offsetState(m.Beacon), &f.tracks[m.Beacon]
	distance, before := cmp.Or(m.Range, geom.Length(f.expect(m))), f.middle()
	along := r3.Scale(distance, r3.Sub(m.BearingNED, r3.Cross(f.tilt(), m.BearingNED)))
	k.setVec(o, r3.Sub(r3.Add(m.OriginNED, along), k.vec(origin)))
	k.setVec(ownState(m.Beacon), r3.Vec{})
	if !t.known {
		t.stray, t.bob = newOwnNoises(m.Beacon)
	}
	for axis := range 3 {
		k.forget(o+axis, 0)
		k.mix(o+axis, term{origin + axis, -1})
		k.p[o+axis][o+axis] += square(0.15 * distance)
		k.forget(ownState(m.Beacon)+axis, t.stray.variance*model.ownMemory/2)
	}
	t.known = true
	f.apply(m)
	f.anchor = r3.Add(f.anchor, r3.Sub(f.middle(), before))
}

// review learns a beacon's own noises while it is in view, and forgets its place once that is too uncertain.
func (f *Formation) review(beacon int, dt float64) {
	k, t := &f.filter, &f.tracks[beacon]
	switch {
	case !t.known:
	case f.inView(t):
		t.stray.learn(k, dt)
		t.bob.learn(k, dt)
		// A beacon that moves may as well stop.
		t.stray.variance = max(t.stray.variance, min(r3.Norm2(k.vec(ownState(beacon)))/(4*model.ownMemory), square(t.stray.most)))
		// Beacons that stray do so on ground that is not quite level.
		t.bob.variance = max(t.bob.variance, square(0.1)*t.stray.variance)
		if u := ownState(beacon); r3.Norm2(k.vec(u)) > max(square(identity.moving), 4*(k.p[u][u]+k.p[u+1][u+1])) {
			t.restsAt = f.at + identity.rest
		}
	case f.at == f.seen || f.at-f.seen > unseenAfter:
		// Without a sight of any beacon, it is the group that is uncertain, and not this one's place in it.
	case f.sigma(beacon) > identity.lost*geom.Length(f.toward(beacon, r3.Vec{})):
		before := f.middle()
		t.known = false
		f.anchor = r3.Add(f.anchor, r3.Sub(f.middle(), before))
	}
}

// inView reports whether a beacon corrected the filter in the last frame of a camera that is still running.
func (f *Formation) inView(t *track) bool { return t.used == t.view.at && f.at-t.used <= unseenAfter }

// shareStraying takes it that where two beacons stray, all do. Any three can pass for a rigid body that tumbles,
// and would otherwise be learned as one, in a shape that only suits the moment.
func (f *Formation) shareStraying() {
	const share = 0.5 // of the variance
	var most, next float64
	for i := range f.tracks {
		if t := &f.tracks[i]; t.known {
			most, next = max(most, t.stray.variance), max(next, min(most, t.stray.variance))
		}
	}
	for i := range f.tracks {
		f.tracks[i].stray.variance = max(f.tracks[i].stray.variance, share*next)
	}
}

// sigma is the standard deviation of the distance between a beacon and its estimate.
func (f *Formation) sigma(beacon int) float64 {
	var sum float64
	for axis := range 3 {
		sum += f.filter.variance([]term{{origin + axis, 1}, {offsetState(beacon) + axis, 1}})
	}
	return math.Sqrt(max(sum, 0))
}
