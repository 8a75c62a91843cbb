package vision

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"sync"
	"time"

	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/base/source"
)

const (
	// silenceLimit is how long Next waits. It allows for a stream's wait for its first key frame.
	silenceLimit = 8 * time.Second
	// closeLimit is how long Close waits for a read that is stuck in a driver.
	closeLimit = time.Second
	// maxStampAge tells a capture time from a stamp on some other clock.
	maxStampAge = 10 * time.Second
)

// camera is a device or a stream, read on one goroutine.
type camera interface {
	// read fills dst with the next frame. It may return no frame and no error, to be called again.
	read(dst *image.Gray) (captured time.Time, ok bool, err error)
	close()
}

// capturedAgo returns when a frame of this age was captured, or the present if the age is not credible.
func capturedAgo(age time.Duration) time.Time {
	if age < 0 || age > maxStampAge {
		age = 0
	}
	return time.Now().Add(-age)
}

// liveSource drains a camera on its own goroutine, so that no queue builds up behind a slow
// reader. Three buffers take turns: one being filled, the newest, and the reader's.
type liveSource struct {
	spec     source.Spec
	patience time.Duration
	changed  chan struct{}
	stop     context.CancelFunc
	stopped  chan struct{}

	mu     sync.Mutex
	newest Frame
	unread bool
	held   *image.Gray
	err    error
}

func newLiveSource(spec source.Spec, cam camera, patience time.Duration) *liveSource {
	ctx, stop := context.WithCancel(context.Background())
	s := &liveSource{
		spec: spec, patience: patience, stop: stop,
		changed: make(chan struct{}, 1), stopped: make(chan struct{}),
		newest: Frame{Gray: new(image.Gray)}, held: new(image.Gray),
	}
	go func() {
		defer guard.Recover("the camera's reader")
		defer close(s.stopped)
		defer cam.close()
		err := s.drain(ctx, cam)
		if !errors.Is(err, io.EOF) {
			err = fmt.Errorf("%s: %w", spec, err)
		}
		s.update(func() { s.err = err })
	}()
	return s
}

func (s *liveSource) drain(ctx context.Context, cam camera) (err error) {
	// On this goroutine a panic would end the process before it could stop the vehicle.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("reading a frame failed: %v", cause)
		}
	}()
	filling := new(image.Gray)
	var first time.Time
	for index := 0; ctx.Err() == nil; {
		captured, ok, err := cam.read(filling)
		if err != nil {
			return err
		}
		if !ok {
			continue
		}
		if index == 0 {
			first = captured
		}
		frame := Frame{Gray: filling, Index: index, Time: captured.Sub(first), Captured: captured, Arrived: time.Now()}
		s.update(func() { filling, s.newest, s.unread = s.newest.Gray, frame, true })
		index++
	}
	return os.ErrClosed
}

func (s *liveSource) update(change func()) {
	s.mu.Lock()
	change()
	s.mu.Unlock()
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

func (s *liveSource) Next(ctx context.Context) (Frame, error) {
	silence := time.NewTimer(s.patience)
	defer silence.Stop()
	for ctx.Err() == nil {
		if frame, err := s.take(); frame.Gray != nil || err != nil {
			return frame, err
		}
		select {
		case <-s.changed:
		case <-ctx.Done():
		case <-silence.C:
			return Frame{}, fmt.Errorf("%s is open but delivered no frame for %v; %s", s.spec, s.patience, s.spec.SilenceFix())
		}
	}
	return Frame{}, ctx.Err()
}

func (s *liveSource) take() (Frame, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.unread {
		return Frame{}, s.err
	}
	frame := s.newest
	s.held, s.newest.Gray, s.unread = frame.Gray, s.held, false
	return frame, nil
}

// Close frees the camera. If a read is stuck, the camera is freed when that read returns.
func (s *liveSource) Close() error {
	s.stop()
	select {
	case <-s.stopped:
	case <-time.After(closeLimit):
	}
	return nil
}
