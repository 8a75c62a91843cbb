package tracking

import (
	"image"
	"math"

	"github.com/weber/weber/vision/internal/fiducial"
)

const (
	// missingEvery is the frames between sweeps while a wanted marker is unseen.
	missingEvery = 3
	// duplicateEvery is the frames between sweeps otherwise, which find an id that is printed twice.
	duplicateEvery = 12
	// sweepCellPixels is the least that a sweep leaves of the smallest known marker's cells.
	sweepCellPixels = 2.4
	// lastOctave shrinks the largest image to nothing.
	lastOctave = 11

	// The patrol searches one tile thoroughly, for what sweeps are too coarse or too quick to see.
	patrolEvery, patrolTile, patrolOverlap = 3, 224, 48
)

// Everywhere is the most thorough search of a whole image.
func Everywhere(size image.Point) fiducial.Search {
	return fiducial.Search{
		Region: image.Rectangle{Max: size}, LastOctave: lastOctave, Passes: fiducial.Thorough,
		MaxBlobs: 8000, MaxFailedFits: 100 + size.X*size.Y/10000,
	}
}

// schedule counts frames.
type schedule struct{ frame, sinceSweep, sincePatrol, tile, step, eager int }

// searchRest looks for what following did not find.
func (t *Tracker) searchRest(img *image.Gray) error {
	s := &t.schedule
	s.frame++
	if s.frame == 1 {
		return t.search(img, Everywhere(t.size))
	}
	if len(t.wanted) == 0 {
		return t.searchForAny(img)
	}
	justLost, err := t.searchWindows(img)
	if err != nil {
		return err
	}
	every := duplicateEvery
	if t.missing() {
		every = missingEvery
	}
	s.sinceSweep++
	s.sincePatrol++
	switch {
	case s.sinceSweep >= every || justLost:
		s.sinceSweep = 0
		return t.search(img, fiducial.Search{
			Region: image.Rectangle{Max: t.size}, FirstOctave: t.sweepOctave(), LastOctave: lastOctave,
			Passes: fiducial.Halfway | fiducial.Nested, MaxBlobs: 1000, MaxFailedFits: 8,
		})
	case s.sincePatrol >= patrolEvery:
		s.sincePatrol = 0
		return t.search(img, fiducial.Search{
			Region: t.nextTile(), LastOctave: 1, Passes: fiducial.Thorough, MaxBlobs: 100, MaxFailedFits: 4,
		})
	}
	return nil
}

// searchWindows searches around each unseen marker's place, since its shape may have changed. It reports
// whether one that the last frame showed is still unseen, although it should be in view.
func (t *Tracker) searchWindows(img *image.Gray) (justLost bool, err error) {
	for i, tr := range t.tracks {
		if tr.seen || tr.unseen > 0 && (t.schedule.frame+i)%missingEvery != 0 {
			continue
		}
		place := tr.coasted()
		if tr.hinted && !tr.distrustHint {
			place = tr.guided()
		}
		if !t.near(place) || len(t.wanted) == 0 && !t.inView(place) {
			continue
		}
		octave := max(t.octaveFor(place)-1, 0)
		if err := t.search(img, fiducial.Search{
			Region: place.box(1.5 * t.reach(place)), FirstOctave: octave, LastOctave: octave + 1,
			Passes: fiducial.Thorough, MaxBlobs: 30, MaxFailedFits: 3,
		}); err != nil {
			return false, err
		}
		justLost = justLost || !tr.seen && tr.unseen == 0 && t.inView(place)
	}
	return justLost, nil
}

func (t *Tracker) missing() bool {
	for id := range t.wanted {
		if t.copies(id) == 0 {
			return true
		}
	}
	return false
}

// sweepOctave suits the smallest known marker. With none in view, their size is anyone's guess.
func (t *Tracker) sweepOctave() int {
	octave, anySeen := lastOctave, false
	for _, tr := range t.tracks {
		octave, anySeen = min(octave, t.octaveFor(tr.corners())), anySeen || tr.seen
	}
	if !anySeen {
		return 0
	}
	// However large the known markers, keep enough pixels to see smaller ones.
	for octave > 0 && t.size.X>>octave < 320 {
		octave--
	}
	return octave
}

func (t *Tracker) octaveFor(q quad) int {
	halvings := math.Log2(q.breadth() / float64(t.cells) / sweepCellPixels)
	if !(halvings > 0) {
		return 0
	}
	return int(min(halvings, lastOctave))
}

func (t *Tracker) nextTile() image.Rectangle {
	const step = patrolTile - patrolOverlap
	across, down := max((t.size.X-patrolOverlap+step-1)/step, 1), max((t.size.Y-patrolOverlap+step-1)/step, 1)
	t.schedule.tile = (t.schedule.tile + 1) % (across * down)
	corner := image.Pt(t.schedule.tile%across*step, t.schedule.tile/across*step)
	return image.Rectangle{Min: corner, Max: corner.Add(image.Pt(patrolTile, patrolTile))}
}
