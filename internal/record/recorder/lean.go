package recorder

import (
	"image"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/mosaic"
	"github.com/weber/weber/internal/flight/control"
)

// leanness says what a lean recording keeps.
var leanness = struct {
	// wholeEvery is the time between whole frames, and wholeSoonest the least when a beacon has just gone unseen.
	wholeEvery, wholeSoonest time.Duration
	// linger is how long the place where a beacon was last seen is still kept, to show what became of it.
	linger time.Duration
	// A window is its marker grown by this factor and these pixels: a cell of the coarsest marker, and its blur.
	growth, pixels float64
	// mostShare of the frame in windows saves too little to be worth it.
	mostShare float64
}{
	wholeEvery: 5 * time.Second, wholeSoonest: time.Second, linger: 500 * time.Millisecond,
	growth: 8.0 / 6, pixels: 1, mostShare: 0.5,
}

// lean chooses between a whole frame and the windows round its beacons. It belongs to the goroutine that shows frames.
type lean struct {
	windows   *video
	started   bool
	lastWhole time.Duration
	last      map[int]lastSighting
}

type lastSighting struct {
	bearings.Sighting
	frame   int
	arrival time.Duration
}

func (l *lean) choose(size image.Point, found control.Frame) (layout mosaic.Layout, whole bool) {
	layout = mosaic.NewLayout(size)
	for _, s := range found.Sightings {
		layout.Keep(window(s))
		l.last[s.ID] = lastSighting{s, found.Index, found.Arrival}
	}
	wait := leanness.wholeEvery
	for id, last := range l.last {
		switch {
		case found.Arrival-last.arrival > leanness.linger:
			delete(l.last, id)
		case last.frame != found.Index:
			layout.Keep(window(last.Sighting))
			wait = leanness.wholeSoonest
		}
	}
	if !l.started || found.Arrival-l.lastWhole >= wait || layout.Share() > leanness.mostShare {
		l.started, l.lastWhole = true, found.Arrival
		return layout, true
	}
	return layout, false
}

func window(s bearings.Sighting) [4]r2.Vec {
	c := s.Corners
	middle := r2.Scale(0.25, r2.Add(r2.Add(c[0], c[1]), r2.Add(c[2], c[3])))
	for i := range c {
		out := r2.Sub(c[i], middle)
		c[i] = r2.Add(middle, r2.Scale(leanness.growth+leanness.pixels/max(r2.Norm(out), 1), out))
	}
	return c
}
