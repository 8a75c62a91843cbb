package vision_test

import (
	"image"
	"image/draw"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/sim/render"
	"github.com/weber/weber/vision"
)

func TestATrackerOfAnyIDFindsANewMarkerAtOnce(t *testing.T) {
	s := newScene(t, typical("", narrow))
	tracker := newTracker(t, s.dictionary, nil)
	s.markers = append(s.markers, render.Marker{ID: 7, CentreNED: r3.Vec{X: 1.4, Y: -2.2}})
	stranger := &s.markers[6]
	// Seven frames apart, it comes at each turn of the tracker's round, and at sizes down to 15 pixels.
	for frame := range 43 {
		if stranger.Size = 0; frame%7 == 0 {
			stranger.ID, stranger.Size = 7+frame/7, 0.15+0.01*float64(frame)
		}
		img, _ := s.next()
		if got := idsOf(must(t)(tracker.Track(img, nil))); slices.Contains(got, stranger.ID) != (stranger.Size > 0) {
			t.Errorf("frame %d, with a stranger of %.2f m: got %v", frame, stranger.Size, got)
		}
	}
}

// Some of these markers need the passes that a tracker makes only now and then, unless the scene is new.
func TestATrackerOfAnyIDSearchesUnrelatedPicturesThoroughly(t *testing.T) {
	tracker := newTracker(t, "4x4_50", nil)
	shadowed := readPicture(t, "testdata/markers/arm-shadow.png")
	other := image.NewGray(shadowed.Rect)
	p := newPainting(1, 100)
	p.add(t, "4x4_50", vision.MarkerStyle{}, 9, 6, 1)
	draw.Draw(other, other.Rect, p.paint(), image.Point{}, draw.Src)
	for range 6 {
		for img, want := range [][]int{{9}, {1, 2, 3, 4}} {
			got := idsOf(must(t)(tracker.Track([]*image.Gray{other, shadowed}[img], nil)))
			if !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	}
}
