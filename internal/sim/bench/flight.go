package bench

import (
	"context"
	"errors"
	"image"
	"os"
	"slices"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/vision"
)

// flown is a run through the flight loop.
type flown struct {
	run
	mission mission.Mission
	warn    func(string)
	tracker detect.Detector
	hover   *hover
	// recorder is nil unless the mission records, which it then does in dir.
	recorder *recorder.Recorder
	dir      string
	// warmBytes is the recording's size at the first frame.
	warmBytes int64
}

// Run measures a mission's whole path on the source's frames.
func Run(ctx context.Context, m mission.Mission, source vision.Source, options Options) (result Result, err error) {
	f := &flown{mission: m, warn: options.Warn}
	if f.tracker, err = detect.New(m); err != nil {
		return result, err
	}
	defer f.tracker.Close()
	f.marker, f.fly, f.result.FPS = m.Marker, f.step, m.Camera.FPS
	f.wanted = func(id int) bool {
		return slices.ContainsFunc(m.Beacons, func(b mission.Beacon) bool { return b.ID == id })
	}
	result, err = f.measureAll(ctx, source, options)
	if f.recorder != nil {
		err = errors.Join(err, f.recorder.Close())
		result.RecordedBytes = float64(f.recorded()-f.warmBytes) / float64(max(result.Frames, 1)) * m.Camera.FPS * 3600
	}
	return result, errors.Join(err, os.RemoveAll(f.dir))
}

func (f *flown) recorded() (bytes int64) {
	entries, _ := os.ReadDir(f.dir) // without a recording, there is nothing to count
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			bytes += info.Size()
		}
	}
	return bytes
}

// takeOff starts the flight, at the first frame.
func (f *flown) takeOff(size image.Point) (err error) {
	m := &f.mission
	var warning string
	if m.Camera.Lens, warning, err = m.Camera.Lens.ForSize(size.X, size.Y); err != nil {
		return err
	}
	if warning != "" {
		f.warn(warning)
	}
	var observers []flight.Observer
	if m.Recording.Enabled {
		if f.dir, err = os.MkdirTemp("", "weber-bench"); err != nil {
			return err
		}
		m.Recording.ReserveBytes = 0
		f.recorder, err = recorder.New(f.dir, *m, recorder.Options{DryRun: true, Simulated: true, Block: true})
		if err != nil {
			return err
		}
		observers = append(observers, f.recorder)
	}
	f.hover, err = newHover(*m, observers)
	f.warmBytes = f.recorded()
	return err
}

// step lets one frame's time pass, and takes the frame.
func (f *flown) step(img *image.Gray) ([]bearings.Sighting, error) {
	if f.hover == nil {
		began := processTime()
		if err := f.takeOff(img.Rect.Size()); err != nil {
			return nil, err
		}
		f.aside += processTime() - began
	}
	f.hover.simulating = 0
	if err := f.hover.wait(time.Duration(float64(time.Second) / f.mission.Camera.FPS)); err != nil {
		return nil, err
	}
	f.aside += f.hover.simulating

	var (
		expected          []bearings.Sighting
		trackErr, stepErr error
		output            control.Output
	)
	loop, now := f.hover.loop, f.hover.now
	frame := control.Frame{Index: f.result.Frames, Arrival: now, Exposure: now - f.mission.Camera.Delay}
	f.total.Time(func() {
		f.predict.Time(func() { expected = loop.Expect(frame.Exposure) })
		f.track.Time(func() { frame.Sightings, trackErr = f.tracker.Detect(img, expected) })
		loop.Image(img, frame)
		f.guide.Time(func() { output, stepErr = loop.Step(now, &frame) })
	})
	if output.State.InControl() {
		f.result.GuidedFrames++
	}
	return frame.Sightings, errors.Join(trackErr, stepErr)
}
