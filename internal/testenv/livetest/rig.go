package livetest

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"sync"
	"testing"
	"time"

	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/vision"
)

// FrameInterval is that of a new Rig's camera.
const FrameInterval = 40 * time.Millisecond

// SourceFunc is a camera whose every frame is a function's.
type SourceFunc func(ctx context.Context) (vision.Frame, error)

func (f SourceFunc) Next(ctx context.Context) (vision.Frame, error) { return f(ctx) }
func (SourceFunc) Close() error                                     { return nil }

// Rig is a simulated vehicle with a cable and a camera, for use in a synctest bubble.
type Rig struct {
	*Field
	Mission mission.Mission
	Cable   *Cable
	// Lag comes before a frame's stamp, so only camera.delay can make up for it.
	Lag      time.Duration
	Interval time.Duration

	mu    sync.Mutex
	spoil func(*image.Gray) *image.Gray
	opens int
}

// NewRig starts the vehicle, which flies until the test ends. With a baud rate, its cable is a serial line.
func NewRig(t *testing.T, s scenario.Scenario, configure ...func(*vehicle.Config)) *Rig {
	config := sim.VehicleConfig(s)
	for _, change := range configure {
		change(&config)
	}
	r := &Rig{Mission: s.Mission, Interval: FrameInterval}
	r.Cable = &Cable{down: make(Outbox, 64), closed: make(chan struct{})}
	r.Mission.Camera.Source, r.Mission.Link.Endpoint = "/dev/video0", "udpin:127.0.0.1:1"
	if config.Baud == 0 {
		r.Field = Start(t, s, config, r.Cable.down)
		r.Cable.up = r.Field
		return r
	}
	through := func(to io.Writer) *Line {
		return NewLine(t.Context(), config.Baud, func(frame []byte, _ time.Time) { _, _ = to.Write(frame) })
	}
	r.Mission.Link.Endpoint = fmt.Sprintf("/dev/serial0,%d", config.Baud)
	r.Field = Start(t, s, config, through(r.Cable.down))
	r.Cable.up = through(r.Field)
	return r
}

// SpoilWith has spoil change each picture from here on. If it returns nil, the read never returns.
func (r *Rig) SpoilWith(spoil func(*image.Gray) *image.Gray) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.spoil = spoil
}

// OpenCount is how often the camera has been opened.
func (r *Rig) OpenCount() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.opens
}

// Open opens the camera, as vision.Open does.
func (r *Rig) Open(string, vision.SourceOptions) (vision.Source, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.opens++
	return SourceFunc(func(ctx context.Context) (vision.Frame, error) {
		if err := Sleep(ctx, r.Interval-r.Lag); err != nil {
			return vision.Frame{}, err
		}
		r.mu.Lock()
		spoil := r.spoil
		r.mu.Unlock()
		img := r.Photograph()
		if spoil != nil {
			img = spoil(img)
		}
		if img == nil {
			<-ctx.Done()
		}
		if err := errors.Join(Sleep(ctx, r.Lag), ctx.Err()); err != nil {
			return vision.Frame{}, err
		}
		return vision.Frame{Gray: img, Captured: time.Now(), Arrived: time.Now()}, nil
	}), nil
}

// Frozen goes round the first n pictures for ever.
func Frozen(n int) func(*image.Gray) *image.Gray {
	var kept []*image.Gray
	return func(img *image.Gray) *image.Gray {
		if len(kept) < n {
			kept = append(kept, img)
			return img
		}
		kept = append(kept[1:], kept[0])
		return kept[n-1]
	}
}

// Sleep waits for d, and fails if ctx ends first.
func Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
