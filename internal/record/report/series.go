package report

import (
	"math"

	"gonum.org/v1/plot/plotter"
)

const (
	// maxBuckets is about the width of a chart in pixels.
	maxBuckets = 1000
	// firstWidth is a bucket's width in seconds, until a long flight doubles it.
	firstWidth = 0.02
	// longestBridge is the longest silence, in seconds, that a line is drawn across.
	longestBridge = 0.5
	// largestValue keeps absurd numbers from overflowing a chart's arithmetic.
	largestValue = 1e9
)

// series is a value over time. It keeps each bucket's extremes, so that no spike is thinned away.
type series struct {
	width   float64
	buckets []bucket
}

type bucket struct {
	first, last float64 // times
	low, high   plotter.XY
}

func plottable(values ...float64) bool {
	for _, v := range values {
		if !(math.Abs(v) <= largestValue) {
			return false
		}
	}
	return true
}

func (s *series) add(t, v float64) {
	if !plottable(t, v) || (len(s.buckets) > 0 && t < s.buckets[len(s.buckets)-1].last) {
		return
	}
	s.width = max(s.width, firstWidth)
	s.buckets = s.merge(s.buckets, bucket{t, t, plotter.XY{X: t, Y: v}, plotter.XY{X: t, Y: v}})
	for len(s.buckets) > maxBuckets {
		s.width *= 2
		wider := s.buckets[:0]
		for _, b := range s.buckets {
			wider = s.merge(wider, b)
		}
		s.buckets = wider
	}
}

// merge appends b, or joins it to the last bucket if they share a slot.
func (s *series) merge(buckets []bucket, b bucket) []bucket {
	if len(buckets) == 0 || math.Floor(b.first/s.width) != math.Floor(buckets[len(buckets)-1].first/s.width) {
		return append(buckets, b)
	}
	last := &buckets[len(buckets)-1]
	last.last = b.last
	if b.low.Y < last.low.Y {
		last.low = b.low
	}
	if b.high.Y > last.high.Y {
		last.high = b.high
	}
	return buckets
}

// lines gives the unbroken stretches.
func (s *series) lines() []plotter.XYs {
	var lines []plotter.XYs
	for i, b := range s.buckets {
		if i == 0 || b.first-s.buckets[i-1].last > longestBridge {
			lines = append(lines, nil)
		}
		line := &lines[len(lines)-1]
		early, late := b.low, b.high
		if late.X < early.X {
			early, late = late, early
		}
		*line = append(*line, early)
		if late != early {
			*line = append(*line, late)
		}
	}
	return lines
}

// run is a span of time at one level.
type run struct {
	from, to float64
	level    int
}

// runs reads the series as levels, of which the highest in a bucket wins.
func (s *series) runs() []run {
	var runs []run
	for _, b := range s.buckets {
		if n := len(runs); n > 0 && b.first-runs[n-1].to <= longestBridge {
			if runs[n-1].level == int(b.high.Y) {
				runs[n-1].to = b.last
				continue
			}
			runs[n-1].to = b.first
		}
		runs = append(runs, run{b.first, b.last, int(b.high.Y)})
	}
	return runs
}

// path is a track, north against east, thinned evenly as it grows.
type path struct {
	points       plotter.XYs
	last         plotter.XY
	seen, stride int
}

func (p *path) add(north, east float64) {
	if !plottable(north, east) {
		return
	}
	p.stride = max(p.stride, 1)
	p.last = plotter.XY{X: east, Y: north}
	if p.seen%p.stride == 0 {
		p.points = append(p.points, p.last)
	}
	p.seen++
	if len(p.points) == 4*maxBuckets {
		for i := range 2 * maxBuckets {
			p.points[i] = p.points[2*i]
		}
		p.points, p.stride = p.points[:2*maxBuckets], 2*p.stride
	}
}

func (p *path) line() plotter.XYs {
	if p.seen == 0 {
		return nil
	}
	return append(p.points[:len(p.points):len(p.points)], p.last)
}
