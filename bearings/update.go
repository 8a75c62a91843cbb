package bearings

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// gate is the squared number of standard deviations past which a bearing is an outlier.
	gate = 25
	// The noise of a marker's centre is learned between these bounds, in pixels.
	minPixelNoise, maxPixelNoise = 0.2, 4
	// rangeNoise, as a share of the range, is far above the scatter of ranges, because their errors do not average out.
	rangeNoise = 0.08
	// maxCorrections bounds the work in a frame; in a larger group the beacons take turns.
	maxCorrections = 16
	// joltFrames is how many frames the jolt is averaged over.
	joltFrames = 60
)

// Correct takes one frame's measurements, in order of exposure, and returns how many agreed with the formation.
// A beacon may be measured twice; the measurement that agrees is used, and neither can move the beacon.
func (f *Formation) Correct(observations []Measurement) (agreed int) {
	if len(observations) == 0 {
		return 0
	}
	exposure := observations[0].Exposure
	if f.started && (exposure < f.at-maxBlind || !(floats.Norm(f.filter.x, 1) < 1e9)) {
		*f = *NewFormation(f.history, FormationOptions{Beacons: len(f.tracks), Camera: f.camera, Ground: f.leveller.ground})
	}
	_, ok := f.history.At(exposure)
	observations = slices.DeleteFunc(slices.Clone(observations), func(o Measurement) bool {
		return o.Beacon < 0 || o.Beacon >= len(f.tracks) || !((o.Range == 0 || o.Range > 0.01) && o.Range < 1e4 && math.Abs(r3.Norm2(o.BearingNED)-1) < 1e-3)
	})
	if !ok || len(observations) == 0 || (f.started && exposure <= f.at) {
		return 0
	}
	lens := observations[0].OriginNED
	f.measureTurn(exposure)
	if f.started && exposure-f.seen <= maxBlind {
		f.predict(exposure)
		agreed = f.correctAll(observations, lens)
	}
	// What is left may be a new beacon, a moved one, or the first sight after a blind spell.
	var believed []Measurement
	for i, o := range observations {
		t := &f.tracks[o.Beacon]
		twice := slices.ContainsFunc(observations, func(other Measurement) bool { return other.Beacon == o.Beacon && other != observations[i] })
		if !twice && o.Range > 0 && (!t.known || max(t.used, t.skipped) != exposure) && t.persists(exposure, o.BearingNED) {
			believed = append(believed, o)
		}
	}
	agreed += f.believe(exposure, believed, lens, agreed)
	if agreed > 0 {
		f.seen = exposure
		f.filter.symmetrise()
		f.shiftClock()
	}
	return agreed
}

// shiftClock moves lateness from the filter, which is linear in it, to the stamps of later frames.
// It does so gently, so that exposures stay in order.
func (f *Formation) shiftClock() {
	const stride, least, most = 0.004, -150 * time.Millisecond, 300 * time.Millisecond
	shift := time.Duration(min(max(f.filter.x[lateness], -stride), stride) * float64(time.Second))
	f.filter.x[lateness] -= shift.Seconds()
	f.late = min(max(f.late+shift, least), most)
}

// believe takes in observations that disagree with the filter but have lasted. Where too few beacons
// vouch for the vehicle's position, it is the vehicle that was misplaced, not the beacons.
func (f *Formation) believe(exposure time.Duration, believed []Measurement, lens r3.Vec, agreed int) int {
	if len(believed) == 0 {
		return 0
	}
	known := slices.DeleteFunc(slices.Clone(believed), func(o Measurement) bool { return !f.tracks[o.Beacon].known })
	vouched := agreed > 0 && 2*agreed >= len(known)
	switch {
	case !f.started:
		f.start(exposure)
	case !vouched && len(known) > 0:
		f.predict(exposure)
		f.forgetMotion(exposure)
		f.relocate(known, lens)
		return f.correctAll(known, lens)
	case exposure-f.seen > maxBlind:
		// Nothing ties these new beacons to the old ones.
		clear(f.tracks)
		f.start(exposure)
	}
	for _, o := range believed {
		f.place(o, lens)
	}
	return len(believed)
}

// relocate moves the vehicle, and turns the shape about the vertical, to fit the observations roughly.
func (f *Formation) relocate(known []Measurement, lens r3.Vec) {
	k, share := &f.filter, 1/float64(len(known))
	var oldMiddle, newMiddle r3.Vec
	for _, o := range known {
		oldMiddle = r3.Add(oldMiddle, r3.Scale(share, k.vec(beaconState(o.Beacon))))
		newMiddle = r3.Add(newMiddle, r3.Scale(share*o.Range, o.BearingNED))
	}
	var sin, cos float64
	for _, o := range known {
		a, b := r3.Sub(k.vec(beaconState(o.Beacon)), oldMiddle), r3.Sub(r3.Scale(o.Range, o.BearingNED), newMiddle)
		sin, cos = sin+a.X*b.Y-a.Y*b.X, cos+a.X*b.X+a.Y*b.Y
	}
	turn := r3.NewRotation(math.Atan2(sin, cos+1e-9), r3.Vec{Z: 1})
	for i := range f.tracks {
		k.setVec(beaconState(i), r3.Add(oldMiddle, turn.Rotate(r3.Sub(k.vec(beaconState(i)), oldMiddle))))
	}
	k.setVec(position, r3.Sub(oldMiddle, r3.Add(newMiddle, lens)))
	for axis := range 3 {
		k.p[position+axis][position+axis] += 0.01 * r3.Norm2(newMiddle)
	}
}

// correctAll applies the observations of known beacons, starting with those nearest to what most of
// them say, so that the pose is settled before a doubtful one is judged.
func (f *Formation) correctAll(observations []Measurement, lens r3.Vec) (agreed int) {
	type candidate struct {
		Measurement
		miss r3.Vec
	}
	var all []candidate
	for _, o := range observations {
		if f.tracks[o.Beacon].known {
			expected := f.expect(o.Beacon, lens)
			all = append(all, candidate{o, r3.Sub(r3.Scale(length(expected), o.BearingNED), expected)})
		}
	}
	if len(all) == 0 {
		return 0
	}
	if len(all) > maxCorrections {
		slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(f.tracks[a.Beacon].used, f.tracks[b.Beacon].used) })
		for _, c := range all[maxCorrections:] {
			f.tracks[c.Beacon].skipped = f.at
		}
		all = all[:maxCorrections]
	}
	values := make([]float64, len(all))
	common := perAxis(func(axis int) float64 {
		for i, c := range all {
			values[i] = [3]float64{c.miss.X, c.miss.Y, c.miss.Z}[axis]
		}
		slices.Sort(values)
		return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
	})
	// The middle two of an even number can lie equally far from their mean. Whole micrometres keep
	// rounding from ordering them, which would make a flight replay differently on another processor.
	micrometres := func(c candidate) float64 { return math.Round(1e6 * length(r3.Sub(c.miss, common))) }
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(micrometres(a), micrometres(b)) })
	if len(all) > 1 && length(r3.Sub(all[1].miss, common)) < length(common)/2 && f.surprise(all[0].Measurement, lens) > gate/2 {
		// They agree that the whole group has jumped: the beacons set off, or a gust struck.
		for axis, jump := range [3]float64{common.X, common.Y, common.Z} {
			f.filter.p[position+axis][position+axis] += jump*jump + r3.Norm2(common)/10
			f.filter.p[velocity+axis][velocity+axis] += min(1, 100*jump*jump)
		}
	}
	f.jolt += (min(f.surprise(all[0].Measurement, lens), gate/2.5) - f.jolt) / joltFrames
	var resting []Measurement
	for _, c := range all {
		t := &f.tracks[c.Beacon]
		if t.used == f.at {
			continue
		}
		surprise := f.surprise(c.Measurement, lens)
		if !t.moving {
			// This settles where two surprises in three are below the median of χ² with two degrees of freedom.
			factor := 0.99
			if surprise > 1.39 {
				factor = 1.02
			}
			f.pixelNoise = min(max(f.pixelNoise*factor, minPixelNoise), maxPixelNoise)
		}
		if surprise < gate {
			f.correct(c.Measurement, lens)
			f.settle(c.Measurement)
			agreed++
			if !t.moving {
				resting = append(resting, c.Measurement)
			}
		}
	}
	f.correctRange(resting, lens)
	f.weighRigidity(resting, lens, (f.at - f.seen).Seconds())
	return agreed
}
