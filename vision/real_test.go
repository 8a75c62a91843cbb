package vision_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"image"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/vision"
)

type listedMarker struct {
	ID      int
	Corners [4][2]float64
}

func (l listedMarker) marker() vision.Marker {
	m := vision.Marker{ID: l.ID}
	for i, c := range l.Corners {
		m.Corners[i] = r2.Vec{X: c[0], Y: c[1]}
	}
	return m
}

// listing is one file's entry in an expected.json.
type listing struct {
	Dictionary, Source string
	Markers            []listedMarker
	OpenCV             []listedMarker   `json:"opencv_4_6_0_subpix"`
	IDsByFrame         map[string][]int `json:"ids_by_frame"`
}

func listings(t testing.TB, folder string) map[string]listing {
	t.Helper()
	data, err := os.ReadFile(testenv.Shared(t, "real", folder, "expected.json"))
	var expected struct{ Files map[string]listing }
	if err := errors.Join(err, json.Unmarshal(data, &expected)); err != nil || len(expected.Files) == 0 {
		t.Fatal("no listings:", err)
	}
	return expected.Files
}

// eachFrame visits a shared image or video.
func eachFrame(t testing.TB, visit func(index int, img *image.Gray), path ...string) {
	t.Helper()
	source, err := vision.Open(testenv.Shared(t, path...), vision.SourceOptions{})
	for err == nil {
		var frame vision.Frame
		if frame, err = source.Next(t.Context()); err == nil {
			visit(frame.Index, frame.Gray)
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	if err := source.Close(); err != nil {
		t.Error(err)
	}
}

func TestPhotosShowEveryListedMarker(t *testing.T) {
	var ours, openCV int
	for file, listed := range listings(t, "markers") {
		if listed.Dictionary == "" {
			continue
		}
		eachFrame(t, func(_ int, img *image.Gray) {
			detector := newDetector(t, listed.Dictionary)
			got, baseline := must(t)(detector.Detect(img)), must(t)(detector.DetectWithOpenCV(img))
			ours, openCV = ours+len(got), openCV+len(baseline)
			for _, want := range slices.Concat(listed.Markers, listed.OpenCV) {
				if !slices.Contains(idsOf(got), want.ID) {
					t.Errorf("%s: marker %d was missed", file, want.ID)
				}
			}
			// OpenCV's corners are no reference: some lie on the paper's edge, and some inside the black border.
			for _, want := range baseline {
				if _, ok := sameMarker(got, want); !ok {
					t.Errorf("%s: we have nothing where OpenCV has %v", file, want)
				}
			}
			for _, want := range listed.Markers {
				m, ok := sameMarker(got, want.marker())
				if listed.Source == "upstream" && (!ok || edgeError(m, want.marker()) > 2) {
					t.Errorf("%s: its authors have %v, and we have %v", file, want, m)
				}
			}
		}, "real", "markers", file)
	}
	t.Logf("%d markers; OpenCV finds %d", ours, openCV)
}

// edgeError is how far b's corners lie from a's edges. Along the tip of a marker seen edge-on, a corner is ill defined.
func edgeError(a, b vision.Marker) (worst float64) {
	for i, from := range a.Corners {
		next := (i + 1) % 4
		edge := r2.Unit(r2.Sub(a.Corners[next], from))
		worst = max(worst, math.Abs(r2.Cross(edge, r2.Sub(b.Corners[i], from))), math.Abs(r2.Cross(edge, r2.Sub(b.Corners[next], from))))
	}
	return worst
}

func TestMarkerFreePhotosShowNone(t *testing.T) {
	for file, listed := range listings(t, "markers") {
		if listed.Dictionary != "" {
			continue
		}
		eachFrame(t, func(_ int, img *image.Gray) {
			for _, info := range dictionary.All() {
				detector, err := vision.NewDetector(info.Name)
				if err != nil {
					continue // newer than this OpenCV
				}
				if got := must(t)(detector.Detect(img)); len(got) > 0 {
					t.Errorf("%s with %s: got %v", file, info.Name, got)
				}
				detector.Close()
			}
		}, "real", "markers", file)
	}
}

func TestHandHeldVideo(t *testing.T) {
	listed, sheet := listings(t, "video")["aruco_single.avi"], []int{101, 601, 701, 801, 901, 1001}
	for name, ids := range map[string][]int{"any id": nil, "the sheet's ids": sheet} {
		tracker, sightings := newTracker(t, listed.Dictionary, ids), 0
		eachFrame(t, func(index int, img *image.Gray) {
			got := idsOf(must(t)(tracker.Track(img, nil)))
			sightings += len(got)
			for i, id := range got {
				if !slices.Contains(sheet, id) || slices.Contains(got[:i], id) {
					t.Errorf("%s, frame %d: got %v", name, index, got)
				}
			}
			for _, id := range listed.IDsByFrame[strconv.Itoa(index)] {
				if ids == nil && !slices.Contains(got, id) {
					t.Errorf("frame %d: OpenCV finds %d, and we find %v", index, id, got)
				}
			}
		}, "real", "video", "aruco_single.avi")
		t.Log(name, sightings)
		if sightings <= 795 {
			t.Errorf("%s: %d sightings are no more than OpenCV's 795", name, sightings)
		}
	}
}

// The hexagon's video comes from another renderer than ours.
func TestHexagonVideo(t *testing.T) {
	lens, _, err := calib.Load(testenv.Shared(t, "flights", "hexagon", "camera.yaml"), calib.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	truth := hexagonTruth(t)
	tracker := newTracker(t, "4x4_50", []int{1, 2, 3, 4, 5, 6})
	var found, squared float64
	eachFrame(t, func(index int, img *image.Gray) {
		for _, m := range must(t)(tracker.Track(img, nil)) {
			if pixel, listed := truth[[2]int{index, m.ID}]; listed {
				want, _ := lens.Unproject(pixel)
				got, _ := lens.Centre(m.Corners)
				found, squared = found+1, squared+r3.Norm2(r3.Sub(got, want))
			} else if clearOfBorder(m, img.Rect.Size(), 40) {
				t.Errorf("frame %d has no marker %d", index, m.ID)
			}
		}
	}, "flights", "hexagon", "video.mp4")
	degrees := math.Sqrt(squared/found) * 180 / math.Pi
	t.Logf("%v of %d sightings, %.4f° RMS", found, len(truth), degrees)
	if found < 0.99*float64(len(truth)) || !(degrees < 0.03) {
		t.Fail()
	}
}

// hexagonTruth maps a frame and an id to the marker's centre.
func hexagonTruth(t *testing.T) map[[2]int]r2.Vec {
	file, err := os.Open(testenv.Shared(t, "flights", "hexagon", "truth.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(file).ReadAll()
	if err := errors.Join(err, file.Close()); err != nil {
		t.Fatal(err)
	}
	truth := map[[2]int]r2.Vec{}
	for _, row := range rows[1:] {
		var v [5]float64
		for i := range v {
			if v[i], err = strconv.ParseFloat(row[i], 64); err != nil {
				t.Fatal(err)
			}
		}
		truth[[2]int{int(v[0]), int(v[2])}] = r2.Vec{X: v[3], Y: v[4]}
	}
	return truth
}
