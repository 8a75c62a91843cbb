package vision_test

import (
	"image"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/sim/render"
	"github.com/weber/weber/vision"
)

// narrow has the typical camera's scale in a quarter of its pixels, for tests that need no wide view.
func narrow(f *flight) {
	f.lens.Width, f.lens.Height, f.lens.Cx, f.lens.Cy = 640, 480, 320, 240
	f.rockRad, f.wanderM = 0.03, 0.2
}

func TestHardFlightsGiveTrueBearingsAndSizes(t *testing.T) {
	for _, f := range []flight{typical("typical", nil), fisheye, small, blurred, leaving} {
		t.Run(f.name, func(t *testing.T) {
			s := newScene(t, f)
			hinted, alone, detector := s.tracker(t), s.tracker(t), newDetector(t, f.dictionary)
			scores := map[string]*score{"with hints": {lens: f.lens}, "without": {lens: f.lens}, "cold": {lens: f.lens}}
			for frame := range 60 {
				img, truth := s.next()
				scores["with hints"].add(truth, must(t)(hinted.Track(img, roughly(truth, frame))))
				scores["without"].add(truth, must(t)(alone.Track(img, nil)))
				if frame%5 == 0 {
					scores["cold"].add(truth, must(t)(detector.Detect(img)))
				}
			}
			for name, got := range scores {
				t.Log(name, got)
				if got.recall() < 0.99 || got.invented > 0 || got.rmsDegrees() > 0.03 || math.Abs(got.sizeBias()) > 0.005 {
					t.Errorf("%s: %v", name, got)
				}
			}
		})
	}
}

func TestKnownMarkersOutlastWhatDefeatsOpenCV(t *testing.T) {
	for _, c := range []struct {
		name  string
		flaws render.Options
	}{
		{"defocus", render.Options{Blur: 3.5}},
		{"motion blur", render.Options{Blur: 0.7, Exposure: 90 * time.Millisecond}},
		{"shadow", render.Options{Blur: 0.7, Shadow: 0.7}},
		{"glare", render.Options{Blur: 0.7, Glare: 0.9}},
		{"ripple of 2 px", render.Options{Blur: 1.5, Ripple: 2}},
		{"short ripple of 3 px", render.Options{Blur: 1.2, Ripple: 3, RippleRows: 20}},
		{"short ripple of 5 px", render.Options{Blur: 1.2, Ripple: 5, RippleRows: 30}},
		{"ripple of 5 px", render.Options{Blur: 1.5, Ripple: 5}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newScene(t, typical(c.name, narrow))
			tracker, detector := s.tracker(t), newDetector(t, s.dictionary)
			img, _ := s.next()
			must(t)(tracker.Track(img, nil))
			s.camera.Options = c.flaws
			s.camera.Options.Noise = 2
			ours, openCV := &score{lens: s.lens}, &score{lens: s.lens}
			for frame := range 30 {
				img, truth := s.next()
				ours.add(truth, must(t)(tracker.Track(img, nil)))
				if frame%6 == 0 {
					openCV.add(truth, must(t)(detector.DetectWithOpenCV(img)))
				}
			}
			t.Logf("%v; OpenCV %d of %d", ours, openCV.found, openCV.visible)
			// A ripple truly moves a marker's rows, by this RMS.
			rippleDegrees := c.flaws.Ripple / math.Sqrt2 / s.lens.Fx * 180 / math.Pi
			if ours.recall() < 0.97 || ours.invented > 0 || ours.rmsDegrees() > max(0.03, rippleDegrees) || openCV.recall() > 0.9 {
				t.Errorf("ours %v; OpenCV's %v", ours, openCV)
			}
		})
	}
}

// A hint is the greatest temptation to invent, so these hints go on insisting that beacon 3 is there.
func TestCoveredBeaconVanishesAtOnce(t *testing.T) {
	const blankSheet, stranger = -1, 31
	for _, f := range []flight{typical("typical", narrow), small, blurred} {
		for name, cover := range map[string]func(*render.Marker){
			"ground":         func(m *render.Marker) { m.Size = 0 },
			"blank sheet":    func(m *render.Marker) { m.ID = blankSheet },
			"another marker": func(m *render.Marker) { m.ID = stranger },
		} {
			s := newScene(t, f)
			tracker, beacon := s.tracker(t), s.markers[2]
			for frame := range 12 {
				want := []int{1, 2, 3, 4, 5, 6}
				if frame >= 2 {
					cover(&s.markers[2])
					want = []int{1, 2, 4, 5, 6}
				}
				corners, _ := s.camera.Corners(s.pose(), beacon)
				img, _ := s.next()
				got := idsOf(must(t)(tracker.Track(img, []vision.Marker{{ID: 3, Corners: corners}})))
				if !slices.Equal(got, want) {
					t.Errorf("%s, under %s, frame %d: got %v, want %v", f.name, name, frame, got, want)
				}
			}
		}
	}
}

func TestNoCodePassesForAnother(t *testing.T) {
	for _, dictionary := range []string{"4x4_1000", "aruco_original"} {
		for _, flaws := range []render.Options{
			{Blur: 0.7}, {Blur: 3}, {Blur: 0.7, Exposure: 80 * time.Millisecond},
			{Blur: 0.7, Shadow: 0.7}, {Blur: 0.7, Glare: 1}, {Blur: 1.2, Ripple: 4},
		} {
			s := newScene(t, typical("", func(f *flight) { narrow(f); f.dictionary, f.flaws = dictionary, flaws }))
			img, truth := s.next()
			for _, m := range truth {
				for _, hint := range lookalikes(t, dictionary, m) {
					tracker := newTracker(t, dictionary, []int{hint.ID})
					for _, got := range must(t)(tracker.Track(surroundings(img, m), []vision.Marker{hint})) {
						if _, real := sameMarker(truth, got); !real {
							t.Errorf("%s with %+v: marker %d passed for %d", dictionary, flaws, m.ID, got.ID)
						}
					}
					tracker.Close()
				}
			}
		}
	}
}

func TestReturningBeaconIsFoundWithinThreeFrames(t *testing.T) {
	for _, f := range []flight{typical("typical", narrow), fisheye, small} {
		for hidden := 4; hidden < 7; hidden++ {
			s := newScene(t, f)
			tracker, seen := s.tracker(t), false
			for frame := range hidden + 3 {
				switch frame {
				case 1:
					s.markers[0].Size = 0
				case hidden: // somewhere that nothing predicts
					s.markers[0].Size, s.markers[0].CentreNED = 0.4, r3.Vec{X: 1.2, Y: -2.2}
				}
				img, _ := s.next()
				seen = slices.Contains(idsOf(must(t)(tracker.Track(img, nil))), 1)
			}
			if !seen {
				t.Errorf("%s: the beacon that came back in frame %d was still unseen in its third frame", f.name, hidden)
			}
		}
	}
}

func TestStrangerDuplicateAndGhost(t *testing.T) {
	s := newScene(t, typical("", narrow))
	tracker := s.tracker(t)
	s.markers = append(s.markers, render.Marker{ID: 31, Size: 0.4, CentreNED: r3.Vec{X: 1.4, Y: -2.2}})
	step := func() []int {
		img, truth := s.next()
		return idsOf(must(t)(tracker.Track(img, truth[:6])))
	}
	single, twice := []int{1, 2, 3, 4, 5, 6}, []int{1, 2, 2, 3, 4, 5, 6}
	if got := step(); !slices.Equal(got, single) {
		t.Fatalf("with a marker that is not listed: got %v", got)
	}
	s.markers[6].ID = 2
	for frame := 1; frame <= 20; frame++ {
		if got := step(); frame >= 12 && !slices.Equal(got, twice) {
			t.Fatalf("%d frames after a copy of marker 2 appeared: got %v", frame, got)
		}
	}
	s.markers = s.markers[:6]
	if got := step(); !slices.Equal(got, single) {
		t.Errorf("the copy outlived its last frame: got %v", got)
	}
}

// Tilts of opposite sign look alike, which is what makes a pose flip.
func TestFaceOnMarkerKeepsItsCentre(t *testing.T) {
	s := newScene(t, typical("", func(f *flight) { narrow(f); f.beacons, f.rockRad, f.wanderM = 1, 0, 0 }))
	s.markers[0].CentreNED = r3.Vec{}
	tracker := s.tracker(t)
	for frame := range 20 {
		s.markers[0].MarkerToNED = r3.NewRotation(0.1*float64(1-2*(frame%2)), r3.Vec{X: 1})
		img, _ := s.next()
		got := must(t)(tracker.Track(img, nil))
		if len(got) != 1 {
			t.Fatalf("frame %d: got %v", frame, got)
		}
		if ray, _ := s.lens.Centre(got[0].Corners); math.Hypot(ray.X, ray.Y)*180/math.Pi > 0.01 {
			t.Errorf("frame %d: the bearing is %v, not straight ahead", frame, ray)
		}
	}
}

func TestWrongHintsChangeNothingThatMatters(t *testing.T) {
	s := newScene(t, typical("", narrow))
	tracker, twin := s.tracker(t), s.tracker(t)
	got := &score{lens: s.lens}
	for frame := range 20 {
		img, truth := s.next()
		hints := append(slices.Clone(truth), vision.Marker{ID: 1}, vision.Marker{ID: -5}, vision.Marker{ID: 1 << 40})
		for i := range truth {
			hints[i].ID = truth[(i+3)%len(truth)].ID
		}
		hints[frame%6].Corners[frame%4] = r2.Vec{X: []float64{math.NaN(), math.Inf(1), -9e4, 1e300}[frame%4]}
		markers := must(t)(tracker.Track(img, hints))
		if again := must(t)(twin.Track(img, hints)); !reflect.DeepEqual(markers, again) {
			t.Fatalf("frame %d: the same calls gave %v and %v", frame, markers, again)
		}
		got.add(truth, markers)
	}
	if got.recall() < 1 || got.invented > 0 || got.rmsDegrees() > 0.03 {
		t.Error(got)
	}
}

// surroundings crops the image to a marker and its margin.
func surroundings(img *image.Gray, m vision.Marker) *image.Gray {
	middle := r2.Scale(0.5, r2.Add(m.Corners[0], m.Corners[2]))
	at := image.Pt(int(middle.X), int(middle.Y))
	return img.SubImage(image.Rectangle{Min: at, Max: at}.Inset(-int(1.2 * side(m)))).(*image.Gray)
}
