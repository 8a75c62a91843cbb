package mountfit

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/setup/bundle"
)

const (
	keyFrames = 48
	// markerUnknowns are a step of its pose, and the logarithm of its size.
	markerUnknowns = 7
	// sizePull is the cost, in pixels, of a marker e times the size of the others: they are probably, not surely, alike.
	sizePull = 10
	// outlierPixels is the error of a marker's corners, taken together, beyond which it counts for less.
	outlierPixels = 2
)

var square = []r2.Vec{{X: -0.5, Y: -0.5}, {X: 0.5, Y: -0.5}, {X: 0.5, Y: 0.5}, {X: -0.5, Y: 0.5}}

// marker is one marker's place in the scene, whose unit of length is a marker's side.
type marker struct {
	pose bundle.Pose
	size float64
}

// scene is the markers and the camera's path among them, from the pictures alone.
type scene struct {
	focal   float64
	markers map[int]marker
	shots   []shot
}

// reconstruct walks both ways from the richest frame, adding markers as they appear, and then adjusts all together.
func reconstruct(shots []shot, focal float64) *scene {
	s := &scene{focal: focal, markers: map[int]marker{}, shots: shots}
	seed := richest(shots)
	shots[seed].pose, shots[seed].posed = bundle.Pose{Rotation: r3.Rotation{Real: 1}}, true
	s.adopt(&shots[seed])
	for _, way := range []int{1, -1} {
		last := shots[seed].pose
		for i := seed + way; i >= 0 && i < len(shots); i += way {
			if s.locate(&shots[i], last, 3); shots[i].posed {
				last = shots[i].pose
				s.adopt(&shots[i])
			}
		}
	}
	for range 2 {
		s.adjust()
		for i := range shots {
			if shots[i].posed {
				s.locate(&shots[i], shots[i].pose, 5)
			}
		}
	}
	return s
}

// adopt adds the markers that are new in a posed shot.
func (s *scene) adopt(at *shot) {
	for _, seen := range at.sightings {
		if _, known := s.markers[seen.id]; known {
			continue
		}
		if pose, ok := bundle.PlanePose(square, seen.rays[:]); ok {
			s.markers[seen.id] = marker{at.pose.Inverse().After(pose), 1}
		}
	}
}

// term is the error, in pixels, of one sighting. With unknowns, the marker moves by them.
func (s *scene) term(seen sighting, first, unknowns int) bundle.Term {
	known := s.markers[seen.id]
	return bundle.Term{First: first, Count: unknowns, Size: 12, Residuals: func(step []float64, camera bundle.Pose, out []float64) bool {
		m := known.moved(step)
		pose := camera.After(m.pose)
		for k, corner := range square {
			point := pose.Apply(r3.Vec{X: m.size * corner.X, Y: m.size * corner.Y})
			miss := r3.Scale(s.focal, r3.Sub(r3.Scale(1/geom.Length(point), point), seen.rays[k]))
			out[3*k], out[3*k+1], out[3*k+2] = miss.X, miss.Y, miss.Z
		}
		return true
	}}
}

func (m marker) moved(step []float64) marker {
	if len(step) == 0 {
		return m
	}
	return marker{m.pose.Moved(step), m.size * math.Exp(step[6])}
}

// locate fits a shot's pose from a guess, and from each marker in turn if the guess leads nowhere.
func (s *scene) locate(at *shot, guess bundle.Pose, rounds int) {
	var terms []bundle.Term
	for _, seen := range at.sightings {
		if _, known := s.markers[seen.id]; known {
			terms = append(terms, s.term(seen, 0, 0))
		}
	}
	if at.posed = terms != nil; !at.posed {
		return
	}
	least := math.Inf(1)
	try := func(pose bundle.Pose, robust ...float64) (good bool) {
		p := bundle.Problem{Views: []bundle.View{{Pose: pose, Terms: terms}}}
		var cost float64
		for _, p.Robust = range robust {
			cost = p.Solve(rounds)
		}
		if cost < least {
			at.pose, least = p.Views[0].Pose, cost
		}
		return least < 3*outlierPixels*outlierPixels*float64(len(terms))
	}
	if try(guess, outlierPixels) || try(guess, 0, 0, outlierPixels) {
		return
	}
	for _, seen := range at.sightings[:min(3, len(at.sightings))] {
		m, known := s.markers[seen.id]
		pose, ok := bundle.PlanePose(square, seen.rays[:])
		if ok && known && try(pose.After(m.pose.Inverse()), 0, 0, outlierPixels) {
			return
		}
	}
	at.posed = !math.IsInf(least, 1)
}

// adjust fits the markers and the poses of some of the shots together.
func (s *scene) adjust() {
	ids := slices.Sorted(maps.Keys(s.markers))
	p := bundle.Problem{Shared: make([]float64, markerUnknowns*len(ids)), Robust: outlierPixels}
	for range ids {
		// The faint pull on each pose fixes the scene's own frame, which the pictures leave free.
		p.Pull = append(p.Pull, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3, sizePull)
	}
	for i := 0; i < len(s.shots); i += 1 + len(s.shots)/keyFrames {
		view := bundle.View{Pose: s.shots[i].pose}
		for _, seen := range s.shots[i].sightings {
			if index := slices.Index(ids, seen.id); index >= 0 && s.shots[i].posed {
				view.Terms = append(view.Terms, s.term(seen, markerUnknowns*index, markerUnknowns))
			}
		}
		if view.Terms != nil {
			p.Views = append(p.Views, view)
		}
	}
	p.Solve(20)
	for index, id := range ids {
		s.markers[id] = s.markers[id].moved(p.Shared[markerUnknowns*index:][:markerUnknowns])
	}
}

// spread is how far a shot's known corners lie from their middle, in radians. The wider, the surer its rotation.
func (s *scene) spread(at shot) float64 {
	var sum r3.Vec
	var count float64
	for _, seen := range at.sightings {
		if _, known := s.markers[seen.id]; known && at.posed {
			for _, ray := range seen.rays {
				sum, count = r3.Add(sum, ray), count+1
			}
		}
	}
	if count == 0 {
		return 0
	}
	return math.Acos(min(1, r3.Norm(sum)/count))
}

// sureShots returns the posed shots whose markers are not much more huddled than is usual.
func (s *scene) sureShots() (sure []shot) {
	spreads := make([]float64, len(s.shots))
	for i, at := range s.shots {
		spreads[i] = s.spread(at)
	}
	least := quantile(spreads, 0.75) / 2
	for i, at := range s.shots {
		if spreads[i] > least {
			sure = append(sure, at)
		}
	}
	return sure
}

func quantile(values []float64, share float64) float64 {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)-1))]
}
