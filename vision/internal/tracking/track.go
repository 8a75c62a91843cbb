package tracking

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/vision/internal/fiducial"
)

// track is one printed marker. Two tracks share an id when the id is printed twice.
type track struct {
	// last is the latest sighting; while the marker is unseen, it is carried along with the others.
	last fiducial.Marker
	// velocity is in pixels a frame.
	velocity r2.Vec
	// unseen counts the frames since the latest sighting.
	unseen int
	// missed counts those of them in which it should have been in view.
	missed int
	// seen is true once this frame has shown the marker.
	seen bool

	// hint is where the caller expects the marker in this frame, if hinted.
	hint   quad
	hinted bool
	// hintError leads from the hint to the sighting, in the last frame that had both.
	hintError r2.Vec
	// distrustHint is true when the marker's own motion predicted that frame clearly better.
	distrustHint bool
}

func (t *track) corners() quad { return t.last.Corners }

// coasted is where the marker's own motion puts it in this frame.
func (t *track) coasted() quad { return t.corners().moved(t.velocity) }

// guided is where the hint puts it. A marker just seen knows its shape better than the caller does.
func (t *track) guided() quad {
	hint := t.hint.moved(t.hintError)
	if t.unseen > 0 && hint.area() > 0 {
		return hint
	}
	return t.corners().moved(r2.Sub(hint.centre(), t.corners().centre()))
}

// predictions lists where to look, likeliest first. innovation is how far other markers were from coasting.
func (t *track) predictions(innovation r2.Vec) (places [2]quad, count int) {
	own := t.coasted().moved(innovation)
	if !t.hinted {
		return [2]quad{own}, 1
	}
	guided := t.guided()
	if guided.distance(own) < own.length()/3 && t.unseen == 0 {
		count = 1
	} else {
		count = 2
	}
	if t.distrustHint {
		return [2]quad{own, guided}, count
	}
	return [2]quad{guided, own}, count
}

// see records this frame's sighting.
func (t *track) see(m fiducial.Marker) {
	now := quad(m.Corners)
	if t.hinted {
		t.distrustHint = now.distance(t.guided()) > now.distance(t.coasted())+now.length()/8
		t.hintError = r2.Sub(now.centre(), t.hint.centre())
	}
	if t.unseen == 0 {
		t.velocity = r2.Sub(now.centre(), t.corners().centre())
	}
	t.last, t.unseen, t.missed, t.seen = m, 0, 0, true
}

// miss records that this frame did not show the marker, while those that it did show moved by meanVelocity.
func (t *track) miss(meanVelocity r2.Vec) {
	t.last.Corners = t.corners().moved(meanVelocity)
	t.velocity = meanVelocity
	t.hintError = r2.Scale(0.9, t.hintError)
	t.unseen++
}
