package vision

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"os"
	"path/filepath"
	"time"

	"gocv.io/x/gocv"

	"github.com/weber/weber/vision/internal/ffmpeg"
)

// videoSource reads a video file.
type videoSource struct {
	warnings
	path   string
	reader *ffmpeg.Reader
	gray   image.Gray
	clock  videoClock
	index  int
	ended  bool
	// claimed is the length that the file states, in frames at fps.
	claimed int
	// fps is the rate that was asked for, until the first frame has shown whether the file has its own.
	fps float64
}

func openVideo(path string, fps float64) (Source, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	_ = file.Close() // opened only to tell a forbidden file from a damaged one
	reader, err := ffmpeg.Open(absolute, maxPixels)
	if err != nil {
		return nil, notVideo(path)
	}
	return &videoSource{path: path, reader: reader, fps: fps}, nil
}

func notVideo(path string) error {
	return fmt.Errorf("%s is not a video or an image that can be read; if a recording was cut short, "+
		`"ffmpeg -i" shows what is left of it`, path)
}

func (s *videoSource) Next(ctx context.Context) (Frame, error) {
	if err := ctx.Err(); err != nil {
		return Frame{}, err
	}
	if s.reader == nil {
		return Frame{}, os.ErrClosed
	}
	picture, err := s.reader.Next()
	var large ffmpeg.TooLarge
	switch {
	case errors.Is(err, io.EOF) && s.index == 0:
		return Frame{}, notVideo(s.path)
	case errors.Is(err, io.EOF):
		s.finish()
		return Frame{}, io.EOF
	case errors.As(err, &large):
		err = checkSize(large.Width, large.Height)
	case err == nil:
		err = grayFromPicture(&s.gray, picture)
	}
	if err != nil {
		return Frame{}, fmt.Errorf("%s: %w", s.path, err)
	}
	if s.index == 0 {
		s.begin(picture.Stamp)
	}
	s.index++
	at := s.clock.next(picture.Stamp, picture.Stamped)
	return Frame{Gray: &s.gray, Index: s.index - 1, Total: s.total(at), Time: at}, nil
}

func grayFromPicture(dst *image.Gray, picture ffmpeg.Picture) error {
	rows, err := gocv.NewMatFromBytes(picture.Height, picture.Pitch, gocv.MatTypeCV8UC3, picture.BGR)
	if err != nil {
		return err
	}
	used := rows.Region(image.Rect(0, 0, picture.Width, picture.Height))
	return errors.Join(grayFromMat(dst, used), used.Close(), rows.Close())
}

// begin settles the frame rate and the length.
func (s *videoSource) begin(first time.Duration) {
	state, asked := s.reader.State(), s.fps
	if s.fps = state.Rate; !(s.fps >= 0.01 && s.fps <= 10000) {
		s.fps = cmp.Or(asked, defaultFPS)
	}
	switch {
	case !state.Bare:
	case s.fps != state.Rate:
		s.warn("%s has no timing of its own, so its frames are taken to come evenly at %g a second; "+
			"a mission's camera.fps sets that rate", s.path, s.fps)
	case asked != 0 && math.Abs(s.fps/asked-1) > 0.01:
		s.warn("%s has no timestamps, so its frames are taken to come evenly at the %.4g a second that its header "+
			"states, not at camera.fps, %g", s.path, s.fps, asked)
	}
	s.clock.interval = time.Duration(float64(time.Second) / s.fps)
	s.claimed = int(min(math.Round(max(state.Ends-first, 0).Seconds()*s.fps), math.MaxInt32))
	if state.Frames > 0 {
		s.claimed = min(state.Frames, cmp.Or(s.claimed, state.Frames))
	}
}

// finish warns of what the file itself shows to be damage. Its length in frames is no evidence:
// an edit hides frames, a rate varies, and sound outlasts the picture.
func (s *videoSource) finish() {
	if s.ended {
		return
	}
	s.ended = true
	state := s.reader.State()
	// The last frame may have no stated duration.
	slack := max(3*s.clock.interval, 250*time.Millisecond)
	switch {
	case state.Claimed-state.Reached > slack:
		s.warn("%s ends after %.1f of its %.1f s; it is cut short or damaged, so copy it again",
			s.path, state.Reached.Seconds(), state.Claimed.Seconds())
	case state.Torn:
		s.warn("%s breaks off after %d frames; it is cut short or damaged, so copy it again", s.path, s.index)
	case state.Errors > 0:
		s.warn("%s is damaged: the decoder met %d errors in %d frames, so some are lost or smeared",
			s.path, state.Errors, s.index)
	}
}

// total takes off the claim the frames that the timestamps have skipped so far. Matroska stores
// only a duration, which gives a count as if the frame rate never fell.
func (s *videoSource) total(at time.Duration) int {
	left := s.claimed - 1 - int(math.Round(at.Seconds()*s.fps))
	return min(s.claimed, s.index+max(left, 0))
}

func (s *videoSource) Close() error {
	if s.reader != nil {
		s.reader.Close()
		s.reader = nil
	}
	return nil
}
