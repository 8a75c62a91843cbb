package mountdata

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/setup/mountfit"
	"github.com/weber/weber/recordings"
	"github.com/weber/weber/vision"
)

const (
	// maxFrames with markers are kept: ten minutes at 30 a second.
	maxFrames = 18000
	// attitudePeriod thins an onboard log, which may hold hundreds of samples a second.
	attitudePeriod = 4 * time.Millisecond
	maxAttitudes   = 4 << 20
)

// FromVideo reads a video, or a folder of images, and the autopilot's log of the same time.
// Run chooses, counting from 1, among the runs of a log whose clock restarts; zero is the longest.
// Start is the autopilot's clock at frame 0, or nil if that is to be found.
func FromVideo(ctx context.Context, m mission.Mission, video, log string, run int, start *time.Duration, progress func(vision.Frame)) (rec mountfit.Recording, err error) {
	if err := m.NeedFixedCamera("a video with a log", "measure it live, or on a flight folder"); err != nil {
		return rec, err
	}
	runs, err := readAttitudes(log, m.Link.System)
	if err != nil {
		return rec, err
	}
	if run == 0 {
		if run = longest(runs) + 1; len(runs) > 1 {
			rec.Warnings = append(rec.Warnings, fmt.Sprintf("%s spans a reboot of the autopilot; run %d, the longest, is used unless --run names another", log, run))
		}
	}
	if rec.Attitudes = runs[run-1]; rec.Attitudes == nil {
		return rec, fmt.Errorf(`%s has no run %d; "weber log" lists its %d`, log, run, len(runs))
	}
	var origin time.Duration
	if rec.Unaligned = start == nil; !rec.Unaligned {
		origin = *start
	}
	source, err := vision.Open(video, vision.SourceOptions{FPS: m.Camera.FPS})
	if err != nil {
		return rec, err
	}
	defer func() { _ = source.Close() }()
	detector, err := detect.NewForAnyID(m.Marker)
	if err != nil {
		return rec, err
	}
	defer detector.Close()
	for kept := 0; kept < maxFrames; {
		frame, err := source.Next(ctx)
		rec.Warnings = append(rec.Warnings, vision.Warnings(source)...)
		if errors.Is(err, io.EOF) {
			return rec, nil
		} else if err != nil {
			return rec, err
		}
		if err := size(&rec, m.Camera, video, frame); err != nil {
			return rec, err
		}
		sightings, err := detector.Detect(frame.Gray, nil)
		if err != nil {
			return rec, err
		}
		found := mountfit.Frame{Boot: origin + frame.Time, Sightings: sightings}
		rec.Frames, kept = append(rec.Frames, found), kept+min(1, len(sightings))
		progress(frame)
	}
	rec.Warnings = append(rec.Warnings, fmt.Sprintf("only the first %d frames with markers are used", maxFrames))
	return rec, nil
}

// longest returns the run with the most attitudes, and the first of equals.
func longest(runs map[int][]autopilot.Attitude) int {
	return slices.MaxFunc(slices.Sorted(maps.Keys(runs)), func(a, b int) int { return len(runs[a]) - len(runs[b]) })
}

// size fits the lens to the first frame, and holds the others to that size.
func size(rec *mountfit.Recording, camera mission.Camera, video string, frame vision.Frame) error {
	width, height := frame.Gray.Rect.Dx(), frame.Gray.Rect.Dy()
	if rec.Frames != nil {
		if width != rec.Lens.Width || height != rec.Lens.Height {
			return fmt.Errorf("%s: frame %d is %dx%d, but the first is %dx%d; keep frames of one size", video, frame.Index, width, height, rec.Lens.Width, rec.Lens.Height)
		}
		return nil
	}
	lens, warning, err := camera.Lens.ForSize(width, height)
	if err != nil {
		return fmt.Errorf("%s does not suit %s: %w", camera.Calibration, video, err)
	}
	if rec.Lens = lens; warning != "" {
		rec.Warnings = append(rec.Warnings, camera.Calibration+": "+warning)
	}
	return nil
}

// readAttitudes returns a log's attitudes, for each run of the autopilot's clock.
func readAttitudes(path string, system int) (map[int][]autopilot.Attitude, error) {
	log, err := recordings.OpenLogOf(path, system)
	if err != nil {
		return nil, err
	}
	defer func() { _ = log.Close() }()
	runs := map[int][]autopilot.Attitude{}
	for count := 0; count < maxAttitudes; {
		sample, err := log.Next()
		if errors.Is(err, io.EOF) {
			if count == 0 {
				return nil, fmt.Errorf("%s holds no attitude; see what it has with \"weber log\"", path)
			}
			return runs, nil
		} else if err != nil {
			return nil, err
		}
		run := runs[sample.Run]
		if sample.Kind == recordings.Attitude && (run == nil || sample.Boot-run[len(run)-1].Boot >= attitudePeriod) {
			runs[sample.Run] = append(run, autopilot.Attitude{Boot: sample.Boot, BodyToNED: sample.BodyToNED})
			count++
		}
	}
	return nil, fmt.Errorf("%s holds more than %d attitudes; record a log of the mount calibration alone", path, maxAttitudes)
}
