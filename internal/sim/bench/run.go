package bench

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"runtime"
	"slices"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

// Result is what one run measured.
type Result struct {
	Frames int `json:"frames"`
	Width  int `json:"width"`
	Height int `json:"height"`
	// These are the mean times of detection: OpenCV's, the tracker's with its searches, and a cold search's.
	OpenCVMS float64 `json:"opencv_ms"`
	WeberMS  float64 `json:"weber_ms"`
	ColdMS   float64 `json:"cold_ms"`
	// Sightings counts, frame by frame, the mission's beacons that any of the three found. Recall is a share of it.
	Sightings    int     `json:"sightings"`
	OpenCVRecall float64 `json:"opencv_recall"`
	WeberRecall  float64 `json:"weber_recall"`
	ColdRecall   float64 `json:"cold_recall"`
	// GuidedFrames counts the frames that ended in a setpoint.
	GuidedFrames int    `json:"guided_frames"`
	Stages       Stages `json:"stages"`
}

// Stages are the parts of the path from frame to setpoint, and the two yardsticks.
type Stages struct {
	Predict Timing `json:"predict"`
	Track   Timing `json:"track"`
	Guide   Timing `json:"guide"`
	Total   Timing `json:"frame_to_setpoint"`
	Cold    Timing `json:"cold_search"`
	OpenCV  Timing `json:"opencv"`
}

// Options configure Run. The functions must not be nil.
type Options struct {
	// MaxFrames ends the run early.
	MaxFrames int
	// Progress is told the share of the run that is done.
	Progress func(share float64)
	Warn     func(text string)
}

// run is the state between frames.
type run struct {
	mission mission.Mission
	// The first is the one that flies, and the others are yardsticks.
	tracker, coldSearch, openCVSearch detect.Detector

	hover  *hover
	result Result
	// found counts each detector's sightings.
	found struct{ tracked, cold, openCV int }

	predict, track, guide, total, cold, openCV Laps
}

// Run measures on the source's frames.
func Run(ctx context.Context, m mission.Mission, source vision.Source, options Options) (result Result, err error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	r := run{mission: m}
	if r.tracker, err = detect.New(m); err != nil {
		return result, err
	}
	defer r.tracker.Close()
	if r.coldSearch, err = detect.NewColdSearch(m.Marker); err != nil {
		return result, err
	}
	defer r.coldSearch.Close()
	if r.openCVSearch, err = detect.NewOpenCV(m.Marker); err != nil {
		return result, err
	}
	defer r.openCVSearch.Close()

	for r.result.Frames < options.MaxFrames {
		frame, err := source.Next(ctx)
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = r.prepare(frame.Gray.Rect.Size(), options.Warn)
		}
		if err == nil {
			err = r.measure(frame.Gray)
		}
		if err != nil {
			return result, err
		}
		frames := options.MaxFrames
		if frame.Total > 0 {
			frames = min(frames, frame.Total)
		}
		options.Progress(float64(r.result.Frames) / float64(frames))
	}
	if r.result.Frames == 0 {
		return result, errors.New("it holds no frames; record it again")
	}
	return r.sumUp(), nil
}

// prepare starts the flight at the first frame, and lets one frame's time pass.
func (r *run) prepare(size image.Point, warn func(string)) (err error) {
	if r.hover == nil {
		var warning string
		r.mission.Camera.Lens, warning, err = r.mission.Camera.Lens.ForSize(size.X, size.Y)
		if err != nil {
			return err
		}
		if warning != "" {
			warn(warning)
		}
		r.result.Width, r.result.Height = size.X, size.Y
		if r.hover, err = newHover(r.mission); err != nil {
			return err
		}
	}
	if size != image.Pt(r.result.Width, r.result.Height) {
		return fmt.Errorf("frame %d is %dx%d, but the first was %dx%d; use frames of one size",
			r.result.Frames, size.X, size.Y, r.result.Width, r.result.Height)
	}
	return r.hover.wait(time.Duration(float64(time.Second) / r.mission.Camera.FPS))
}

func (r *run) measure(img *image.Gray) error {
	var (
		expected, tracked, cold, openCV       []bearings.Sighting
		trackErr, stepErr, coldErr, openCVErr error
		output                                control.Output
	)
	loop, now := r.hover.loop, r.hover.now
	frame := control.Frame{Index: r.result.Frames, Arrival: now, Exposure: now - r.mission.Camera.Delay}
	r.total.Time(func() {
		r.predict.Time(func() { expected = loop.Expect(frame.Exposure) })
		r.track.Time(func() { tracked, trackErr = r.tracker.Detect(img, expected) })
		frame.Sightings = tracked
		r.guide.Time(func() { output, stepErr = loop.Step(now, &frame) })
	})
	r.openCV.Time(func() { openCV, openCVErr = r.openCVSearch.Detect(img, nil) })
	r.cold.Time(func() { cold, coldErr = r.coldSearch.Detect(img, nil) })

	r.result.Frames++
	if output.State.InControl() {
		r.result.GuidedFrames++
	}
	r.result.Sightings += r.beaconsIn(slices.Concat(tracked, cold, openCV))
	r.found.tracked += r.beaconsIn(tracked)
	r.found.cold += r.beaconsIn(cold)
	r.found.openCV += r.beaconsIn(openCV)
	return errors.Join(trackErr, stepErr, coldErr, openCVErr)
}

func (r *run) beaconsIn(markers []bearings.Sighting) (count int) {
	for _, beacon := range r.mission.Beacons {
		if slices.ContainsFunc(markers, func(m bearings.Sighting) bool { return m.ID == beacon.ID }) {
			count++
		}
	}
	return count
}

func (r *run) sumUp() Result {
	result := r.result
	result.Stages = Stages{
		Predict: r.predict.Timing(), Track: r.track.Timing(), Guide: r.guide.Timing(), Total: r.total.Timing(),
		Cold: r.cold.Timing(), OpenCV: r.openCV.Timing(),
	}
	result.OpenCVMS, result.WeberMS, result.ColdMS = result.Stages.OpenCV.Mean, result.Stages.Track.Mean, result.Stages.Cold.Mean
	recall := func(found int) float64 { return float64(found) / float64(max(result.Sightings, 1)) }
	result.OpenCVRecall, result.WeberRecall, result.ColdRecall = recall(r.found.openCV), recall(r.found.tracked), recall(r.found.cold)
	return result
}
