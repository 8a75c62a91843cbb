package bearings

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

const (
	// gate is the normalised innovation squared past which the model cannot explain a measurement: five standard deviations.
	gate = 25
	// maxCorrections bounds the work in a frame; in a larger group the beacons take turns.
	maxCorrections = 16
	// maxBlind is how long the motion is predicted with no sighting, and unseenAfter is more than a missed frame or two.
	maxBlind    = 2500 * time.Millisecond
	unseenAfter = 250 * time.Millisecond
)

// candidate is a measurement of a known beacon, on its way through the gate.
type candidate struct {
	Measurement
	miss r3.Vec
	// rank is the miss's distance from what most beacons show, in whole micrometres, so that rounding cannot
	// change the order and make a flight replay differently on another processor.
	rank  float64
	twice bool
}

// Correct takes the measurements of one camera's frame, which may show no beacon, and returns how many agreed with the
// formation. The frames of all cameras must come in order of exposure, and no two may share one. Measurements of
// another frame are left out. A beacon may be measured twice; the one that agrees is used, and neither can move it.
func (f *Formation) Correct(camera int, exposure time.Duration, measurements []Measurement) (agreed int) {
	if camera < 0 || camera >= len(f.views) {
		return 0
	}
	v := &f.views[camera]
	if f.started && (exposure < f.at-maxBlind || !(floats.Norm(f.filter.x, 1) < 1e9)) {
		f.started = false
		clear(f.tracks)
	}
	bodyToNED, ok := f.history.At(exposure)
	if !ok || (f.started && exposure <= f.at) {
		return 0
	}
	measurements = slices.DeleteFunc(slices.Clone(measurements), func(m Measurement) bool {
		return m.Camera != camera || m.Exposure != exposure || !m.sound(len(f.tracks))
	})
	f.view, f.bodyToNED = v, bodyToNED
	for i := range f.views {
		if other := &f.views[i]; !other.stabilised {
			other.axis = other.toNED(bodyToNED).Rotate(r3.Vec{Z: 1})
		}
	}
	if v.stabilised {
		f.turnRate = r3.Vec{}
	} else {
		f.measureTurn(exposure)
	}
	if !f.started || exposure-f.seen > maxBlind {
		agreed = f.acquire(exposure, measurements)
	} else {
		agreed = f.follow(exposure, measurements)
	}
	if agreed > 0 {
		f.seen, v.seen = exposure, exposure
		f.shiftClock()
		f.boundConstants()
	}
	return agreed
}

// follow is the filter's cycle: predict, correct, and learn from the corrections.
func (f *Formation) follow(exposure time.Duration, measurements []Measurement) (agreed int) {
	k, dt := &f.filter, (exposure - f.at).Seconds()
	f.predict(exposure)
	f.view.at = exposure
	k.beginFrame()
	f.applyVelocity()
	candidates := f.candidates(measurements)
	for i, c := range candidates {
		if f.tracks[c.Beacon].used == f.at {
			continue
		}
		normalised, own := f.innovation(c.Measurement)
		f.learnPixelNoise(normalised, own)
		if normalised > gate && !f.explain(candidates[i:], agreed == 0) {
			continue
		}
		if slices.Contains(f.tracks[c.Beacon].seenBy, f.view) {
			f.apply(c.Measurement)
		} else {
			f.handOver(c.Measurement)
		}
		agreed++
	}
	k.symmetrise()
	for _, n := range f.noises.all() {
		n.learn(k, dt)
	}
	f.noises.stamps.learn(k, dt*f.mistimed())
	f.noises.vibration.learn(k, dt*(1-f.mistimed()))
	for i := range f.views {
		f.views[i].delay.learn(k, dt)
		f.views[i].optics.learn(k, dt)
	}
	for i := range f.tracks {
		f.review(i, dt)
	}
	f.shareStraying()
	f.reviewAttitude()
	for _, m := range measurements {
		if t := &f.tracks[m.Beacon]; !t.known && m.Range > 0 && !twice(measurements, m) && t.persists(exposure, m.BearingNED) {
			f.place(m)
			agreed++
		}
	}
	f.level.weigh(f, dt)
	return agreed
}

// candidates lists the measurements of known beacons, starting with those nearest to what most
// of them say, so that the group's motion is settled before a doubtful one is judged.
func (f *Formation) candidates(measurements []Measurement) []candidate {
	all := make([]candidate, 0, len(measurements))
	for _, m := range measurements {
		if f.tracks[m.Beacon].known {
			all = append(all, candidate{Measurement: m, miss: f.miss(m), twice: twice(measurements, m)})
		}
	}
	if len(all) == 0 {
		return nil
	}
	if len(all) > maxCorrections {
		slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(f.tracks[a.Beacon].used, f.tracks[b.Beacon].used) })
		all = all[:maxCorrections]
	}
	values := make([]float64, len(all))
	common := perAxis(func(axis int) float64 {
		for i, c := range all {
			values[i] = [3]float64{c.miss.X, c.miss.Y, c.miss.Z}[axis]
		}
		slices.Sort(values)
		// Of the middle two of an even number, the one nearer zero says that less has happened.
		return geom.Clamp(0, values[(len(values)-1)/2], values[len(values)/2])
	})
	for i := range all {
		all[i].rank = math.Round(1e6 * geom.Length(r3.Sub(all[i].miss, common)))
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(a.rank, b.rank) })
	return all
}

func twice(measurements []Measurement, m Measurement) bool {
	return slices.ContainsFunc(measurements, func(other Measurement) bool { return other.Beacon == m.Beacon && other != m })
}

// boundConstants keeps κ and λ to what a calibrated camera can have, and k to a multicopter's. The vehicle tilts in
// answer to the beacons and the gusts, which could otherwise drive them on without end.
func (f *Formation) boundConstants() {
	const most, leastDrag, mostDrag = 0.08, 0.05, 1.5
	f.filter.x[drag] = geom.Clamp(f.filter.x[drag], leastDrag, mostDrag)
	for _, state := range [...]int{f.view.errors + focalError, f.view.errors + twistError} {
		f.filter.x[state] = geom.Clamp(f.filter.x[state], -most, most)
	}
}

// shiftClock moves the delay error from the filter, which is linear in it, to the stamps of later frames.
// It does so gently, so that exposures stay in order.
func (f *Formation) shiftClock() {
	const stride, least, most = 0.004, -150 * time.Millisecond, 300 * time.Millisecond
	v, delay := f.view, &f.filter.x[f.view.errors+delayError]
	shift := time.Duration(geom.Clamp(*delay, -stride, stride) * float64(time.Second))
	*delay -= shift.Seconds()
	v.late = min(max(v.late+shift, least), most)
}
