package tracking

import (
	"image"

	"github.com/weber/weber/vision/internal/fiducial"
)

// round is the searches that take turns while markers of any id are being followed. Each has the pass that finds
// nearly every marker in the frame where it first shows whole; the dearer passes come once a round.
var round = []struct {
	passes     fiducial.Passes
	lastOctave int
}{
	{fiducial.Halfway | fiducial.Darker, lastOctave},
	{fiducial.Halfway, 0},
	{fiducial.Halfway | fiducial.Lighter, lastOctave},
	{fiducial.Halfway, 0},
	{fiducial.Halfway | fiducial.Corners | fiducial.Nested, lastOctave},
	{fiducial.Halfway, 0},
}

const (
	// roundFailedFits is the budget of one search of the round.
	roundFailedFits = 16
	// eagerFrames follow a new marker with every threshold, since more are likely to come into view.
	eagerFrames = 4
)

// searchForAny looks for new markers, thoroughly only if the scene is new: if most of the known ones are gone.
func (t *Tracker) searchForAny(img *image.Gray) error {
	var followed, lost int
	for _, tr := range t.tracks {
		if tr.seen {
			followed++
		} else if tr.unseen == 0 {
			lost++
		}
	}
	search := Everywhere(t.size)
	if followed <= lost {
		return t.search(img, search)
	}
	if _, err := t.searchWindows(img); err != nil {
		return err
	}
	turn := round[t.schedule.step%len(round)]
	t.schedule.step++
	search.Passes, search.LastOctave, search.MaxFailedFits = turn.passes, turn.lastOctave, roundFailedFits
	if t.schedule.eager > 0 {
		t.schedule.eager--
		search.Passes, search.LastOctave = search.Passes|fiducial.Darker|fiducial.Lighter, lastOctave
	}
	err := t.search(img, search)
	if len(t.found) > followed {
		t.schedule.eager = eagerFrames
	}
	return err
}
