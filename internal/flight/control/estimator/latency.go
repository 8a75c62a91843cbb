package estimator

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
)

// The candidates for a gimbal's latency lie latencyStep apart, from latencyBelow under the mission's.
const (
	latencySteps = 41
	latencyStep  = 10 * time.Millisecond
	latencyBelow = 150 * time.Millisecond
)

// latencyTest holds how the candidates are weighed.
var latencyTest = struct {
	// prior is the latency's spread about the mission's, and gap the longest between two frames that are compared.
	prior, gap time.Duration
	// A beacon's bearing changes between them by drift, in rad/s, and by share of its way across the picture.
	drift, share float64
	// Two frames tell something if the head turned by leastTurn, in radians, about then. memory such pairs count.
	leastTurn, memory float64
	// The reports are contradicted when the best candidate leaves misfit of the squared turns, which sum to evidence.
	misfit, evidence float64
}{
	prior: 50 * time.Millisecond, gap: 150 * time.Millisecond, drift: 0.1, share: 0.2,
	leastTurn: 0.03, memory: 300, misfit: 0.4, evidence: 0.03,
}

// latency learns how late a gimbal's reports are, against the frames' stamps. With the right one, a beacon keeps
// still in the world as the head starts and stops turning. The error can be longer than either takes, so
// candidates are weighed side by side, where a linear filter would be lost.
type latency struct {
	stated, mean, sigma time.Duration
	// last is the last frame, and waiting has those pairs for which the latest candidate's report has yet to come.
	last    rays
	waiting []pair
	// cost is each candidate's negative log-likelihood, and left the sum of the squared steps that it leaves.
	cost, left [latencySteps]float64
	// turned is the sum of the squared steps that there were to explain, in the picture or in the reports.
	turned float64
}

// rays are the directions of a frame's beacons from the head.
type rays struct {
	boot         time.Duration
	headingToNED r3.Rotation
	each         []ray
}

type ray struct {
	id     int
	inHead r3.Vec
}

// pair is one beacon in two successive frames.
type pair [2]struct {
	boot         time.Duration
	headingToNED r3.Rotation
	inHead       r3.Vec
}

func newLatency(stated time.Duration) latency {
	return latency{stated: stated, mean: stated, sigma: latencyTest.prior}
}

func (l *latency) candidate(i int) time.Duration {
	return l.stated - latencyBelow + time.Duration(i)*latencyStep
}

func (l *latency) see(frame rays) {
	before := l.last
	l.last = frame
	if span := frame.boot - before.boot; span <= 0 || span > latencyTest.gap {
		return
	}
	const most = 256
	for _, now := range frame.each {
		if i := slices.IndexFunc(before.each, func(r ray) bool { return r.id == now.id }); i >= 0 {
			l.waiting = append(l.waiting[max(0, len(l.waiting)-most):], pair{
				{before.boot, before.headingToNED, before.each[i].inHead}, {frame.boot, frame.headingToNED, now.inHead},
			})
			return
		}
	}
}

// weigh takes the pairs whose reports have all come.
func (l *latency) weigh(reports *bearings.History) {
	newest, _ := reports.Newest()
	for ; len(l.waiting) > 0 && l.waiting[0][1].boot+l.candidate(latencySteps-1) <= newest; l.waiting = l.waiting[1:] {
		if l.add(l.waiting[0], reports) {
			l.conclude()
		}
	}
}

func (l *latency) add(p pair, reports *bearings.History) (told bool) {
	first, early := reports.At(p[0].boot + l.candidate(0))
	last, late := reports.At(p[1].boot + l.candidate(latencySteps-1))
	if !early || !late || geom.Between(first, last) < latencyTest.leastTurn {
		return false
	}
	var steps [latencySteps]float64
	var reported float64
	for i := range steps {
		from, okFrom := reports.At(p[0].boot + l.candidate(i))
		to, okTo := reports.At(p[1].boot + l.candidate(i))
		if !okFrom || !okTo {
			return false
		}
		from, to = geom.Compose(p[0].headingToNED, from), geom.Compose(p[1].headingToNED, to)
		steps[i] = r3.Norm2(r3.Sub(to.Rotate(p[1].inHead), from.Rotate(p[0].inHead)))
		if (l.candidate(i) - l.mean).Abs() <= latencyStep/2 {
			reported = r3.Norm2(r3.Sub(to.Rotate(p[0].inHead), from.Rotate(p[0].inHead)))
		}
	}
	crossed, keep := geom.Length(r3.Sub(p[1].inHead, p[0].inHead)), 1-1/latencyTest.memory
	scale := latencyTest.drift*(p[1].boot-p[0].boot).Seconds() + latencyTest.share*crossed
	for i, step := range steps {
		// Cauchy's loss, since a report may be stale, and a beacon may run.
		l.cost[i], l.left[i] = keep*l.cost[i]+math.Log1p(step/(scale*scale)), keep*l.left[i]+step
	}
	l.turned = keep*l.turned + max(crossed*crossed, reported)
	return true
}

// conclude takes the posterior's mean and spread, in whole tenths of a millisecond so that rounding cannot differ.
func (l *latency) conclude() {
	var posterior [latencySteps]float64
	for i, cost := range l.cost {
		off := float64(l.candidate(i)-l.stated) / float64(latencyTest.prior)
		posterior[i] = cost + off*off/2
	}
	var total, mean, square float64
	least := slices.Min(posterior[:])
	for i, cost := range posterior {
		weight, at := math.Exp(least-cost), float64(l.candidate(i))
		total, mean, square = total+weight, mean+weight*at, square+weight*at*at
	}
	const grain = 100 * time.Microsecond
	mean /= total
	l.mean = time.Duration(mean).Round(grain)
	l.sigma = time.Duration(math.Sqrt(max(0, square/total-mean*mean))).Round(grain)
}

func (l *latency) contradicted() bool {
	return l.turned > latencyTest.evidence && slices.Min(l.left[:]) > latencyTest.misfit*l.turned
}
