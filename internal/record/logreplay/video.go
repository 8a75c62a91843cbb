package logreplay

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/rosbag"
	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/flight/detect/external"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

// video is a recording with the mission's detector on it.
type video struct {
	path     string
	source   vision.Source
	detector detect.Detector
	// lines is the source, if that is a user's detections.
	lines *external.Source
	warn  func(string)
	// lens is sized for the frames.
	lens calib.Lens
	// frame is the latest, which next has yet to return if it is the first.
	frame vision.Frame
	fresh bool
	// unreadable counts the images of a folder that were skipped.
	unreadable int
}

func openVideo(ctx context.Context, path string, m mission.Mission, warn func(string)) (_ *video, err error) {
	if _, err := os.Stat(rosbag.Path(path)); errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s does not exist; name a video file, a folder of images or a ROS 2 bag", path)
	}
	// A file that is named like a camera is still a file.
	name := path
	if spec, err := source.Parse(name); err != nil || spec.Live() {
		if name, err = filepath.Abs(path); err != nil {
			return nil, err
		}
	}
	if spec, err := source.Parse(name); err == nil && spec.Live() {
		return nil, fmt.Errorf(`%s is a live source; name a video file or a folder of images, or use "weber fly --dry-run"`, path)
	}
	v := &video{path: path, warn: warn}
	if v.source, err = vision.Open(name, vision.SourceOptions{FPS: m.Camera.FPS}); err != nil {
		return nil, err
	}
	if err := v.begin(ctx, m); err != nil {
		return nil, errors.Join(err, v.source.Close())
	}
	return v, nil
}

func (v *video) begin(ctx context.Context, m mission.Mission) error {
	if err := v.read(ctx); errors.Is(err, io.EOF) && v.lines != nil {
		return fmt.Errorf("%s has no good line (bad lines: %d); write a line of JSON for each frame",
			v.path, v.lines.BadLines())
	} else if errors.Is(err, io.EOF) {
		return fmt.Errorf("%s has no frame that can be read; copy it again", v.path)
	} else if err != nil {
		return err
	}
	lens, warning, err := m.Camera.Lens.ForSize(v.frame.Gray.Rect.Dx(), v.frame.Gray.Rect.Dy())
	if err != nil {
		return fmt.Errorf("%s does not suit %s: %w", m.Camera.Calibration, v.path, err)
	}
	if warning != "" {
		v.warn(m.Camera.Calibration + ": " + warning)
	}
	if v.lens, v.fresh = lens, true; v.detector == nil {
		v.detector, err = detect.New(m)
	}
	return err
}

func (v *video) read(ctx context.Context) error {
	for {
		frame, err := v.source.Next(ctx)
		warnings := vision.Warnings(v.source)
		if v.lines != nil {
			warnings = v.lines.Warnings()
		}
		for _, warning := range warnings {
			v.warn(warning)
		}
		if err == nil {
			v.frame = frame
		}
		if err == nil || frame.Path == "" {
			return err
		}
		if v.unreadable++; v.unreadable == 1 {
			v.warn(fmt.Sprintf("%v; such images are skipped", err))
		}
	}
}

// next moves on to the next frame. It returns io.EOF after the last.
func (v *video) next(ctx context.Context) error {
	if v.fresh {
		v.fresh = false
		return nil
	}
	if err := v.read(ctx); err != nil {
		return err
	}
	if size := v.frame.Gray.Rect.Size(); size.X != v.lens.Width || size.Y != v.lens.Height {
		return fmt.Errorf("%s: frame %d is %dx%d, but the first was %dx%d; keep to frames of one size",
			v.path, v.frame.Index, size.X, size.Y, v.lens.Width, v.lens.Height)
	}
	return nil
}

// track finds the mission's markers in the frame.
func (v *video) track(expected []bearings.Sighting) ([]bearings.Sighting, error) {
	return v.detector.Detect(v.frame.Gray, expected)
}

func (v *video) close() error {
	v.detector.Close()
	return v.source.Close()
}

// onceEach passes on each warning the first time only.
func onceEach(warn func(string)) func(string) {
	given := map[string]bool{}
	return func(warning string) {
		if !given[warning] {
			given[warning] = true
			warn(warning)
		}
	}
}
