package external

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"golang.org/x/sys/unix"

	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
)

const (
	// A live stamp may be up to maxLead ahead of its arrival, from rounding, and up to maxAge behind it.
	// Any other is on the wrong clock, or too old to steer by.
	maxLead, maxAge = 20 * time.Millisecond, time.Second
	// maxLateness is how far a recording may fall behind before its clock is put back.
	maxLateness = 100 * time.Millisecond
)

// Monotonic returns a moment of this process's in seconds on CLOCK_MONOTONIC, the clock of a live t.
func Monotonic(moment time.Time) float64 {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // every kernel has this clock
	return (time.Duration(now.Nano()) - time.Since(moment)).Seconds()
}

// OpenLive reads a stream as it comes, and Next gives its newest frame. Silence is no error, since the step
// function finds the camera lost, but a pipe that closes is one.
//
// A file, or a stream whose first t is 0, is a recording, and is played at its own pace.
func OpenLive(path string, camera mission.Camera) (*Source, error) {
	s, err := newSource(path, camera)
	if err != nil {
		return nil, err
	}
	if path != stdin {
		if err := unix.Access(path, unix.R_OK); err != nil {
			return nil, fmt.Errorf("%s: %w; make it readable by this user", path, err)
		}
	}
	reading, cancel := context.WithCancel(context.Background())
	l := &listener{source: s, fps: camera.FPS, newest: make(chan frame, 1), asked: make(chan struct{})}
	go func() {
		defer close(l.newest)
		defer guard.Recover("the reader of detections")
		l.err = l.listen(reading)
	}()
	s.next, s.stop = l.next, func() error { cancel(); return nil }
	return s, nil
}

// Notices returns Warnings as the flight loop takes them.
func (s *Source) Notices() (notices []flight.Notice) {
	for _, text := range s.Warnings() {
		notices = append(notices, flight.Notice{Source: "detector", Warning: true, Text: text})
	}
	return notices
}

// listener is the goroutine that reads a live stream. It keeps the pipe empty, so that no line grows old in it.
type listener struct {
	source *Source
	fps    float64
	// newest is closed at the end, after err is set.
	newest chan frame
	err    error
	// asked is closed at the first call of next, which a recording waits for.
	asked  chan struct{}
	called bool
}

func (l *listener) next(ctx context.Context) (frame, error) {
	if !l.called {
		l.called = true
		close(l.asked)
	}
	select {
	case f, open := <-l.newest:
		if !open {
			return f, l.err
		}
		return f, nil
	case <-ctx.Done():
		return frame{}, ctx.Err()
	}
}

func (l *listener) offer(f frame) {
	select {
	case <-l.newest:
	default:
	}
	l.newest <- f
}

func (l *listener) listen(ctx context.Context) error {
	s := l.source
	in, err := s.open()
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = in.Close() }) // this ends a read that waits
	lines := newReader(in, s.Size(), s.tally)
	next, err := lines.next()
	if err == nil && (s.file || (next.t != nil && *next.t == 0)) {
		if !s.file {
			s.warn(s.name + " begins at t = 0, so it is played as a recording; never engage a real vehicle on it")
		}
		return l.play(ctx, &recording{reader: lines, fps: l.fps, last: -1, ahead: new(lines.recorded(next, l.fps))})
	}
	for last := (time.Time{}); err == nil && ctx.Err() == nil; next, err = lines.next() {
		f, bad := stamp(next, time.Now())
		if bad == nil && f.captured.Before(last) {
			bad = errOrder
		}
		if bad != nil {
			s.add(lines.number, bad)
			continue
		}
		f.index, last = lines.frames-1, f.captured
		l.offer(f)
	}
	switch {
	case errors.Is(err, io.EOF) && s.file:
		return fmt.Errorf("%s has no good line; write a line of JSON for each frame", s.name)
	case errors.Is(err, io.EOF):
		return fmt.Errorf("the detector has closed %s; see its own messages for why", s.name)
	}
	return errors.Join(err, ctx.Err())
}

// stamp puts a live line on this process's clock.
func stamp(l line, arrived time.Time) (frame, error) {
	f := frame{captured: arrived, arrived: arrived, sightings: l.sightings}
	if l.t == nil {
		return f, nil
	}
	now := Monotonic(arrived)
	age := seconds(now - *l.t)
	if age < -maxLead || age > maxAge {
		return f, fmt.Errorf("t is %.3f, but CLOCK_MONOTONIC reads %.3f; stamp with that clock "+
			"(Python's time.monotonic) and flush each line, or leave t out", *l.t, now)
	}
	f.captured = arrived.Add(-max(age, 0))
	return f, nil
}

// play offers a recording's frames as a camera would have.
func (l *listener) play(ctx context.Context, frames *recording) error {
	select {
	case <-l.asked:
	case <-ctx.Done():
	}
	var start time.Time
	for ctx.Err() == nil {
		f, err := frames.next()
		if err != nil {
			return err
		}
		if time.Since(start.Add(f.at)) > maxLateness {
			start = time.Now().Add(-f.at)
		}
		f.captured = start.Add(f.at)
		select {
		case <-time.After(time.Until(f.captured)):
			f.arrived = time.Now()
			l.offer(f)
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}
