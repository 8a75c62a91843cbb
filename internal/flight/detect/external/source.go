package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"io/fs"
	"os"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

// stdin is the path that stands for standard input.
const stdin = "-"

// Source is a stream of detections as a vision.Source. Its pictures are black, and its Detector
// finds in each what that frame's line said.
type Source struct {
	*tally
	path  string
	file  bool
	black *image.Gray
	// next and stop belong to the way in which the stream is read.
	next func(context.Context) (frame, error)
	stop func() error
	last frame
}

// newSource takes the frames to have the size that the mission asks of a camera.
func newSource(path string, camera mission.Camera) (*Source, error) {
	width, height := cmp.Or(camera.Width, camera.Lens.Width), cmp.Or(camera.Height, camera.Lens.Height)
	if width == 0 || height == 0 {
		return nil, fmt.Errorf("%s gives no image size; set camera.size to that of the detector's frames", camera.Calibration)
	}
	s := &Source{tally: &tally{name: path}, path: path, black: image.NewGray(image.Rect(0, 0, width, height))}
	info, err := os.Stat(path)
	if path == stdin {
		s.name = "standard input"
		info, err = os.Stdin.Stat()
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s does not exist; name a file of detections, a named pipe, or - for standard input", path)
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder; name a file of detections, with a line of JSON for each frame", s.name)
	}
	s.file = info.Mode().IsRegular()
	return s, nil
}

// OpenRecording reads a stream whose times run from frame 0, as fast as it is asked to.
func OpenRecording(path string, camera mission.Camera) (*Source, error) {
	s, err := newSource(path, camera)
	if err != nil {
		return nil, err
	}
	in, err := s.open()
	if err != nil {
		return nil, err
	}
	frames := &recording{reader: newReader(in, s.Size(), s.tally), fps: camera.FPS, last: -1}
	s.stop, s.next = in.Close, func(ctx context.Context) (frame, error) {
		f, err := frames.next()
		return f, cmp.Or(ctx.Err(), err)
	}
	return s, nil
}

// open waits for a named pipe's writer.
func (s *Source) open() (io.ReadCloser, error) {
	if s.path == stdin {
		return io.NopCloser(os.Stdin), nil
	}
	return os.Open(s.path)
}

// Name is the stream's, for messages.
func (s *Source) Name() string { return s.name }

// IsFile reports whether the stream is an ordinary file, as opposed to a pipe.
func (s *Source) IsFile() bool { return s.file }

// Size is that of the detector's frames.
func (s *Source) Size() image.Point { return s.black.Rect.Size() }

// Next returns the next frame, or io.EOF at a recording's end.
func (s *Source) Next(ctx context.Context) (vision.Frame, error) {
	f, err := s.next(ctx)
	if err != nil {
		return vision.Frame{}, err
	}
	s.last = f
	return vision.Frame{Gray: s.black, Index: f.index, Time: f.at, Captured: f.captured, Arrived: f.arrived}, nil
}

// Close ends the reading.
func (s *Source) Close() error { return s.stop() }

// Detector returns the detector for this source's frames.
func (s *Source) Detector() detect.Detector { return lookup{s} }

type lookup struct{ source *Source }

func (l lookup) Detect(*image.Gray, []bearings.Sighting) ([]bearings.Sighting, error) {
	return l.source.last.sightings, nil
}

func (l lookup) Close() {}
