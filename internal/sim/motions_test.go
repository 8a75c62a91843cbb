package sim_test

import (
	"math"

	"github.com/weber/weber/internal/mission/scenario"
)

// travels are the ways in which a group may get about, of which a flight has one.
var travels = []motion{
	{"rest", func(*scenario.World, dice) {}},
	{"cruise", cruise},
	{"weave", func(w *scenario.World, d dice) {
		cruise(w, d)
		sway, frequency := d.level(0, 0.6), d.between(0.2, 0.7)
		w.BeaconVelocity[0].Amplitude, w.BeaconVelocity[0].Frequency = sway.X, frequency
		w.BeaconVelocity[1].Amplitude, w.BeaconVelocity[1].Frequency = sway.Y, frequency
	}},
	{"corner", func(w *scenario.World, d dice) {
		speed, rate, heading := d.between(0.5, 2.5), oneOf(d, -1.0, 1)*d.between(0.1, 0.35), d.between(0, 2*math.Pi)
		w.BeaconVelocity[0] = scenario.Signal{Amplitude: speed, Frequency: rate, Phase: heading + math.Pi/2}
		w.BeaconVelocity[1] = scenario.Signal{Amplitude: speed, Frequency: rate, Phase: heading}
		w.BeaconRotation.YawRate.Constant = rate
	}},
	{"stop and go", func(w *scenario.World, d dice) {
		mean, frequency := d.level(1, 3.5), d.between(0.2, 0.4)
		for axis, v := range [2]float64{mean.X, mean.Y} {
			w.BeaconVelocity[axis] = scenario.Signal{Constant: v, Amplitude: v, Frequency: frequency, Phase: -math.Pi / 2}
		}
	}},
}

// mixtures come on top of that, each in some of the flights.
var mixtures = []motion{
	{"walk", walk},
	{"roll", roll},
	{"spin", func(w *scenario.World, d dice) { w.BeaconRotation.YawRate.Constant = d.between(-0.5, 0.5) }},
	{"lose one", loseOne},
	{"climb", func(w *scenario.World, d dice) {
		// A slope makes the vertical velocity a multiple of the horizontal one. Only the north's can be so expressed.
		slope, north := d.between(-0.25, 0.25), w.BeaconVelocity[0]
		north.Constant, north.Amplitude = slope*north.Constant, slope*north.Amplitude
		w.BeaconVelocity[2] = north
	}},
	{"brake", func(w *scenario.World, d dice) {
		w.Stops = []scenario.Stop{{At: d.between(4, 16), Over: d.between(0.5, 2), Rest: d.between(0, 5), Restart: d.between(2, 6)}}
	}},
}

type motion struct {
	name string
	add  func(*scenario.World, dice)
}

func addMotions(tr *trial, d dice) (names []string) {
	chosen := []motion{oneOf(d, travels...)}
	for _, m := range mixtures {
		if d.oneIn(4) {
			chosen = append(chosen, m)
		}
	}
	for _, m := range chosen {
		m.add(&tr.World, d)
		names = append(names, m.name)
	}
	return names
}

func cruise(w *scenario.World, d dice) {
	v := d.level(0, 2)
	w.BeaconVelocity[0].Constant, w.BeaconVelocity[1].Constant = v.X, v.Y
}

// walk has each beacon stray by up to half a metre on each axis.
func walk(w *scenario.World, d dice) {
	for i := range w.Beacons {
		for axis := range 2 {
			frequency := d.between(0.4, 1.05)
			w.Beacons[i].Velocity[axis] = scenario.Signal{
				Amplitude: frequency * d.between(0.2, 0.5), Frequency: frequency, Phase: oneOf(d, -1.0, 1) * math.Pi / 2,
			}
		}
	}
}

func roll(w *scenario.World, d dice) {
	w.BeaconRotation.Roll = scenario.Signal{Amplitude: d.between(0.02, 0.1), Frequency: d.between(0.5, 1.5)}
	w.BeaconRotation.Pitch = scenario.Signal{Amplitude: d.between(0, 0.05), Frequency: d.between(0.4, 1)}
	frequency := d.between(0.6, 1.2)
	w.BeaconVelocity[2] = scenario.Signal{Amplitude: frequency * d.between(0, 0.3), Frequency: frequency, Phase: math.Pi / 2}
}

// loseOne has one beacon drift away from the others.
func loseOne(w *scenario.World, d dice) {
	v, beacon := d.level(0.01, 0.06), &w.Beacons[d.IntN(len(w.Beacons))]
	beacon.Velocity[0].Constant, beacon.Velocity[1].Constant = v.X, v.Y
}
