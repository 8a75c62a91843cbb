package gimbal

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/mission"
)

// worth says what is worth looking at.
var worth = struct {
	// creep, in m/s, is how fast any beacon is taken to move the point unseen, so that each has its turn.
	creep float64
	// The estimator forgets a beacon whose place is uncertain by half as much again as risky, a share of its distance.
	// At risky, it counts as moving the point by loss metres.
	risky, loss float64
	// In a search, a picture of new ground is worth as much as this variance of the point, in m².
	ground float64
	// After a view that showed nothing for empty, the next must show a known beacon, or the group would be lost.
	empty time.Duration
	// glance is the time between two looks round for an optional beacon.
	glance time.Duration
	// Over the ground, a search reaches this far from straight down, in radians.
	reach float64
}{
	creep: 0.02, risky: 0.1, loss: 0.3, ground: 0.03,
	empty: 400 * time.Millisecond, glance: 5 * time.Second, reach: 70 * degree,
}

// subjects remembers what has been looked at.
type subjects struct {
	// beacons parallels the mission's.
	beacons []looked
	// probes are directions in the world, spread over all in which a beacon may be. Those of this sweep that have
	// yet to be looked in are in open; sweeps counts those finished since no beacon was missing.
	probes, open []subject
	sweeps       int
	glanced      time.Duration
}

// looked is when a beacon was last seen or looked for, and the variance that it then gave the point.
type looked struct {
	at       time.Duration
	variance float64
	// place is where it was last known to be, until it has been looked for there, or zero.
	place r3.Vec
}

func newSubjects(m mission.Mission) subjects {
	s := subjects{beacons: make([]looked, len(m.Beacons))}
	gimbal, i := m.Gimbal()
	if !gimbal.Point {
		return s
	}
	lowest := math.Cos(worth.reach)
	if m.Geometry == guidance.Space {
		lowest = -1
	}
	// A Fibonacci spiral spreads them evenly, about a dozen to a picture. Those nearer straight down are likelier.
	const perPicture, most, golden = 12, 400, 2.399963229728653
	lens := m.Cameras()[i].Lens
	picture := 4 * math.Atan2(float64(lens.Width)/2, lens.Fx) * math.Sin(math.Atan2(float64(lens.Height)/2, lens.Fy))
	n := math.Ceil(min(perPicture*2*math.Pi*(1-lowest)/picture, most))
	for k := 0.0; k < n; k++ {
		down := 1 - (1-lowest)*(k+0.5)/n
		sin, cos := math.Sincos(golden * k)
		out := math.Sqrt(1 - down*down)
		s.probes = append(s.probes, subject{
			direction: r3.Vec{X: out * cos, Y: out * sin, Z: down}, worth: worth.ground * (2 + down) / 3 / perPicture,
		})
	}
	return s
}

func (s *subjects) start(now time.Duration) {
	s.open, s.sweeps, s.glanced = slices.Clone(s.probes), 0, now
	for i := range s.beacons {
		s.beacons[i].at = now
	}
}

// follow notes the beacons that any camera shows.
func (s *subjects) follow(in Input) {
	est := in.Estimate
	for _, frame := range est.Measured {
		for _, o := range frame.Observations {
			s.beacons[o.Beacon].at, s.beacons[o.Beacon].variance = in.Now, variance(est, o.Beacon)
		}
	}
	for i := 0; i < len(s.beacons) && est.Located; i++ {
		if place := est.Beacons[i]; place.Known {
			s.beacons[i].place = place.ApparentNED
		}
	}
}

// visited notes all that a view should have shown, so that a beacon which is covered cannot hold the gimbal.
func (s *subjects) visited(in Input, vs views, v view) {
	est := in.Estimate
	for i := range s.beacons {
		if place := s.beacons[i].place; vs.offCentre(v, fromHeading(est, subject{direction: place})) < framing.fits {
			s.beacons[i] = looked{at: in.Now, variance: variance(est, i)}
		}
	}
	s.open = slices.DeleteFunc(s.open, func(probe subject) bool {
		return vs.offCentre(v, fromHeading(est, probe)) < framing.edge
	})
}

func (s *subjects) choose(in Input, vs views, from autopilot.GimbalAim) view {
	est := in.Estimate
	var known []subject
	var missing bool
	for i := range s.beacons {
		b, ok := beacon(est, i)
		if missing = missing || !ok; ok {
			b.worth = s.worthOf(in, i)
			known = append(known, b)
		}
	}
	if est.Complete && (!missing || in.Now-s.glanced < worth.glance) {
		if !missing {
			s.open, s.sweeps = append(s.open[:0], s.probes...), 0
		}
		if v, fits := vs.centre(from, known); fits {
			return v
		}
		if v, found := vs.richest(from, known, nil); found {
			return v
		}
	} else if v, found := s.search(in, vs, from, known); found {
		return v
	}
	return vs.nearest(from)
}

// worthOf is what a look at a beacon would take from the point's variance.
func (s *subjects) worthOf(in Input, i int) float64 {
	crept := worth.creep * (in.Now - s.beacons[i].at).Seconds()
	return max(0, variance(in.Estimate, i)-s.beacons[i].variance) + crept*crept
}

// variance is what a beacon gives the point, with the risk of its being forgotten.
func variance(est *estimator.Estimate, i int) float64 {
	if !est.Located || !est.Beacons[i].Known {
		return 0
	}
	risk := est.Beacons[i].Sigma / (worth.risky * geom.Length(est.Beacons[i].RelativeNED))
	return est.Contribution(i) + worth.loss*worth.loss*risk*risk*risk*risk
}

// search returns a view of ground that this sweep has not shown, and begins another sweep once there is none.
func (s *subjects) search(in Input, vs views, from autopilot.GimbalAim, known []subject) (view, bool) {
	s.glanced = in.Now
	open := func() (all []subject) {
		for _, probe := range s.open {
			all = append(all, fromHeading(in.Estimate, probe))
		}
		return all
	}
	if _, found := vs.richest(from, open(), nil); !found {
		s.open, s.sweeps = slices.Clone(s.probes), s.sweeps+1
	}
	all := append(open(), known...)
	for i, b := range s.beacons {
		if _, ok := beacon(in.Estimate, i); !ok && b.place != (r3.Vec{}) {
			all = append(all, fromHeading(in.Estimate, subject{direction: b.place, worth: worth.loss * worth.loss}))
		}
	}
	if in.Now-in.Estimate.SightAt > worth.empty {
		if v, found := vs.richest(from, all, known); found {
			return v, true
		}
	}
	return vs.richest(from, all, nil)
}

func beacon(est *estimator.Estimate, i int) (b subject, known bool) {
	if !est.Located || !est.Beacons[i].Known {
		return b, false
	}
	b = subject{direction: est.Beacons[i].ApparentNED, radius: est.Markers[i].Pixels / math.Sqrt2}
	return fromHeading(est, b), true
}

func known(est *estimator.Estimate) (all []subject) {
	for i := range est.Markers {
		if b, ok := beacon(est, i); ok {
			all = append(all, b)
		}
	}
	return all
}

func fromHeading(est *estimator.Estimate, s subject) subject {
	s.direction = geom.PitchYaw(0, -geom.Heading(est.BodyToNED)).Rotate(s.direction)
	return s
}
