package bearings

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// A beacon is placed, or placed anew, on this many sightings in a row that agree with each other.
	sightingsToPlace = 3
	sightingsToMove  = 5
	// Sightings agree when they are this near, in radians and in time.
	agreeAngle = 0.12
	agreeSpan  = 600 * time.Millisecond
	// A moving beacon has come to rest when it keeps within restAngle, as seen from the vehicle, for restSpan.
	restAngle = 0.004
	restSpan  = 2 * time.Second
)

// track is what the filter's state does not say about one beacon.
type track struct {
	known, moving bool
	// used is the last exposure at which the beacon corrected the filter, and skipped the last at which it waited its turn.
	used, skipped time.Duration
	// strays counts the sightings in a row that the filter could not use; stray is the last, made at strayAt.
	strays  int
	stray   r3.Vec
	strayAt time.Duration
	// residual is the recent mean of what the filter could not fit of its bearing, in pixels.
	residual r3.Vec
	// anchor is where a moving beacon was at anchorAt.
	anchor   r3.Vec
	anchorAt time.Duration
}

// persists notes a sighting that the filter could not use, and reports whether enough of them agree to be believed.
func (t *track) persists(exposure time.Duration, bearing r3.Vec) bool {
	if exposure-t.strayAt > agreeSpan || r3.Dot(bearing, t.stray) < math.Cos(agreeAngle) {
		t.strays = 0
	}
	t.strays++
	t.stray, t.strayAt = bearing, exposure
	return t.strays >= sightingsToMove || (!t.known && t.strays >= sightingsToPlace)
}

// place puts a beacon where the observation says, free of any earlier place.
func (f *Formation) place(o Measurement, lens r3.Vec) {
	k, state, t := &f.filter, beaconState(o.Beacon), &f.tracks[o.Beacon]
	along := r3.Scale(o.Range, r3.Sub(o.BearingNED, r3.Cross(f.tilt(), o.BearingNED)))
	k.setVec(state, r3.Add(k.vec(position), r3.Add(lens, along)))
	for axis := range 3 {
		k.forget(state+axis, 0)
		k.mix(state+axis, position+axis, 1)
		k.p[state+axis][state+axis] += 0.15 * 0.15 * o.Range * o.Range
	}
	if t.known {
		// What the move put into the tilt error before it was noticed is no evidence about the autopilot.
		f.tiltNoise = minTiltNoise
		t.moving, t.anchor, t.anchorAt = true, k.vec(state), f.at
	}
	t.known = true
	f.correct(o, lens)
	if !t.moving {
		f.correctRange([]Measurement{o}, lens)
	}
}

// settle returns a moving beacon to the shape once it has kept still.
func (f *Formation) settle(o Measurement) {
	t, place := &f.tracks[o.Beacon], f.filter.vec(beaconState(o.Beacon))
	switch {
	case !t.moving:
	case length(r3.Cross(o.BearingNED, r3.Sub(place, t.anchor))) > restAngle*o.Range*(1+f.pixelNoise):
		t.anchor, t.anchorAt = place, f.at
	case f.at-t.anchorAt > restSpan:
		t.moving = false
	}
}
