package mountfit

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/setup/bundle"
)

const (
	// maxAttitudeGap is the longest time over which attitude is interpolated.
	maxAttitudeGap = 300 * time.Millisecond
	maxTurns       = 6000
	scanTurns      = 200
	scanStep       = 20 * time.Millisecond
	// usualLag is the most by which a live camera is ordinarily late.
	usualLag = 300 * time.Millisecond
)

// turnSpans are long enough to stand above the noise, and too short for the autopilot's estimate to drift.
var turnSpans = []time.Duration{250 * time.Millisecond, 500 * time.Millisecond, time.Second}

// attitudes are in order of time.
type attitudes []autopilot.Attitude

func (a attitudes) at(boot time.Duration) (r3.Rotation, bool) {
	i, _ := slices.BinarySearchFunc(a, boot, func(s autopilot.Attitude, t time.Duration) int { return cmp.Compare(s.Boot, t) })
	if i == 0 || i == len(a) || a[i].Boot-a[i-1].Boot > maxAttitudeGap {
		return r3.Rotation{}, false
	}
	share := float64(boot-a[i-1].Boot) / float64(a[i].Boot-a[i-1].Boot)
	return geom.Compose(a[i-1].BodyToNED, bundle.Exp(r3.Scale(share, between(a[i-1].BodyToNED, a[i].BodyToNED)))), true
}

// between is the turn from one orientation to the next, about the turning thing's own axes.
func between(from, to r3.Rotation) r3.Vec {
	return bundle.Log(geom.Compose(geom.Inverse(from), to))
}

// turn is how the camera turned between two frames.
type turn struct {
	from, to time.Duration
	camera   r3.Vec
}

// body is how the body turned meanwhile, if the frames were exposed lag before their stamps.
func (a attitudes) body(t turn, lag time.Duration) (r3.Vec, bool) {
	from, ok := a.at(t.from - lag)
	if !ok {
		return r3.Vec{}, false
	}
	to, ok := a.at(t.to - lag)
	return between(from, to), ok
}

func newTurns(shots []shot) (turns []turn) {
	for i, from := range shots {
		for _, span := range turnSpans {
			ahead, _ := slices.BinarySearchFunc(shots[i:], from.boot+span, func(s shot, t time.Duration) int { return cmp.Compare(s.boot, t) })
			if j := i + ahead; j < len(shots) && shots[j].boot < from.boot+2*span {
				seen := between(geom.Inverse(from.pose.Rotation), geom.Inverse(shots[j].pose.Rotation))
				turns = append(turns, turn{from.boot, shots[j].boot, seen})
			}
		}
	}
	return thin(turns, maxTurns)
}

// thin returns at most count turns, evenly spaced.
func thin(turns []turn, count int) []turn {
	kept := make([]turn, min(count, len(turns)))
	for i := range kept {
		kept[i] = turns[i*len(turns)/len(kept)]
	}
	return kept
}

// match is the best mount at one lag, and the mean square of what it leaves unexplained.
type match struct {
	lag   time.Duration
	mount r3.Rotation
	cost  float64
}

// match counts a turn that has no attitude, or that misses by more than limit, as missing by limit.
func (a attitudes) match(turns []turn, lag time.Duration, limit float64) match {
	var camera, body []r3.Vec
	for _, t := range turns {
		if b, ok := a.body(t, lag); ok && math.Abs(r3.Norm(b)-r3.Norm(t.camera)) < limit {
			camera, body = append(camera, t.camera), append(body, b)
		}
	}
	m := match{lag, bundle.Align(camera, body), float64(len(turns)-len(camera)) * limit * limit}
	for i, c := range camera {
		m.cost += min(r3.Norm2(r3.Sub(body[i], m.mount.Rotate(c))), limit*limit)
	}
	m.cost /= float64(len(turns))
	return m
}

// scan returns the lags between least and most that match about as well as the best one, the best first.
func (a attitudes) scan(turns []turn, least, most time.Duration) []match {
	turns = thin(turns, scanTurns)
	sizes := make([]float64, len(turns))
	for i, t := range turns {
		sizes[i] = r3.Norm(t.camera)
	}
	limit := quantile(sizes, 0.9)
	var dips []match
	before, here := a.match(turns, least-scanStep, limit), a.match(turns, least, limit)
	for here.lag <= most {
		after := a.match(turns, here.lag+scanStep, limit)
		if here.cost < before.cost && here.cost <= after.cost {
			shift := (before.cost - after.cost) / (2 * (before.cost - 2*here.cost + after.cost))
			dips = append(dips, a.match(turns, here.lag+time.Duration(shift*float64(scanStep)), limit))
		}
		before, here = here, after
	}
	slices.SortFunc(dips, func(p, q match) int { return cmp.Compare(p.cost, q.cost) })
	var rivals []match
	for _, dip := range dips {
		near := func(r match) bool { return (r.lag - dip.lag).Abs() < 5*scanStep }
		if dip.cost <= 1.5*dips[0].cost && !slices.ContainsFunc(rivals, near) {
			rivals = append(rivals, dip)
		}
	}
	return rivals
}
