package folder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/weber/weber/internal/base/matroska"
)

// Picture is one frame of the video. Its Stamp is kept in the JPEG's own comment,
// so that no dropped frame and no damage to another file can part the two.
type Picture struct {
	Stamp
	JPEG []byte
}

// Video reads a flight's pictures in order.
type Video struct {
	file   *os.File
	frames *matroska.Reader
	ahead  *Picture // read by Find, and later than the stamp that it was given
}

// Video opens the video for reading. The error wraps fs.ErrNotExist if the flight has none.
func (f *Flight) Video() (*Video, error) {
	file, err := openRegular(filepath.Join(f.Dir, VideoFile))
	if err != nil {
		return nil, err
	}
	return &Video{file: file, frames: matroska.NewReader(file)}, nil
}

// Next returns the next picture, or io.EOF after the last whole one.
func (v *Video) Next() (Picture, error) {
	if ahead := v.ahead; ahead != nil {
		v.ahead = nil
		return *ahead, nil
	}
	for {
		data, err := v.frames.Next()
		if errors.Is(err, io.EOF) {
			return Picture{}, io.EOF
		}
		if err != nil {
			return Picture{}, fmt.Errorf("%s: %w", v.file.Name(), err)
		}
		picture := Picture{JPEG: data}
		if json.Unmarshal(matroska.Comment(data), &picture.Stamp) == nil {
			return picture, nil
		}
	}
}

// Find reads on to the JPEG of a step's frame, and returns nil if the recorder dropped it.
// Ask in the order of the steps.
func (v *Video) Find(stamp Stamp) ([]byte, error) {
	for {
		picture, err := v.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil, nil
		case err != nil:
			return nil, err
		case picture.Stamp == stamp:
			return picture.JPEG, nil
		case picture.Arrival > stamp.Arrival || (picture.Arrival == stamp.Arrival && picture.Index > stamp.Index):
			v.ahead = &picture
			return nil, nil
		}
	}
}

// Close releases the file.
func (v *Video) Close() error { return v.file.Close() }
