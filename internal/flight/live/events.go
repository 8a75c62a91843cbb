package live

import (
	"context"
	"errors"
	"image"
	"io"
	"sync"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
)

func (r *runner) newTicker(tick func()) Ticker {
	if r.KernelTicks && r.clock.world == nil {
		if ticker, ok := kernelTicker(tick); ok {
			return ticker
		}
	}
	return r.clock.NewTicker()
}

// consumer has each camera's goroutine take its own steps.
func (r *runner) consumer(ctx context.Context) Consumer {
	var showing sync.Mutex
	show := func(img *image.Gray, found control.Frame) {
		showing.Lock()
		defer showing.Unlock()
		r.loop.Image(img, found)
	}
	return Consumer{
		Expect: func(camera int, exposure time.Duration) (expected []bearings.Sighting) {
			r.inTurn(func() {
				if !r.aborted {
					expected = r.loop.ExpectIn(camera, exposure)
				}
			})
			return expected
		},
		Take: func(_ context.Context, img *image.Gray, found control.Frame) {
			show(img, found)
			r.inTurn(func() { r.done = r.step(ctx, &found) })
		},
	}
}

// attend steps when no frame does, and hears of failures, until the flight is over.
func (r *runner) attend(tick func(), detection *Detection, panics <-chan error) {
	for {
		select {
		case <-r.over:
			return
		case <-r.ticker.C:
			tick()
		case err := <-panics:
			r.inTurn(func() { r.fail(err) })
		case notice := <-detection.Dropped:
			r.inTurn(func() { r.loop.Notify(notice) })
		case err := <-detection.Ended:
			r.inTurn(func() {
				if errors.Is(err, io.EOF) {
					r.loop.Notify(flight.Notice{Source: "camera", Text: "the source has ended"})
					err = nil
				}
				r.fail(err)
			})
		}
	}
}
