package live

import (
	"context"
	"image"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/flight/control"
)

// detectorCloseLimit is how long the end of a flight waits for a detector that is stuck.
const detectorCloseLimit = 3 * time.Second

// Question asks the loop where the beacons will be. The loop closes Answer, whatever happens.
type Question struct {
	Exposure time.Duration
	Answer   chan []bearings.Sighting
}

// Detection is the goroutine that turns frames into sightings.
type Detection struct {
	Questions chan Question
	Frames    chan control.Frame
	// Ended carries the reason why there will be no more frames.
	Ended  chan error
	cancel context.CancelFunc
	closed chan struct{}
}

// StartDetection starts the goroutine, which from then on owns the source and the detector. It calls
// show for each frame, before handing the frame on.
func StartDetection(c Config, show func(*image.Gray, control.Frame)) *Detection {
	ctx, cancel := context.WithCancel(context.Background())
	d := &Detection{
		Questions: make(chan Question), Frames: make(chan control.Frame), Ended: make(chan error, 1),
		cancel: cancel, closed: make(chan struct{}),
	}
	go func() {
		defer guard.Recover("the vision path")
		defer close(d.closed)
		d.Ended <- guarded(func() error { return d.run(ctx, c, show) })
		// The flight's outcome is settled, and these can only fail to free what the exit frees.
		_ = guarded(func() error { defer c.Detector.Close(); return c.Source.Close() })
	}()
	return d
}

func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = guard.Error("the vision path", cause)
		}
	}()
	return work()
}

func (d *Detection) run(ctx context.Context, c Config, show func(*image.Gray, control.Frame)) error {
	for index := 0; ; index++ {
		frame, err := c.Source.Next(ctx)
		if err != nil {
			return err
		}
		found := control.Frame{
			Index: index, Arrival: frame.Arrived.Sub(c.Epoch),
			Exposure: frame.Captured.Sub(c.Epoch) - c.Mission.Camera.Delay,
		}
		// The delay is negative where the stamp precedes the exposure, but no frame comes before its exposure.
		found.Exposure = min(found.Exposure, found.Arrival)
		found.Sightings, err = c.Detector.Detect(frame.Gray, d.ask(ctx, found.Exposure))
		if err != nil || ctx.Err() != nil {
			return err
		}
		show(frame.Gray, found)
		select {
		case d.Frames <- found:
		case <-ctx.Done():
			return nil
		}
	}
}

func (d *Detection) ask(ctx context.Context, exposure time.Duration) []bearings.Sighting {
	q := Question{exposure, make(chan []bearings.Sighting, 1)}
	select {
	case d.Questions <- q:
		return <-q.Answer
	case <-ctx.Done():
		return nil
	}
}

// Close ends the goroutine, and waits a while for it.
func (d *Detection) Close() {
	d.cancel()
	select {
	case <-d.closed:
	case <-time.After(detectorCloseLimit):
	}
}
