package bearings

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// The noise of a marker's centre is learned between these bounds, in pixels.
const minPixelNoise, maxPixelNoise = 0.1, 4

// tilt returns the estimated error of the rotation that a frame was given, as a small rotation.
func (f *Formation) tilt() r3.Vec {
	if f.view.mount == 0 {
		return f.passingTilt()
	}
	return r3.Add(f.passingTilt(), f.carrierToNED().Rotate(f.filter.vec(f.view.mount)))
}

// passingTilt is tilt without μ.
func (f *Formation) passingTilt() r3.Vec {
	x, own := f.filter.x, f.filter.x[f.view.errors:]
	attitude := r3.Vec{X: x[tiltError] + x[jitter], Y: x[tiltError+1] + x[jitter+1]}
	swing := f.swing()
	optics := geom.AddScaled(r3.Scale(own[focalError], r3.Cross(f.view.axis, swing)), own[twistError], swing)
	return r3.Add(geom.AddScaled(attitude, own[delayError], f.turnRate), optics)
}

// toward returns the vector from a lens, at that offset from the vehicle, to a beacon.
func (f *Formation) toward(beacon int, lens r3.Vec) r3.Vec {
	return r3.Sub(r3.Add(f.filter.vec(origin), f.filter.vec(offsetState(beacon))), lens)
}

// swing returns ã.
func (f *Formation) swing() r3.Vec { return r3.Sub(f.view.axis, f.view.meanAxis) }

// expect returns the vector from the lens to a beacon as the camera and the autopilot's attitude would show it.
func (f *Formation) expect(m Measurement) r3.Vec {
	return turned(f.toward(m.Beacon, m.OriginNED), f.tilt())
}

// miss returns the vector, across the line of sight, from where a beacon is expected to where it is seen.
func (f *Formation) miss(m Measurement) r3.Vec {
	expected := f.expect(m)
	return r3.Sub(r3.Scale(geom.Length(expected), m.BearingNED), expected)
}

// row returns the derivative of along·expect with respect to the states. It is valid until the next call.
func (f *Formation) row(m Measurement, along r3.Vec) []term {
	o, to := offsetState(m.Beacon), f.toward(m.Beacon, m.OriginNED)
	turn, swing := r3.Cross(to, along), f.swing()
	along = r3.Add(along, r3.Cross(along, f.tilt()))
	v := f.view
	f.terms = append(f.terms[:0], []term{
		{o, along.X}, {o + 1, along.Y}, {o + 2, along.Z}, {origin, along.X}, {origin + 1, along.Y}, {origin + 2, along.Z},
		{tiltError, turn.X}, {tiltError + 1, turn.Y}, {jitter, turn.X}, {jitter + 1, turn.Y},
		{v.errors + delayError, r3.Dot(turn, f.turnRate)},
		{v.errors + twistError, r3.Dot(turn, swing)}, {v.errors + focalError, r3.Dot(turn, r3.Cross(v.axis, swing))},
	}...)
	if v.mount != 0 {
		inBody := geom.Inverse(f.carrierToNED()).Rotate(turn)
		f.terms = append(f.terms, term{v.mount, inBody.X}, term{v.mount + 1, inBody.Y}, term{v.mount + 2, inBody.Z})
	}
	return f.terms
}

// across returns two unit vectors at right angles to v and to each other.
func across(v r3.Vec) [2]r3.Vec {
	other := r3.Vec{X: 1}
	if math.Abs(v.X) > math.Abs(v.Y) {
		other = r3.Vec{Y: 1}
	}
	first := r3.Unit(r3.Cross(v, other))
	return [2]r3.Vec{first, r3.Unit(r3.Cross(v, first))}
}

// sideNoise is the variance of a bearing, in square metres across the line of sight at the given distance.
// A turning camera blurs, and a rolling shutter shears.
func (f *Formation) sideNoise(m Measurement, distance float64) float64 {
	still := max(m.Sigma, f.view.pixelNoise/max(f.view.Lens.Fx, 50))
	return (square(still) + square(model.stampNoise)*r3.Norm2(f.turnRate)) * square(distance)
}

// innovation returns a bearing's normalised innovation squared, and the share of its variance that is its own noise.
func (f *Formation) innovation(m Measurement) (normalised, own float64) {
	expected := f.expect(m)
	distance := geom.Length(expected)
	if !(r3.Dot(expected, m.BearingNED) > distance/2) {
		return math.Inf(1), 0
	}
	noise := f.sideNoise(m, distance)
	for _, side := range across(expected) {
		h := f.row(m, side)
		variance := f.filter.variance(h) + noise
		normalised += square(distance*r3.Dot(side, m.BearingNED)) / variance
		own += noise / variance / 2
	}
	return normalised, own
}

// learnPixelNoise follows the innovations, as far as they are the bearings' own.
func (f *Formation) learnPixelNoise(normalised, own float64) {
	const gain = 0.005 // for each bearing
	v := f.view
	v.pixelNoise = geom.Clamp(v.pixelNoise*(1+gain*own*(min(normalised, gate)/2-1)), minPixelNoise, maxPixelNoise)
}

// apply corrects the filter by one measurement: its bearing along two sides, and then its range.
func (f *Formation) apply(m Measurement) {
	k, t, expected := &f.filter, &f.tracks[m.Beacon], f.expect(m)
	if compares := t.view != nil && t.view != f.view; f.view.mount != 0 && !compares {
		defer f.holdMounts(f.teachesGimbal(m))()
	}
	distance := geom.Length(expected)
	for _, side := range across(expected) {
		h := f.row(m, side)
		k.correct(h, r3.Dot(side, r3.Sub(r3.Scale(distance, m.BearingNED), f.expect(m))), f.sideNoise(m, distance))
	}
	if m.Range > 0 {
		to := f.toward(m.Beacon, m.OriginNED)
		h, miss := f.row(m, r3.Unit(to)), m.Range-geom.Length(to)
		// A range that is far out pulls no harder than one at two standard deviations, as under Huber's loss.
		sigma := max(m.RangeSigma, model.rangeNoise*distance)
		k.correct(h[:6], miss, sigma*max(sigma, math.Abs(miss)/2))
	}
	t.used, t.view, t.strays = f.at, f.view, 0
	if !slices.Contains(t.seenBy, f.view) {
		t.seenBy = append(t.seenBy, f.view)
	}
}
