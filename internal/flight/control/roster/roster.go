// Package roster is the stage that says which beacons are in the sum, and gives the estimator their weights.
// An optional beacon joins when it is seen and leaves when it has been gone, and every change of weight fades.
package roster

import (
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

var timing = struct {
	// fade is how long a weight takes to change, in seconds: about what the laws need to cover a metre gently.
	fade float64
	// recent is the age up to which a sighting counts as present. It passes over the odd frame that a detector misses.
	recent time.Duration
}{fade: 3, recent: 200 * time.Millisecond}

// Input is what a step of the roster reads.
type Input struct {
	stage.Tick
	// Estimate is the last step's.
	Estimate *estimator.Estimate
	// Weights parallels the mission's beacons, and holds what each weighs while it is in the sum.
	Weights []float64
	// Landing is true while the autopilot may be coming down on the point, which takes the beacons out of view.
	Landing bool
}

// Roster is the stage's state. Its slices parallel the mission's beacons.
type Roster struct {
	geometry guidance.Geometry
	beacons  []mission.Beacon
	member   []bool
	glides   []stage.Glide
	// weights are this step's, and before the last one's.
	weights, before []float64
	// absence is how long each has been missing from frames that showed others, of which the last was at sight.
	absence []time.Duration
	sight   time.Duration
	// cruised is the last time at which the vehicle was not landing.
	cruised time.Duration
}

// New returns a roster of the required beacons.
func New(m mission.Mission) *Roster {
	r := &Roster{geometry: m.Geometry, beacons: m.Beacons, weights: m.Weights(), cruised: stage.Never}
	r.absence, r.sight = make([]time.Duration, len(m.Beacons)), stage.Never
	for i, b := range m.Beacons {
		if b.Optional {
			r.weights[i] = 0
		}
		r.member, r.glides = append(r.member, !b.Optional), append(r.glides, stage.GlideAt(r.weights[i]))
	}
	return r
}

// Step returns the weights in force, with zero for a beacon outside the sum. They are valid until the next call.
func (r *Roster) Step(in Input, log *stage.Log) []float64 {
	if !in.Landing {
		r.cruised = in.Estimate.Exposure
	}
	for i, place := range in.Estimate.Beacons {
		if r.beacons[i].Optional {
			r.review(i, place.Known, in.Estimate, log)
		}
	}
	r.sight = in.Estimate.SightExposure
	// A fade from or to a group that cannot be flown would lead toward a point that means nothing.
	smooth := in.Estimate.Complete && r.Flyable(in.Weights)
	r.before = append(r.before[:0], r.weights...)
	for i, target := range in.Weights {
		if !r.member[i] {
			target = 0
		}
		if !smooth {
			r.glides[i] = stage.GlideAt(target)
		}
		r.glides[i].Aim(target, timing.fade)
		r.weights[i] = r.glides[i].Step(in.Dt)
	}
	return r.weights
}

// review lets an optional beacon join or leave. Its absence counts only while others are in sight,
// since a dark camera or a covered group says nothing about one beacon.
func (r *Roster) review(i int, known bool, est *estimator.Estimate, log *stage.Log) {
	b, seen := r.beacons[i], est.Markers[i].Exposure
	unseen := est.SightExposure - seen
	r.absence[i] = max(0, min(unseen, r.absence[i]+min(est.SightExposure-r.sight, estimator.FrameTimeout)))
	// The estimator has no place for it after it has started afresh.
	forgotten := !known && !slices.Contains(est.Members, i)
	leftBehindByDescent := r.cruised < est.Exposure && seen > r.cruised-timing.recent
	switch {
	case !r.member[i] && known && unseen < timing.recent:
		r.member[i] = true
		log.Say(false, fmt.Sprintf("beacon %d joins: %d in the sum", b.ID, r.count()))
	case r.member[i] && (forgotten || r.absence[i] > b.LostAfter && !leftBehindByDescent):
		r.member[i] = false
		log.Say(true, fmt.Sprintf("beacon %d has left: %d in the sum", b.ID, r.count()))
	}
}

func (r *Roster) count() (members int) {
	for _, member := range r.member {
		if member {
			members++
		}
	}
	return members
}

// Flyable reports whether the present members would have a point to hold with these weights.
func (r *Roster) Flyable(weights []float64) bool {
	var total float64
	for i, weight := range weights {
		if r.member[i] {
			total += weight
		}
	}
	return total > 0 && r.count() >= min(mission.LeastBeacons, len(weights))
}

// Shift is how far this step's change of weights has moved the point of this step's estimate, in metres.
func (r *Roster) Shift(est *estimator.Estimate) float64 {
	if !est.Complete || slices.Equal(r.before, r.weights) {
		return 0
	}
	var terms []guidance.Beacon
	for term, i := range est.Members {
		if r.before[i] != 0 {
			terms = append(terms, guidance.Beacon{Position: est.Known[term].Position, Weight: r.before[i]})
		}
	}
	_, was := r.geometry.Steer(terms, est.OffsetNED)
	return geom.Length(r3.Sub(est.OffsetNED, was))
}
