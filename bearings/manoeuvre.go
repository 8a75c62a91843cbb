package bearings

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Real motion has heavier tails than Gaussian noise: a group sets off, a walker turns. So a bearing past the gate
// is either false, or shows a sudden manoeuvre, for which the covariance is then widened.
var sudden = struct {
	// speed, in m/s, is the most by which a beacon's velocity changes between frames, and is believed on one sighting.
	speed float64
	// fastest, in m/s, and hardest, in m/s², bound what is assumed of a manoeuvre.
	fastest, hardest float64
	// farthest is the miss, as a share of the distance, past which the filter's linearisation fails.
	farthest float64
}{speed: 2, fastest: 6, hardest: 1.5, farthest: 0.25}

// explain decides whether the first of the candidates, which is past the gate, is a manoeuvre, and makes room
// for it if so. While no other has agreed in this frame, it is the whole group that is taken to have moved.
func (f *Formation) explain(candidates []candidate, first bool) bool {
	c := candidates[0]
	t, miss := &f.tracks[c.Beacon], f.miss(c.Measurement)
	size, since := geom.Length(miss), (f.at - t.used).Seconds()
	reachable := f.at-t.used <= unseenAfter && size < sudden.speed*since
	seconded := first && slices.ContainsFunc(candidates[1:], func(other candidate) bool {
		return other.Beacon != c.Beacon && geom.Length(r3.Sub(other.miss, miss)) < size/2
	})
	if first && !seconded && !c.twice {
		switch steady, moved, silent := f.witnesses(t); {
		case steady > moved:
			first = false
		case moved > 0:
			seconded = true
		case silent > 0:
			t.persists(f.at, c.BearingNED)
			return false
		}
	}
	if c.twice || (!reachable && !seconded && !t.persists(f.at, c.BearingNED)) {
		return false
	}
	distance := geom.Length(f.expect(c.Measurement))
	switch far := size > sudden.farthest*distance; {
	case first && far:
		f.relocate(candidates)
	case first:
		f.widenGroup(size)
	case far:
		f.place(c.Measurement)
		fallthrough
	default:
		f.widenOwn(c.Beacon, size, since)
	}
	return true
}

// witnesses counts the beacons that other cameras follow, by what they say of one that is past the gate: steady ones
// have agreed since it first missed, moved ones are past the gate too, and silent ones have yet to be seen again.
// A frame may show a single beacon, and that one alone cannot tell its own manoeuvre from the group's.
func (f *Formation) witnesses(of *track) (steady, moved, silent int) {
	for i := range f.tracks {
		switch t := &f.tracks[i]; {
		case t == of || !t.known || t.view == f.view || f.at-t.used > unseenAfter:
		case t.strays > 0:
			moved++
		case of.strays > 0 && t.used > of.strayAt:
			steady++
		default:
			silent++
		}
	}
	return steady, moved, silent
}

// widenGroup allows for the group's having strayed by size metres from its prediction. Once, that may be a step of
// the picture, as when the autopilot corrects its attitude; twice running, or after a gap, it is a change of speed.
func (f *Formation) widenGroup(size float64) {
	k, since := &f.filter, f.at-f.view.seen
	speed := min(size/since.Seconds(), sudden.fastest)
	if f.widened != f.seen && since <= unseenAfter {
		speed = 0
	}
	f.widened = f.at
	for axis, share := range [3]float64{1, 1, 0.1} {
		k.p[origin+axis][origin+axis] += share * square(size)
		k.p[groupSpeed+axis][groupSpeed+axis] += share * square(speed)
		k.p[groupAccel+axis][groupAccel+axis] += share * square(min(speed, sudden.hardest))
	}
	// If this keeps happening, it is no exception, and belongs among the noises.
	mistimed := f.mistimed()
	f.noises.stamps.scale(1 + mistimed)
	f.noises.vibration.scale(1 + (1-mistimed)/2)
}

// widenOwn does the same for one beacon.
func (f *Formation) widenOwn(beacon int, size, seconds float64) {
	k, o, u := &f.filter, offsetState(beacon), ownState(beacon)
	for axis, share := range [3]float64{1, 1, 0.1} {
		k.p[o+axis][o+axis] += share * square(size)
		k.p[u+axis][u+axis] += share * square(min(size/seconds, sudden.speed))
	}
	f.tracks[beacon].stray.scale(4)
}
