package vision_test

import (
	"fmt"
	"image"
	"runtime"
	"testing"

	"github.com/weber/weber/internal/sim/bench"
	"github.com/weber/weber/vision"
)

// Each benchmark flies once for every iteration, and reports thread time a frame. Run them with -benchtime 1x.

// race holds three detectors that see the same frames.
type race struct {
	tracker                         *vision.Tracker
	detector                        *vision.Detector
	tracking, cold, openCV          bench.Laps
	tracked, coldFound, openCVFound score
}

// run tracks in every frame, and runs the two searches of the whole frame in every fifth.
func (r *race) run(b *testing.B, frame int, img *image.Gray, truth []vision.Marker) {
	var found []vision.Marker
	r.tracking.Time(func() { found = must(b)(r.tracker.Track(img, roughly(truth, frame))) })
	r.tracked.add(truth, found)
	if frame%5 == 0 {
		r.cold.Time(func() { found = must(b)(r.detector.Detect(img)) })
		r.coldFound.add(truth, found)
		r.openCV.Time(func() { found = must(b)(r.detector.DetectWithOpenCV(img)) })
		r.openCVFound.add(truth, found)
	}
}

func benchmarkFlight(b *testing.B, f flight) {
	b.Run(f.name, func(b *testing.B) {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		f.flaws.Detailed = true
		empty := score{lens: f.lens}
		r := race{detector: newDetector(b, f.dictionary), tracked: empty, coldFound: empty, openCVFound: empty}
		for b.Loop() {
			s := newScene(b, f)
			r.tracker = s.tracker(b)
			for frame := range 240 {
				img, truth := s.next()
				r.run(b, frame, img, truth)
			}
		}
		tracking, openCV := r.tracking.Timing(), r.openCV.Timing().Mean
		for unit, value := range map[string]float64{
			"ns/op": 0, "opencv-ms": openCV, "opencv-recall": r.openCVFound.recall(), "opencv-degrees": r.openCVFound.rmsDegrees(),
			"track-ms": tracking.Mean, "track-median-ms": tracking.Median, "track-p99-ms": tracking.P99,
			"track-speedup": openCV / tracking.Mean, "track-recall": r.tracked.recall(), "track-degrees": r.tracked.rmsDegrees(),
			"track-size-%": 100 * r.tracked.sizeBias(), "opencv-size-%": 100 * r.openCVFound.sizeBias(),
			"cold-speedup": openCV / r.cold.Timing().Mean, "cold-recall": r.coldFound.recall(),
		} {
			b.ReportMetric(value, unit)
		}
	})
}

func BenchmarkFlights(b *testing.B) {
	gravel := typical("gravel", func(f *flight) { f.flaws.Gravel = true })
	for _, f := range []flight{typical("typical", nil), fisheye, small, blurred, leaving, gravel} {
		benchmarkFlight(b, f)
	}
}

func BenchmarkFrameSizes(b *testing.B) {
	for _, size := range []image.Point{{854, 480}, {1280, 720}, {1920, 1080}, {3840, 2160}} {
		benchmarkFlight(b, typical(fmt.Sprint(size.Y, "p"), func(f *flight) { f.lens = pinhole(size.X, size.Y) }))
	}
}

func BenchmarkBeaconCounts(b *testing.B) {
	for _, count := range []int{3, 6, 15, 30, 60} {
		benchmarkFlight(b, typical(fmt.Sprint(count), func(f *flight) { f.dictionary, f.beacons, f.heightM = "4x4_100", count, 10 }))
	}
}
