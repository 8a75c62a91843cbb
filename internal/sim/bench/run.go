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
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

// usualFPS is the rate of a single picture.
const usualFPS = 30

// Result is what one run measured.
type Result struct {
	Frames int `json:"frames"`
	Width  int `json:"width"`
	Height int `json:"height"`
	// These are the mean times of detection: OpenCV's, the tracker's with its searches, and a cold search's.
	OpenCVMS float64 `json:"opencv_ms"`
	WeberMS  float64 `json:"weber_ms"`
	ColdMS   float64 `json:"cold_ms"`
	// Sightings counts, frame by frame, the ids wanted that any of the three found. Recall is a share of it.
	Sightings    int     `json:"sightings"`
	OpenCVRecall float64 `json:"opencv_recall"`
	WeberRecall  float64 `json:"weber_recall"`
	ColdRecall   float64 `json:"cold_recall"`
	// GuidedFrames counts the frames that ended in a setpoint.
	GuidedFrames int    `json:"guided_frames"`
	Stages       Stages `json:"stages"`
	// ProcessMS is the processor time a frame of all threads, with decoding and any recording, less the yardsticks.
	// CoreShare is that as a share of one core, at FPS.
	ProcessMS float64 `json:"process_ms"`
	FPS       float64 `json:"fps"`
	CoreShare float64 `json:"core_share"`
	// RecordedBytes is what the mission's recording would write in an hour.
	RecordedBytes float64 `json:"recorded_bytes_an_hour,omitempty"`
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
	marker mission.Marker
	wanted func(id int) bool
	// fly takes a frame the way that is measured, and times its stages.
	fly func(*image.Gray) ([]bearings.Sighting, error)
	// These are the yardsticks.
	coldSearch, openCVSearch detect.Detector

	result Result
	// found counts each detector's sightings.
	found struct{ tracked, cold, openCV int }
	// aside is the processor time of the yardsticks and of the simulated vehicle.
	aside time.Duration

	predict, track, guide, total, cold, openCV Laps
}

func (r *run) measureAll(ctx context.Context, source vision.Source, options Options) (result Result, err error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if r.coldSearch, err = detect.NewColdSearch(r.marker); err != nil {
		return result, err
	}
	defer r.coldSearch.Close()
	if r.openCVSearch, err = detect.NewOpenCV(r.marker); err != nil {
		return result, err
	}
	defer r.openCVSearch.Close()

	began := processTime()
	var last time.Duration
	for r.result.Frames < options.MaxFrames {
		frame, err := source.Next(ctx)
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = r.measure(frame.Gray)
		}
		if err != nil {
			return result, err
		}
		frames := options.MaxFrames
		if last = frame.Time; frame.Total > 0 {
			frames = min(frames, frame.Total)
		}
		options.Progress(float64(r.result.Frames) / float64(frames))
	}
	if r.result.Frames == 0 {
		return result, errors.New("it holds no frames; record it again")
	}
	if r.result.FPS == 0 {
		if r.result.FPS = usualFPS; last > 0 {
			r.result.FPS = float64(r.result.Frames-1) / last.Seconds()
		}
	}
	return r.sumUp(processTime() - began), nil
}

func (r *run) measure(img *image.Gray) error {
	if size := img.Rect.Size(); r.result.Frames == 0 {
		r.result.Width, r.result.Height = size.X, size.Y
	} else if size != image.Pt(r.result.Width, r.result.Height) {
		return fmt.Errorf("frame %d is %dx%d, but the first was %dx%d; use frames of one size",
			r.result.Frames, size.X, size.Y, r.result.Width, r.result.Height)
	}
	tracked, err := r.fly(img)
	if err != nil {
		return err
	}
	var cold, openCV []bearings.Sighting
	var coldErr, openCVErr error
	began := ThreadTime()
	r.openCV.Time(func() { openCV, openCVErr = r.openCVSearch.Detect(img, nil) })
	r.cold.Time(func() { cold, coldErr = r.coldSearch.Detect(img, nil) })
	r.result.Frames++
	r.result.Sightings += r.idsIn(slices.Concat(tracked, cold, openCV))
	r.found.tracked += r.idsIn(tracked)
	r.found.cold += r.idsIn(cold)
	r.found.openCV += r.idsIn(openCV)
	r.aside += ThreadTime() - began
	return errors.Join(coldErr, openCVErr)
}

func (r *run) idsIn(markers []bearings.Sighting) int {
	ids := map[int]bool{}
	for _, m := range markers {
		if r.wanted(m.ID) {
			ids[m.ID] = true
		}
	}
	return len(ids)
}

func (r *run) sumUp(process time.Duration) Result {
	result, stages := r.result, Stages{
		Predict: r.predict.Timing(), Track: r.track.Timing(), Guide: r.guide.Timing(), Total: r.total.Timing(),
		Cold: r.cold.Timing(), OpenCV: r.openCV.Timing(),
	}
	result.Stages = stages
	result.OpenCVMS, result.WeberMS, result.ColdMS = stages.OpenCV.Mean, stages.Track.Mean, stages.Cold.Mean
	recall := func(found int) float64 { return float64(found) / float64(max(result.Sightings, 1)) }
	result.OpenCVRecall, result.ColdRecall = recall(r.found.openCV), recall(r.found.cold)
	result.WeberRecall = recall(r.found.tracked)
	result.ProcessMS = 1000 * (process - r.aside).Seconds() / float64(result.Frames)
	result.CoreShare = result.ProcessMS * result.FPS / 1000
	return result
}
