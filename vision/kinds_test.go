package vision_test

import (
	"errors"
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/vision"
)

func styledDetector(t testing.TB, dictionary string, style vision.MarkerStyle) *vision.Detector {
	t.Helper()
	detector, err := style.NewDetector(dictionary)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(detector.Close)
	return detector
}

func readPicture(t *testing.T, path string) *image.Gray {
	t.Helper()
	source, err := vision.Open(path, vision.SourceOptions{})
	if err != nil {
		t.Fatal(err)
	}
	frame, err := source.Next(t.Context())
	if err := errors.Join(err, source.Close()); err != nil {
		t.Fatal(err)
	}
	return frame.Gray
}

func TestPicturesFromTheField(t *testing.T) {
	four := []int{1, 2, 3, 4}
	for file, c := range map[string]struct {
		dictionary string
		style      vision.MarkerStyle
		want       []int
	}{
		"thin-margin.png":   {"36h11", vision.MarkerStyle{}, four},
		"thermal.png":       {"36h11", vision.MarkerStyle{}, four},
		"inverted.png":      {"36h11", vision.MarkerStyle{Inverted: true}, four},
		"double-border.png": {"36h11", vision.MarkerStyle{Border: 2}, four},
		"nested.png":        {"7x7_50", vision.MarkerStyle{}, []int{1, 30}},
		"arm-shadow.png":    {"4x4_50", vision.MarkerStyle{}, four},
	} {
		img := readPicture(t, filepath.Join("testdata", "markers", file))
		got := must(t)(styledDetector(t, c.dictionary, c.style).Detect(img))
		if !slices.Equal(idsOf(got), c.want) {
			t.Errorf("%s: got %v, want %v", file, idsOf(got), c.want)
		}
		for _, m := range got {
			middle := r2.Scale(0.5, r2.Add(m.Corners[0], m.Corners[2]))
			if file == "nested.png" && r2.Norm(r2.Sub(middle, r2.Vec{X: 399.5, Y: 299.5})) > 0.5 {
				t.Errorf("%s: marker %d is at %v", file, m.ID, middle)
			}
		}
		plain := must(t)(newDetector(t, c.dictionary).Detect(img))
		if c.style != (vision.MarkerStyle{}) && len(plain) > 0 {
			t.Errorf("%s in the usual style: got %v", file, plain)
		}
	}
}

// kind is one way in which markers turn up, and the share of them that a cold search must find.
type kind struct {
	name, dictionary string
	style            vision.MarkerStyle
	recall           float64
	// cornerPixels bounds a corner's error. A shadow's edge that runs along the marker's leaves that side in doubt.
	cornerPixels float64
	// arrange is given add, which lays a marker with a random id.
	arrange func(p *painting, add func(cellPixels, margin float64))
}

func ordinary(p *painting, add func(cellPixels, margin float64)) { add(p.between(2.5, 8), 1) }

func shadowed(offset, widthLow, widthHigh float64) func(*painting, func(float64, float64)) {
	return func(p *painting, add func(cellPixels, margin float64)) {
		cell, share := p.between(7, 10), p.between(0.15, 0.45)
		add(cell, p.between(1, 2))
		p.band(cell*p.between(-offset, offset), cell*p.between(widthLow, widthHigh),
			func(grey float64) float64 { return share * grey })
	}
}

var kinds = []kind{
	{"inverted", "5x5_100", vision.MarkerStyle{Inverted: true}, 1, 1, ordinary},
	{"two-cell border", "7x7_100", vision.MarkerStyle{Border: 2}, 1, 1, ordinary},
	{"both", "4x4_50", vision.MarkerStyle{Border: 2, Inverted: true}, 1, 1, ordinary},
	{"thin margin", "36h11", vision.MarkerStyle{}, 0.95, 1, func(p *painting, add func(float64, float64)) {
		cell := p.between(4, 10)
		add(cell, p.between(1, 2.5)/cell)
		p.ground = p.between(p.black, 90)
	}},
	{"no margin", "4x4_50", vision.MarkerStyle{}, 0.95, 1, func(p *painting, add func(float64, float64)) {
		add(p.between(4, 10), 0)
		p.ground = p.between(100, 160)
	}},
	{"an arm's shadow", "4x4_50", vision.MarkerStyle{}, 0.9, 3.5, shadowed(2, 0.5, 1.5)},
	{"a wall's shadow", "36h11", vision.MarkerStyle{}, 0.8, 1, shadowed(2, 50, 50)},
	{"inverted, in an arm's shadow", "4x4_50", vision.MarkerStyle{Inverted: true}, 0.85, 3.5, shadowed(2, 0.5, 1.5)},
	{"nested", "7x7_50", vision.MarkerStyle{}, 0.95, 1, func(p *painting, add func(float64, float64)) {
		p.size = 320
		cell := p.between(20, 23)
		add(cell, 1)
		add(cell/p.between(8, 10), 1)
	}},
}

// Each picture is searched cold, and then followed by a tracker that is told only where to look.
func TestEachKindOfMarker(t *testing.T) {
	for _, k := range kinds {
		t.Run(k.name, func(t *testing.T) {
			detector := styledDetector(t, k.dictionary, k.style)
			var visible, found, followed, squared float64
			for seed := range paintings(k) {
				p := newPainting(uint64(seed), 140)
				k.arrange(p, func(cell, margin float64) {
					p.add(t, k.dictionary, k.style, 20*len(p.sheets)+p.random.IntN(17), cell, margin)
				})
				img, truth := p.paint(), []vision.Marker{}
				for _, s := range p.sheets {
					truth = append(truth, s.Marker)
				}
				got := must(t)(detector.Detect(img))
				for _, m := range got {
					want, real := sameMarker(truth, m)
					if !real || cornerError(want, m) > k.cornerPixels {
						t.Errorf("picture %d: marker %d is %.2f px off", seed, m.ID, cornerError(want, m))
					}
					twice := r2.Sub(r2.Add(m.Corners[0], m.Corners[2]), r2.Add(want.Corners[0], want.Corners[2]))
					squared += r2.Norm2(twice) / 4
				}
				visible, found = visible+float64(len(truth)), found+float64(len(got))
				followed += float64(followAgain(t, k, img, truth))
			}
			rms := math.Sqrt(squared / found)
			t.Logf("%v found and %v followed of %v; centres within %.3f px RMS", found, followed, visible, rms)
			if found < k.recall*visible || followed < 0.95*visible || rms > max(0.15, k.cornerPixels/10) {
				t.Fail()
			}
		})
	}
}

// followAgain counts the markers in a tracker's second frame, which it does not search.
func followAgain(t *testing.T, k kind, img *image.Gray, truth []vision.Marker) int {
	tracker, err := k.style.NewTracker(k.dictionary, idsOf(truth))
	if err != nil {
		t.Fatal(err)
	}
	defer tracker.Close()
	must(t)(tracker.Track(img, nil))
	return len(must(t)(tracker.Track(img, roughly(truth, 1))))
}

// paintings is how many pictures of a kind to try.
func paintings(k kind) int {
	count := 20
	if k.name == "nested" {
		count = 4
	}
	if os.Getenv("WEBER_LONG") == "1" {
		return 25 * count
	}
	return count
}
