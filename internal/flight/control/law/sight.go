package law

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/flight/control/estimator"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// bridge says what happens while frames lack a beacon. Leaving it out of the sum would move the point.
var bridge = struct {
	// quiet passes over the odd frame that any detector misses.
	quiet time.Duration
	// longest covers a tilt or a passer-by. After it, the sum could no longer be called measured.
	longest time.Duration
}{quiet: 200 * time.Millisecond, longest: 1500 * time.Millisecond}

const (
	// rateLag smooths the velocity from bearing rates, in seconds: about two frames.
	rateLag = 0.06
	// leastDip is the least downward part of a bearing that the height can turn into a distance.
	leastDip = 0.15
	// leastHeight stands in for a height that is unknown or lower, in metres.
	leastHeight = 1.0
)

// Unseen says why a law on measured bearings cannot fly now, or is empty. The reason clears with the beacon's return.
// An optional beacon's bearing is bridged until it has left the sum.
func Unseen(m mission.Mission, est *estimator.Estimate) string {
	if !m.Law.OnBearings || !est.Complete {
		return ""
	}
	for _, marker := range est.Markers {
		if !marker.Optional && est.Exposure-marker.Exposure > bridge.longest {
			return fmt.Sprintf("beacon %d is out of sight, and a law on bearings needs every beacon", marker.ID)
		}
	}
	return ""
}

// sight follows the measured bearings from frame to frame. Of the estimate it reads only them, and the weights.
type sight struct {
	mission mission.Mission
	// bearings are those at exposure: measured if that frame showed them, and else carried along.
	bearings []r3.Vec
	tracks   []track
	exposure time.Duration
	// velocityNED is the vehicle's relative to the beacons, from the bearings' rates.
	velocityNED r3.Vec
}

// track is a beacon's last sighting, which is current if seen says so, and its turn over the span before that, if any.
type track struct {
	last estimator.Marker
	seen bool
	turn turn
	span time.Duration
}

// follow takes the newest frame, and returns a place on each bearing at the distance that the height suggests.
// Those distances serve the design of gains, and the rates; the sum is the same for any.
func (s *sight) follow(in Input, log *stage.Log) ([]guidance.Beacon, error) {
	est := in.Estimate
	if !est.Complete {
		return nil, errors.New("not every beacon has been seen")
	}
	newest := stage.Never
	for _, marker := range est.Markers {
		newest = max(newest, marker.Exposure)
	}
	height := s.height(in)
	if s.bearings == nil || newest-s.exposure > bridge.longest {
		s.start(est.Markers, newest)
	} else if newest > s.exposure {
		s.advance(est.Markers, newest, height)
	}
	relative := make([]guidance.Beacon, len(est.Members))
	for term, i := range est.Members {
		g := s.bearings[i]
		relative[term] = guidance.Beacon{Position: r3.Scale(s.distance(g, height), g), Weight: est.Known[term].Weight}
		if marker := est.Markers[i]; !marker.Optional && newest-marker.Exposure > bridge.quiet {
			log.Warn(fmt.Sprint("bridged", i), "beacon %d is unseen; its bearing is bridged from the others' for up to %v",
				marker.ID, bridge.longest)
		}
	}
	return relative, nil
}

func (s *sight) start(markers []estimator.Marker, exposure time.Duration) {
	*s = sight{mission: s.mission, exposure: exposure}
	for _, marker := range markers {
		s.bearings = append(s.bearings, marker.BearingNED)
		s.tracks = append(s.tracks, track{last: marker, seen: shown(marker, markers, exposure)})
	}
}

// shown reports whether a marker is in the latest frame of its camera that showed any, and that frame is recent.
func shown(marker estimator.Marker, all []estimator.Marker, newest time.Duration) bool {
	passed := func(other estimator.Marker) bool {
		return other.Camera == marker.Camera && other.Exposure > marker.Exposure
	}
	return newest-marker.Exposure <= bridge.quiet && !slices.ContainsFunc(all, passed)
}

// advance moves on to a new frame. A bearing that it lacks turns as the vehicle's motion among the others turns it.
func (s *sight) advance(markers []estimator.Marker, exposure time.Duration, height float64) {
	dt := (exposure - s.exposure).Seconds()
	fresh := make([]bool, len(markers))
	for i, marker := range markers {
		t, seen := &s.tracks[i], shown(marker, markers, exposure)
		if fresh[i] = seen && marker.Exposure > t.last.Exposure; fresh[i] && t.seen && marker.Camera == t.last.Camera {
			t.turn = turn{t.last.BearingNED, marker.BearingNED, s.distance(marker.BearingNED, height)}
			t.span = marker.Exposure - t.last.Exposure
		} else if fresh[i] || !seen {
			t.span = 0
		}
		t.last, t.seen = marker, seen
	}
	moved, ok := s.moved(exposure - s.exposure)
	if !ok {
		moved = r3.Scale(dt, s.velocityNED)
	}
	s.exposure, s.velocityNED = exposure, geom.LowPass(s.velocityNED, r3.Scale(1/dt, moved), dt, rateLag)
	for i, marker := range markers {
		if fresh[i] {
			s.bearings[i] = marker.BearingNED
		} else {
			s.bearings[i] = r3.Unit(geom.AddScaled(s.bearings[i], -1/s.distance(s.bearings[i], height), moved))
		}
	}
}

// moved is the vehicle's way over a time, by each bearing's last turn. Cameras differ in rate, so the turns are
// first stretched to the longest one's span.
func (s *sight) moved(over time.Duration) (r3.Vec, bool) {
	var longest time.Duration
	for _, t := range s.tracks {
		longest = max(longest, t.span)
	}
	var turns []turn
	for _, t := range s.tracks {
		if t.span > 0 {
			more := float64(longest-t.span) / float64(t.span)
			t.turn.from = geom.AddScaled(t.turn.from, more, r3.Sub(t.turn.from, t.turn.to))
			turns = append(turns, t.turn)
		}
	}
	way, ok := displacement(turns)
	return r3.Scale(float64(over)/float64(max(longest, 1)), way), ok
}

// height is the vehicle's above the beacons, as far as the mission and the autopilot tell it.
func (s *sight) height(in Input) float64 {
	height := s.mission.Height
	if motion := in.Vehicle.Motion; motion.HeightValid && !s.mission.AboveBeacons {
		height = motion.Height
	}
	return max(cmp.Or(height, in.Vehicle.Motion.Height), leastHeight)
}

// distance takes a beacon to lie on the ground. In space it may be anywhere, and is taken to be as far as the ground.
func (s *sight) distance(bearing r3.Vec, height float64) float64 {
	if s.mission.Geometry == guidance.Space {
		return height
	}
	return height / max(bearing.Z, leastDip)
}
