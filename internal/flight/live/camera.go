package live

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"image"
	"io"
	"slices"
	"time"

	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/vision"
)

const (
	// stallLimit is how long a running camera may go without a new picture before it is
	// reopened. The step function has braked long before.
	stallLimit = 2 * time.Second
	// startLimit is the same for a camera that has just been opened. It outlasts the
	// source's own time-out, whose message is the more helpful.
	startLimit  = 12 * time.Second
	reopenPause = 500 * time.Millisecond
)

// Opener opens a source, as vision.Open does.
type Opener func(name string, options vision.SourceOptions) (vision.Source, error)

// Camera is a source fit to fly on. It withholds stale pictures and those of another
// size, reopens a camera that dies, and plays a file at its own pace.
type Camera struct {
	spec    source.Spec
	label   string
	open    func() (vision.Source, error)
	src     vision.Source
	size    image.Point
	first   *vision.Frame
	notices chan flight.Notice
	// warnings are what the source showed with its first frame.
	warnings []string
	// fault is the trouble last reported, or empty while all is well.
	fault string
	// running is true once src has delivered a frame.
	running bool
	repeats repeats
	// gazebo is nil, and clock the wall's, unless the camera is in a world that was found.
	gazebo *Gazebo
	clock  Clock
}

// OpenCamera opens the mission's source with open, and waits for its first frame.
func OpenCamera(ctx context.Context, c mission.Camera, open Opener) (*Camera, error) {
	spec, err := source.Parse(c.Source)
	if err != nil {
		return nil, err
	}
	options := vision.SourceOptions{Width: c.Width, Height: c.Height, FPS: c.FPS}
	if options.Width == 0 {
		options.Width, options.Height = c.Lens.Width, c.Lens.Height
	}
	camera := &Camera{
		spec: spec, label: c.Label(), open: func() (vision.Source, error) { return open(c.Source, options) },
		notices: make(chan flight.Notice, 16), repeats: repeats{noisy: spec.Noisy(), seed: maphash.MakeSeed()},
	}
	if err := camera.joinGazebo(ctx, c.Source); err != nil {
		return nil, err
	}
	frame, err := camera.read(ctx)
	if errors.Is(err, io.EOF) {
		err = fmt.Errorf("%s ended before its first frame; %s", spec, spec.SilenceFix())
	}
	if err != nil {
		return nil, errors.Join(err, camera.Close())
	}
	if !spec.Live() {
		camera.warnings = vision.Warnings(camera.src)
		camera.first, camera.src = &frame, &paced{Source: camera.src}
	}
	return camera, nil
}

// Spec names the source.
func (c *Camera) Spec() source.Spec { return c.spec }

// Size is the size of every frame.
func (c *Camera) Size() image.Point { return c.size }

// Fit returns the mission with its lens sized for the frames, and with a warning added if it had to be rescaled.
func (c *Camera) Fit(m mission.Mission) (mission.Mission, error) {
	m.Warnings = slices.Concat(m.Warnings, c.warnings)
	if c.spec.Kind == source.GazeboTopic {
		m.Camera.Delay = 0 // its stamps are the exposures
	}
	return fit(m, c.size, c.spec.String())
}

func fit(m mission.Mission, size image.Point, sourceName string) (mission.Mission, error) {
	lens, warning, err := m.Camera.Lens.ForSize(size.X, size.Y)
	if err != nil {
		return m, fmt.Errorf("%s does not suit %s: %w", m.Camera.Calibration, sourceName, err)
	}
	m.Camera.Lens = lens
	if warning != "" {
		m.Warnings = append(slices.Clip(m.Warnings), m.Camera.Calibration+": "+warning)
	}
	return m, nil
}

// Next waits for a new picture. With a camera it fails only when ctx ends.
func (c *Camera) Next(ctx context.Context) (vision.Frame, error) {
	if first := c.first; first != nil {
		c.first = nil
		first.Captured = time.Now()
		first.Arrived = first.Captured
		return *first, nil
	}
	for {
		frame, err := c.read(ctx)
		switch {
		case ctx.Err() != nil:
			return vision.Frame{}, ctx.Err()
		case err == nil && c.fault != "":
			c.fault = ""
			c.notify(false, "camera is back")
			return frame, nil
		case err == nil || !c.spec.Live():
			return frame, err
		case errors.Is(err, io.EOF):
			err = fmt.Errorf("%s has ended", c.spec)
		}
		if err.Error() != c.fault {
			c.fault = err.Error()
			c.notify(true, "camera lost, reopening: "+c.fault)
		}
		_ = c.closeSource() // it has already failed
		if err := sleep(ctx, reopenPause); err != nil {
			return vision.Frame{}, err
		}
	}
}

// read opens the source if need be, and returns its next picture that is not stale.
func (c *Camera) read(ctx context.Context) (vision.Frame, error) {
	limit := startLimit
	if c.running {
		limit = stallLimit
	}
	if c.spec.Live() {
		var cancel context.CancelFunc
		ctx, cancel = c.clock.withTimeout(ctx, limit)
		defer cancel()
	}
	err := c.ensureOpen(ctx)
	for repeats := 0; ; repeats++ {
		var frame vision.Frame
		if err == nil {
			frame, err = c.src.Next(ctx)
		}
		if errors.Is(err, context.Canceled) && errors.Is(context.Cause(ctx), context.DeadlineExceeded) {
			err = context.Cause(ctx)
		}
		switch {
		case errors.Is(err, context.DeadlineExceeded) && repeats > 0:
			return frame, fmt.Errorf("%s repeats the same picture; it is frozen, or its lens is covered", c.spec)
		case errors.Is(err, context.DeadlineExceeded):
			return frame, fmt.Errorf("%s has stopped answering; check its cable, power and sender", c.spec)
		case err != nil:
			return frame, err
		}
		size := frame.Gray.Rect.Size()
		if c.size != (image.Point{}) && size != c.size {
			return frame, fmt.Errorf("%s now delivers %dx%d, not %dx%d; restore its size", c.spec, size.X, size.Y, c.size.X, c.size.Y)
		}
		if c.size, c.running = size, true; c.repeats.isFresh(frame.Gray) {
			return frame, nil
		}
	}
}

// ensureOpen gives up on a driver that hangs, and closes the source should it open after all.
func (c *Camera) ensureOpen(ctx context.Context) error {
	if c.src != nil {
		return nil
	}
	type outcome struct {
		src vision.Source
		err error
	}
	opened := make(chan outcome)
	go func() {
		defer guard.Recover("the vision path")
		var o outcome
		o.err = guarded(func() (err error) { o.src, err = c.open(); return err })
		select {
		case opened <- o:
		case <-ctx.Done():
			if o.err == nil {
				_ = o.src.Close() // nobody is left to tell
			}
		}
	}()
	select {
	case o := <-opened:
		if o.err == nil {
			c.src = o.src
		}
		return o.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (c *Camera) notify(warning bool, text string) {
	select {
	case c.notices <- flight.Notice{Source: "camera", Warning: warning, Text: c.label + text}:
	default:
	}
}

// Notices returns the losses and recoveries since the last call. Any goroutine may call it.
func (c *Camera) Notices() (notices []flight.Notice) {
	for {
		select {
		case n := <-c.notices:
			notices = append(notices, n)
		default:
			return notices
		}
	}
}

// Close closes the source, and a simulator's clock.
func (c *Camera) Close() error {
	if c.clock.world != nil {
		defer c.clock.world.Close()
	}
	return c.closeSource()
}

func (c *Camera) closeSource() error {
	src := c.src
	c.src, c.running = nil, false
	if src == nil {
		return nil
	}
	return src.Close()
}
