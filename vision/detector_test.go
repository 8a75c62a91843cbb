package vision_test

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"pgregory.net/rapid"

	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/vision"
)

// printed enlarges a marker's cells on white paper, and returns where the marker is.
func printed(cells *image.Gray, id, scale, margin int) (*image.Gray, vision.Marker) {
	side := scale * cells.Stride
	img := image.NewGray(image.Rect(0, 0, side+2*margin, side+2*margin))
	for i := range img.Pix {
		img.Pix[i] = 255
		if x, y := i%img.Stride-margin, i/img.Stride-margin; x >= 0 && y >= 0 && x < side && y < side {
			img.Pix[i] = cells.GrayAt(x/scale, y/scale).Y
		}
	}
	low, high := float64(margin)-0.5, float64(margin+side)-0.5
	return img, vision.Marker{ID: id, Corners: [4]r2.Vec{{X: low, Y: low}, {X: high, Y: low}, {X: high, Y: high}, {X: low, Y: high}}}
}

func TestEveryDictionaryAtAnySizeAgreesWithOpenCV(t *testing.T) {
	for _, info := range dictionary.All() {
		if _, err := vision.MarkerCells(info.Name, 0); err != nil && info.Name == "DICT_ARUCO_MIP_36h12" {
			if !strings.Contains(err.Error(), "newer OpenCV") {
				t.Errorf("a dictionary that this OpenCV lacks: %v", err)
			}
			continue
		}
		detector := newDetector(t, info.Name)
		for i, scale := range []int{2, 3, 7, 20, 90} {
			id := (info.Count - 2) * i / 4
			cells, err := vision.MarkerCells(info.Name, id)
			if err != nil {
				t.Fatal(err)
			}
			img, want := printed(cells, id, scale, 2*scale)
			got := must(t)(detector.Detect(img))
			if len(got) != 1 || got[0].ID != id || cornerError(got[0], want) > 0.25+0.01*float64(scale) {
				t.Errorf("%s at %d pixels a cell: got %v, want %v", info.Name, scale, got, want)
			}
			if scale == 7 {
				if _, ok := sameMarker(must(t)(detector.DetectWithOpenCV(img)), want); !ok {
					t.Errorf("%s: OpenCV does not read marker %d as we draw it", info.Name, id)
				}
			}
		}
	}
}

func TestCornersFollowAnyCrop(t *testing.T) {
	s := newScene(t, typical("", narrow))
	img, truth := s.next()
	detector := newDetector(t, s.dictionary)
	rapid.Check(t, func(r *rapid.T) {
		crop := image.Rect(rapid.IntRange(0, 639).Draw(r, "x0"), rapid.IntRange(0, 479).Draw(r, "y0"),
			rapid.IntRange(0, 640).Draw(r, "x1"), rapid.IntRange(0, 480).Draw(r, "y1"))
		if crop.Empty() {
			return
		}
		got := must(t)(detector.Detect(img.SubImage(crop).(*image.Gray)))
		for _, m := range got {
			if want, ok := sameMarker(truth, m); !ok || cornerError(want, m) > 0.5 {
				r.Fatalf("in %v: got %v, want %v", crop, m, want)
			}
		}
		for _, m := range truth {
			if surroundings(img, m).Rect.In(crop) && !slices.Contains(idsOf(got), m.ID) {
				r.Fatalf("in %v: marker %d was missed", crop, m.ID)
			}
		}
	})
}

func TestBadInputIsRefused(t *testing.T) {
	wantError := func(err error, text string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want an error with %q", err, text)
		}
	}
	_, err := vision.NewDetector("4x4_51")
	wantError(err, "did you mean DICT_4X4_50")
	_, err = vision.NewTracker("4x4_50", []int{1, 50})
	wantError(err, "from 0 to 49")
	_, err = vision.MarkerCells("4x4_50", -1)
	wantError(err, "from 0 to 49")

	detector, tracker := newDetector(t, "4x4_50"), newTracker(t, "4x4_50", nil)
	for img, text := range map[*image.Gray]string{
		nil: "empty", {}: "empty",
		{Pix: make([]byte, 99), Stride: 10, Rect: image.Rect(0, 0, 10, 10)}: "do not hold",
		image.NewGray(image.Rect(0, 0, 20000, 1)):                           "at most 16384",
	} {
		_, err = detector.Detect(img)
		wantError(err, text)
		_, err = tracker.Track(img, nil)
		wantError(err, text)
	}
	tracker.Close()
	_, err = tracker.Track(image.NewGray(image.Rect(0, 0, 8, 8)), nil)
	wantError(err, "closed")
}

// FuzzTrack feeds images of any shape, with a hint anywhere.
func FuzzTrack(f *testing.F) {
	cells, err := vision.MarkerCells("4x4_50", 7)
	if err != nil {
		f.Fatal(err)
	}
	img, _ := printed(cells, 7, 4, 6)
	f.Add(img.Pix, uint8(img.Stride), 5.5, 5.5, 24.0, 0.0)
	f.Add(img.Pix, uint8(img.Stride), -20.0, 30.0, 9e4, 3.0)
	f.Add(img.Pix, uint8(1), 0.0, 0.0, 8.0, 8.0)
	f.Add([]byte{0}, uint8(1), math.NaN(), 0.0, 0.0, 0.0)
	tracker := newTracker(f, "4x4_50", []int{7})
	f.Fuzz(func(t *testing.T, pix []byte, width uint8, x, y, dx, dy float64) {
		if width == 0 || len(pix) < int(width) || len(pix) > 16384 {
			return
		}
		img := &image.Gray{Pix: pix, Stride: int(width), Rect: image.Rect(0, 0, int(width), len(pix)/int(width))}
		hint := vision.Marker{ID: 7, Corners: [4]r2.Vec{{X: x, Y: y}, {X: x + dx, Y: y + dy}, {X: x + dx - dy, Y: y + dy + dx}, {X: x - dy, Y: y + dx}}}
		for _, m := range must(t)(tracker.Track(img, []vision.Marker{hint})) {
			if m.ID != 7 || !(side(m) > 4) || !clearOfBorder(m, img.Rect.Size(), -20) {
				t.Errorf("in %v: got %v", img.Rect, m)
			}
		}
	})
}
