package tracking

import (
	"cmp"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/vision/internal/fiducial"
)

const (
	// memoryFrames is how long an unseen marker is still looked for where it should be.
	memoryFrames = 60
	// briefMemoryFrames is how many of those frames may have its place in view, if nobody asked for the marker
	// or its id is seen elsewhere.
	briefMemoryFrames = 3
	// maxCopies bounds the tracks of one wanted id; two are enough to report a duplicate.
	maxCopies = 4
)

// Tracker follows markers from frame to frame.
type Tracker struct {
	engine *fiducial.Engine
	cells  int
	// wanted holds the ids to report; if it is empty, all are.
	wanted map[int]bool
	size   image.Point
	tracks []*track
	// found holds this frame's markers, wanted or not.
	found    []fiducial.Marker
	schedule schedule
}

// New follows the given ids, or all if there are none.
func New(engine *fiducial.Engine, ids []int) *Tracker {
	t := &Tracker{engine: engine, cells: engine.Cells(), wanted: map[int]bool{}}
	for _, id := range ids {
		t.wanted[id] = true
	}
	return t
}

// Track returns the next frame's markers, which are valid until the next call.
func (t *Tracker) Track(img *image.Gray, expected []fiducial.Marker) ([]fiducial.Marker, error) {
	if err := fiducial.CheckImage(img); err != nil {
		return nil, err
	}
	if size := img.Rect.Size(); size != t.size {
		t.size, t.tracks, t.schedule = size, nil, schedule{}
	}
	t.found = t.found[:0]
	t.takeHints(expected)
	if err := t.followAll(img); err != nil {
		return nil, err
	}
	if err := t.searchRest(img); err != nil {
		return nil, err
	}
	t.age()
	t.found = t.found[:0]
	for _, tr := range t.tracks {
		if tr.seen {
			t.found = append(t.found, tr.last)
		}
	}
	return t.found, nil
}

func (t *Tracker) wants(id int) bool { return len(t.wanted) == 0 || t.wanted[id] }

// takeHints gives each hint to the nearest track of its id, or to a new one.
func (t *Tracker) takeHints(expected []fiducial.Marker) {
	for _, tr := range t.tracks {
		tr.seen, tr.hinted = false, false
	}
	for _, m := range expected {
		if !t.wants(m.ID) || !quad(m.Corners).sane() {
			continue
		}
		tr := t.nearestUnseen(m)
		if tr == nil {
			tr = &track{last: m, unseen: 1}
			t.tracks = append(t.tracks, tr)
		}
		tr.hint, tr.hinted = m.Corners, true
	}
}

func (t *Tracker) nearestUnseen(m fiducial.Marker) *track {
	var nearest *track
	least := math.Inf(1)
	for _, tr := range t.tracks {
		if tr.last.ID != m.ID || tr.seen {
			continue
		}
		if d := tr.coasted().distance(m.Corners); d < least {
			nearest, least = tr, d
		}
	}
	return nearest
}

// followAll looks near each prediction, for the freshest tracks first: they show how the camera has moved.
func (t *Tracker) followAll(img *image.Gray) error {
	slices.SortStableFunc(t.tracks, func(a, b *track) int { return cmp.Compare(a.unseen, b.unseen) })
	var innovation r2.Vec
	for _, tr := range t.tracks {
		places, count := tr.predictions(innovation)
		for _, place := range places[:count] {
			if !t.near(place) {
				continue
			}
			predicted := tr.last
			predicted.Corners = place
			m, ok, err := t.engine.Follow(img, predicted, t.reach(place))
			if err != nil {
				return err
			}
			if !ok || t.alreadyFound(m) {
				continue
			}
			if tr.unseen == 0 {
				innovation = r2.Sub(quad(m.Corners).centre(), tr.coasted().centre())
			}
			tr.see(m)
			t.found = append(t.found, m)
			break
		}
	}
	return nil
}

// reach is how far from a prediction the marker is looked for, in pixels.
func (t *Tracker) reach(place quad) float64 { return max(0.6*place.length(), float64(t.size.X)/64) }

// near reports whether a marker predicted at place could be wholly in the frame.
func (t *Tracker) near(place quad) bool {
	slack := t.reach(place)
	if len(t.wanted) == 0 {
		slack = place.length() / 5 // the search of every frame finds it otherwise
	}
	return place.sane() && place.box(0).In(image.Rectangle{Max: t.size}.Inset(-int(slack)))
}

func (t *Tracker) inView(place quad) bool { return place.box(0).In(image.Rectangle{Max: t.size}) }

func (t *Tracker) alreadyFound(m fiducial.Marker) bool {
	q := quad(m.Corners)
	within := q.breadth() * q.breadth() / 4
	return slices.ContainsFunc(t.found, func(other fiducial.Marker) bool {
		o := quad(other.Corners)
		// A much smaller marker at the same place is nested in the larger.
		return r2.Norm2(r2.Sub(q.centre(), o.centre())) < within && q.area() < 4*o.area() && o.area() < 4*q.area()
	})
}

// search runs one search, and gives what it finds to tracks.
func (t *Tracker) search(img *image.Gray, s fiducial.Search) error {
	found, err := t.engine.Search(img, s, t.found)
	if err != nil {
		return err
	}
	for _, m := range found[len(t.found):] {
		if !t.wants(m.ID) {
			continue
		}
		if tr := t.nearestUnseen(m); tr != nil {
			tr.see(m)
		} else if len(t.wanted) == 0 || t.copies(m.ID) < maxCopies {
			t.tracks = append(t.tracks, &track{last: m, seen: true})
		}
	}
	t.found = found
	return nil
}

// copies counts this frame's sightings of an id.
func (t *Tracker) copies(id int) int {
	n := 0
	for _, tr := range t.tracks {
		if tr.seen && tr.last.ID == id {
			n++
		}
	}
	return n
}

// age carries the unseen markers along with the seen ones, and forgets the stale.
func (t *Tracker) age() {
	var meanVelocity r2.Vec
	var seen float64
	for _, tr := range t.tracks {
		if tr.seen {
			seen++
			meanVelocity = r2.Add(meanVelocity, r2.Scale(1/seen, r2.Sub(tr.velocity, meanVelocity)))
		}
	}
	var kept []*track
	for _, tr := range t.tracks {
		brief := false
		if !tr.seen {
			if tr.miss(meanVelocity); t.inView(tr.corners()) {
				tr.missed++
			}
			brief = len(t.wanted) == 0 || t.copies(tr.last.ID) > 0
		}
		if tr.unseen <= memoryFrames && (!brief || tr.missed <= briefMemoryFrames) {
			kept = append(kept, tr)
		}
	}
	t.tracks = kept
}
