package live

import (
	"context"
	"image"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

// eyeCloseLimit is how long the end of a flight waits for a detector that is stuck.
const eyeCloseLimit = 3 * time.Second

// Tracker finds markers in one frame after another, as vision's does.
type Tracker interface {
	Track(img *image.Gray, expected []vision.Marker) ([]vision.Marker, error)
	Close()
}

// NewTracker returns a tracker for the mission's beacons.
func NewTracker(m mission.Mission) (Tracker, error) {
	ids := make([]int, len(m.Beacons))
	for i, b := range m.Beacons {
		ids[i] = b.ID
	}
	tracker, err := vision.NewTracker(m.Marker.Dictionary, ids)
	if err != nil {
		return nil, err
	}
	return tracker, nil
}

// question asks the loop where the beacons will be. The loop closes answer, whatever happens.
type question struct {
	exposure time.Duration
	answer   chan []bearings.Sighting
}

// eye is the goroutine that turns frames into sightings.
type eye struct {
	questions chan question
	frames    chan control.Frame
	// ended carries the reason why there will be no more frames.
	ended  chan error
	cancel context.CancelFunc
	closed chan struct{}
}

// watch starts the eye, which from then on owns the source and the tracker. It calls show
// on its own goroutine for each frame, before handing the frame on.
func watch(c Config, show func(*image.Gray, control.Frame)) *eye {
	ctx, cancel := context.WithCancel(context.Background())
	e := &eye{
		questions: make(chan question), frames: make(chan control.Frame), ended: make(chan error, 1),
		cancel: cancel, closed: make(chan struct{}),
	}
	go func() {
		defer close(e.closed)
		e.ended <- guarded(func() error { return e.look(ctx, c, show) })
		// The flight's outcome is settled, and these can only fail to free what the exit frees.
		_ = guarded(func() error { defer c.Tracker.Close(); return c.Source.Close() })
	}()
	return e
}

func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = panicError("the vision path", cause)
		}
	}()
	return work()
}

func (e *eye) look(ctx context.Context, c Config, show func(*image.Gray, control.Frame)) error {
	var expected []vision.Marker
	for index := 0; ; index++ {
		frame, err := c.Source.Next(ctx)
		if err != nil {
			return err
		}
		found := control.Frame{
			Index: index, Arrival: frame.Arrived.Sub(c.Epoch),
			Exposure: frame.Captured.Sub(c.Epoch) - c.Mission.Camera.Delay,
		}
		expected = expected[:0]
		for _, s := range e.ask(ctx, found.Exposure) {
			expected = append(expected, vision.Marker(s))
		}
		markers, err := c.Tracker.Track(frame.Gray, expected)
		if err != nil || ctx.Err() != nil {
			return err
		}
		found.Sightings = sightings(markers)
		show(frame.Gray, found)
		select {
		case e.frames <- found:
		case <-ctx.Done():
			return nil
		}
	}
}

func (e *eye) ask(ctx context.Context, exposure time.Duration) []bearings.Sighting {
	q := question{exposure, make(chan []bearings.Sighting, 1)}
	select {
	case e.questions <- q:
		return <-q.answer
	case <-ctx.Done():
		return nil
	}
}

func (e *eye) close() {
	e.cancel()
	select {
	case <-e.closed:
	case <-time.After(eyeCloseLimit):
	}
}

// sightings copies markers into the type that the pilot takes.
func sightings(markers []vision.Marker) []bearings.Sighting {
	seen := make([]bearings.Sighting, len(markers))
	for i, m := range markers {
		seen[i] = bearings.Sighting(m)
	}
	return seen
}
