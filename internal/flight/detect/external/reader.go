package external

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/weber/weber/bearings"
)

// reader returns a stream's good lines, and tallies the others.
type reader struct {
	in    *bufio.Reader
	size  image.Point
	tally *tally
	// number is the last line's, from 1, and frames counts the lines that were not blank.
	number, frames int
}

// newReader honours a byte-order mark, which a shell's redirection may have added.
func newReader(in io.Reader, size image.Point, t *tally) *reader {
	text := transform.NewReader(in, unicode.BOMOverride(transform.Nop))
	return &reader{in: bufio.NewReaderSize(text, maxLineBytes), size: size, tally: t}
}

// next returns io.EOF at the end.
func (r *reader) next() (line, error) {
	for {
		text, err := r.in.ReadSlice('\n')
		long := errors.Is(err, bufio.ErrBufferFull)
		for errors.Is(err, bufio.ErrBufferFull) {
			_, err = r.in.ReadSlice('\n')
		}
		if err != nil && (len(text) == 0 || !errors.Is(err, io.EOF)) {
			return line{}, err
		}
		r.number++
		if text = bytes.TrimSpace(text); !long && len(text) == 0 {
			continue
		}
		r.frames++
		if long {
			r.tally.add(r.number, fmt.Errorf("it is longer than the limit of %d MiB", maxLineBytes>>20))
			continue
		}
		l, err := parseLine(text, r.size)
		if err == nil {
			return l, nil
		}
		r.tally.add(r.number, err)
	}
}

// frame is a good line with its place in time.
type frame struct {
	number, index int
	// at runs from frame 0 of a recording. Captured and arrived are set only in live flight.
	at                time.Duration
	captured, arrived time.Time
	sightings         []bearings.Sighting
}

// recorded places the line just read in a recording. Without t, frames come at the mission's rate.
func (r *reader) recorded(l line, fps float64) frame {
	f := frame{number: r.number, index: r.frames - 1, sightings: l.sightings}
	if l.index != nil {
		f.index = *l.index
	}
	if f.at = seconds(float64(f.index) / fps); l.t != nil {
		f.at = seconds(*l.t)
	}
	return f
}

func seconds(s float64) time.Duration { return time.Duration(s*float64(time.Second) + 0.5) }

// recording returns a stream's frames in order of time. It reads one ahead, so that one wild
// stamp is dropped, and not all the frames after it.
type recording struct {
	*reader
	fps float64
	// last is the time of the last frame returned, or negative.
	last  time.Duration
	ahead *frame
}

func (r *recording) next() (frame, error) {
	for {
		l, err := r.reader.next()
		held := r.ahead
		if err != nil {
			if r.ahead = nil; held != nil && errors.Is(err, io.EOF) {
				return *held, nil
			}
			return frame{}, err
		}
		switch f := r.recorded(l, r.fps); {
		case f.at <= r.last:
			r.tally.add(f.number, errOrder)
		case held == nil:
			r.ahead = &f
		case f.at <= held.at:
			r.tally.add(held.number, errOrder)
			r.ahead = &f
		default:
			r.last, r.ahead = held.at, &f
			return *held, nil
		}
	}
}

var errOrder = errors.New("its time is out of order; write one line a frame, with t rising")
