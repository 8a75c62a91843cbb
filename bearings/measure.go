package bearings

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// tilt returns the estimated error of the attitude that a frame was given, as a small rotation.
func (f *Formation) tilt() r3.Vec {
	return r3.Add(r3.Vec{X: f.filter.x[tiltError], Y: f.filter.x[tiltError+1]}, r3.Scale(f.filter.x[lateness], f.turnRate))
}

// toward returns the vector from the lens, at that offset from the vehicle, to a beacon.
func (f *Formation) toward(beacon int, lens r3.Vec) r3.Vec {
	return r3.Sub(f.filter.vec(beaconState(beacon)), r3.Add(f.filter.vec(position), lens))
}

// expect returns the same vector as the autopilot's attitude would show it.
func (f *Formation) expect(beacon int, lens r3.Vec) r3.Vec {
	return turned(f.toward(beacon, lens), f.tilt())
}

// row returns the derivative of along·expect with respect to the states.
func (f *Formation) row(beacon int, along, lens r3.Vec) [9]term {
	b, turn := beaconState(beacon), r3.Cross(f.toward(beacon, lens), along)
	along = r3.Add(along, r3.Cross(along, f.tilt()))
	return [9]term{
		{b, along.X}, {b + 1, along.Y}, {b + 2, along.Z},
		{position, -along.X}, {position + 1, -along.Y}, {position + 2, -along.Z},
		{tiltError, turn.X}, {tiltError + 1, turn.Y}, {lateness, r3.Dot(turn, f.turnRate)},
	}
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
func (f *Formation) sideNoise(o Measurement, distance float64) float64 {
	still, turning := max(o.Sigma, f.pixelNoise/max(f.camera.Lens.Fx, 50)), 0.002*length(f.turnRate)
	return (still*still + turning*turning) * distance * distance
}

// surprise returns the squared number of standard deviations between a bearing and its prediction.
func (f *Formation) surprise(o Measurement, lens r3.Vec) float64 {
	expected := f.expect(o.Beacon, lens)
	distance := length(expected)
	if !(r3.Dot(expected, o.BearingNED) > distance/2) {
		return math.Inf(1)
	}
	var sum float64
	for _, side := range across(expected) {
		h := f.row(o.Beacon, side, lens)
		miss := distance * r3.Dot(side, o.BearingNED)
		sum += miss * miss / (f.filter.variance(h[:]) + f.sideNoise(o, distance))
	}
	return sum
}

// correct applies one observation: its bearing along two sides, and its range if the beacon moves by itself.
func (f *Formation) correct(o Measurement, lens r3.Vec) {
	expected := f.expect(o.Beacon, lens)
	distance := length(expected)
	for _, side := range across(expected) {
		h := f.row(o.Beacon, side, lens)
		miss := r3.Dot(side, r3.Sub(r3.Scale(distance, o.BearingNED), f.expect(o.Beacon, lens)))
		f.filter.correct(h[:], miss, f.sideNoise(o, distance))
	}
	t := &f.tracks[o.Beacon]
	if t.moving {
		f.correctRange([]Measurement{o}, lens)
	}
	t.used, t.strays = f.at, 0
}

// correctRange applies the sum of the ranges as one measurement. A marker's size errs the same way in
// every frame, so ranges taken one by one would make the filter sure of a wrong shape.
func (f *Formation) correctRange(observations []Measurement, lens r3.Vec) {
	var h []term
	var miss, variance float64
	for _, o := range observations {
		if o.Range == 0 {
			continue
		}
		expected := f.expect(o.Beacon, lens)
		distance := length(expected)
		row, own := f.row(o.Beacon, r3.Unit(expected), lens), o.Range-distance
		sigma := rangeNoise*distance + 10*own*own/distance
		h, miss, variance = append(h, row[:]...), miss+own, variance+sigma*sigma
	}
	if len(h) > 0 {
		f.filter.correct(h, miss, variance)
	}
}
