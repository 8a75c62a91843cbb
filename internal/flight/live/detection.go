package live

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"sync/atomic"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
)

// detectorCloseLimit is how long the end of a flight waits for a detector that is stuck.
const detectorCloseLimit = 3 * time.Second

// Consumer is called on each camera's goroutine. Its context ends when the detection is closed.
type Consumer struct {
	// Expect, which may be nil, says where the beacons will be in a frame.
	Expect func(camera int, exposure time.Duration) []bearings.Sighting
	// Take is lent each frame, with what was found in it.
	Take func(ctx context.Context, img *image.Gray, found control.Frame)
}

// Detection is the goroutines that turn frames into sightings, one for each camera.
type Detection struct {
	// Dropped tells of a camera that will give no more frames while others still do,
	// and Ended carries the reason why the last one will not.
	Dropped chan flight.Notice
	Ended   chan error
	cancel  context.CancelFunc
	closed  chan struct{}
}

// StartDetection starts a goroutine for each feed that has a source, which from then on owns it and its detector.
func StartDetection(c Config, consumer Consumer) *Detection {
	ctx, cancel := context.WithCancel(context.Background())
	feeds, cameras := c.feeds(), c.Mission.Cameras()
	d := &Detection{
		Dropped: make(chan flight.Notice, len(feeds)), Ended: make(chan error, 1),
		cancel: cancel, closed: make(chan struct{}),
	}
	var running, open atomic.Int32
	for _, feed := range feeds {
		if feed.Source != nil {
			open.Store(running.Add(1))
		}
	}
	for i, feed := range feeds {
		if feed.Source == nil {
			continue
		}
		go func() {
			defer guard.Recover("the vision path")
			err := guarded(func() error { return consumer.watch(ctx, feed, i, cameras[i].Delay, c.Epoch) })
			if running.Add(-1) == 0 {
				d.Ended <- err
			} else if ctx.Err() == nil {
				d.Dropped <- droppedNotice(cameras[i], err)
			}
			// The outcome is settled, and these can only fail to free what the exit frees.
			_ = guarded(func() error { defer feed.Detector.Close(); return feed.Source.Close() })
			if open.Add(-1) == 0 {
				close(d.closed)
			}
		}()
	}
	return d
}

func droppedNotice(c mission.Camera, err error) flight.Notice {
	if errors.Is(err, io.EOF) {
		return flight.Notice{Source: "camera", Text: c.Label() + "the source has ended"}
	}
	return flight.Notice{Source: "camera", Warning: true, Text: fmt.Sprintf("%sgiven up: %v", c.Label(), err)}
}

func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = guard.Error("the vision path", cause)
		}
	}()
	return work()
}

func (c Consumer) watch(ctx context.Context, feed Feed, camera int, delay time.Duration, epoch time.Time) error {
	for index := 0; ctx.Err() == nil; index++ {
		frame, err := feed.Source.Next(ctx)
		if err != nil {
			return err
		}
		found := control.Frame{
			Camera: camera, Index: index, Arrival: frame.Arrived.Sub(epoch),
			Exposure: frame.Captured.Sub(epoch) - delay,
		}
		// The delay is negative where the stamp precedes the exposure, but no frame comes before its exposure.
		found.Exposure = min(found.Exposure, found.Arrival)
		var expected []bearings.Sighting
		if c.Expect != nil {
			expected = c.Expect(camera, found.Exposure)
		}
		found.Sightings, err = feed.Detector.Detect(frame.Gray, expected)
		if err != nil || ctx.Err() != nil {
			return err
		}
		c.Take(ctx, frame.Gray, found)
	}
	return nil
}

// Close ends the goroutines, and waits a while for them.
func (d *Detection) Close() {
	d.cancel()
	select {
	case <-d.closed:
	case <-time.After(detectorCloseLimit):
	}
}
