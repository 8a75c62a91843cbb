package folder

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/weber/weber/internal/base/matroska"
)

// Picture is one frame of the video. Its Stamp is kept in the JPEG's own comment,
// so that no dropped frame and no damage to another file can part the two.
//
// Most of a lean recording's JPEGs hold only the blocks round the beacons, packed together.
// vision.DecodeJPEG puts those back in their places.
type Picture struct {
	Stamp
	JPEG []byte
}

// Video reads a flight's pictures in order.
type Video struct {
	// reels are the whole frames and, of a lean recording, the windows. One that the flight lacks is nil.
	reels [2]*reel
	ahead *Picture // read by Find, and later than the stamp that it was given
}

// reel is one file of pictures.
type reel struct {
	file   *os.File
	frames *matroska.Reader
	next   *Picture // read, and not yet given out
}

// Video opens the video for reading. The error wraps fs.ErrNotExist if the flight has none.
func (f *Flight) Video() (*Video, error) { return f.VideoOf(0) }

// VideoOf is Video for any of the mission's cameras, and not only the first.
func (f *Flight) VideoOf(camera int) (*Video, error) {
	v := new(Video)
	var absent error
	for i, name := range [...]string{VideoFile, WindowsFile} {
		file, err := openRegular(filepath.Join(f.Dir, FileOf(camera, name)))
		switch {
		case errors.Is(err, fs.ErrNotExist):
			absent = cmp.Or(absent, err)
		case err != nil:
			return nil, errors.Join(err, v.Close())
		default:
			v.reels[i] = &reel{file: file, frames: matroska.NewReader(file)}
		}
	}
	if v.reels == [2]*reel{} {
		return nil, absent
	}
	return v, nil
}

// Next returns the next picture, or io.EOF after the last whole one.
func (v *Video) Next() (Picture, error) {
	if ahead := v.ahead; ahead != nil {
		v.ahead = nil
		return *ahead, nil
	}
	var first *reel
	for _, r := range v.reels {
		if r == nil {
			continue
		}
		if err := r.fill(); err != nil {
			return Picture{}, err
		}
		if r.next != nil && (first == nil || first.next.after(r.next.Stamp)) {
			first = r
		}
	}
	if first == nil {
		return Picture{}, io.EOF
	}
	picture := *first.next
	first.next = nil
	return picture, nil
}

// fill leaves next nil only at the end of the file.
func (r *reel) fill() error {
	for r.next == nil {
		data, err := r.frames.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("%s: %w", r.file.Name(), err)
		}
		picture := Picture{JPEG: data}
		if json.Unmarshal(matroska.Comment(data), &picture.Stamp) == nil {
			r.next = &picture
		}
	}
	return nil
}

func (p Picture) after(stamp Stamp) bool {
	return p.Arrival > stamp.Arrival || p.Arrival == stamp.Arrival && p.Index > stamp.Index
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
		case picture.after(stamp):
			v.ahead = &picture
			return nil, nil
		}
	}
}

// Close releases the files.
func (v *Video) Close() (err error) {
	for _, r := range v.reels {
		if r != nil {
			err = errors.Join(err, r.file.Close())
		}
	}
	return err
}
