package check

import (
	"context"
	"errors"
	"image"
	"io"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/live"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/setup/devices"
	"github.com/weber/weber/internal/setup/preflight"
)

// Bench is a pre-flight check. It runs no step function, and its session cannot command the vehicle.
type Bench struct {
	Mission mission.Mission
	// Duration is how long to watch. With no camera or no autopilot there is no mount to
	// verify, and the check ends as soon as the rest is known.
	Duration   time.Duration
	OpenSource live.Opener
	Dial       devices.Dialer
	// Computer has the ports and cameras to list, and NoScan forbids opening any port but the mission's.
	Computer devices.Computer
	NoScan   bool
	// Ready is called once, when frames and attitude both flow, with the time that is left.
	Ready func(left time.Duration)
}

// checker is the state of a check's loop. The channels of a missing camera or link are nil.
type checker struct {
	Bench
	clock     live.Clock
	epoch     time.Time
	list      *preflight.List
	cameras   []*live.Camera
	detection *live.Detection
	frames    chan control.Frame
	session   *autopilot.Session
	received  <-chan live.Chunk
	prompted  bool
}

// Check watches the camera and the autopilot until the time is up or ctx ends, and returns
// the list. A camera or link that cannot be opened is a failed item, and no error.
func (b Bench) Check(ctx context.Context) ([]preflight.Item, error) {
	options, err := flight.SessionOptions(b.Mission)
	if err != nil {
		return nil, err
	}
	c := checker{Bench: b, detection: new(live.Detection), frames: make(chan control.Frame)}
	items, err := c.watch(ctx, options)
	if err != nil {
		return nil, err
	}
	return append(items, b.deviceItems(ctx, options.Endpoint, c.session.State().Firmware)...), nil
}

// watch has closed the camera and the link by the time that it returns.
func (c *checker) watch(ctx context.Context, options autopilot.Options) (_ []preflight.Item, err error) {
	b := c.Bench
	var openings []live.Opening
	c.Mission, openings = live.OpenCameras(ctx, b.Mission, b.OpenSource)
	feeds, setups := make([]live.Feed, len(openings)), make([]preflight.Setup, len(openings))
	for i, o := range openings {
		setups[i] = preflight.Setup{CameraErr: o.Err, LensErr: o.LensErr}
		if camera := o.Camera; camera != nil {
			setups[i].Source, setups[i].Size, setups[i].File = camera.Spec().String(), camera.Size(), !camera.Spec().Live()
			feeds[i].Source, c.cameras = camera, append(c.cameras, camera)
		}
	}
	setup := preflight.Combine(setups)
	setup.Bench = true
	_, setup.LinkErr = live.Unnamed(b.Mission)
	var conn io.ReadWriteCloser
	if setup.LinkErr == nil {
		conn, setup.LinkErr = b.Dial(ctx, options.Endpoint)
	}
	c.clock = live.ClockOf(feeds[0].Source)
	c.list, c.epoch = preflight.New(c.Mission, setup), c.clock.Now()
	link := io.Discard
	if setup.LinkErr == nil {
		listener := live.Listen(conn, c.now, func() {})
		defer func() { _ = listener.Close() }() // nothing that matters was sent
		link, c.received = conn, listener.Chunks
	}
	if c.cameras != nil {
		if err := c.startDetection(feeds); err != nil {
			return nil, err
		}
		defer c.detection.Close()
	}
	options.ReadOnly, options.Date = true, time.Now()
	if c.session, err = autopilot.NewSession(link, options); err != nil {
		return nil, err
	}
	if c.Mission.LandingTarget {
		// The session sends none, but then loads the link as a flight with targets would.
		below := autopilot.LandingTarget{OffsetNED: r3.Vec{Z: 1}, BodyToNED: r3.Rotation{Real: 1}}
		if err := c.session.SendLandingTarget(c.now(), below); err != nil {
			return nil, err
		}
	}
	if err := c.run(ctx); err != nil {
		return nil, err
	}
	if ctx.Err() != nil {
		return c.list.Items(), nil
	}
	return c.list.Conclude(), nil
}

// startDetection gives each feed that is open a surveyor. If that fails, it closes them all.
func (c *checker) startDetection(feeds []live.Feed) error {
	config := live.Config{Mission: c.Mission, Epoch: c.epoch}
	for i := range feeds {
		if feeds[i].Source == nil {
			continue
		}
		surveyor, err := newSurveyor(c.Mission, c.list)
		if err != nil {
			return errors.Join(err, config.WithFeeds(feeds).CloseFeeds())
		}
		feeds[i].Detector = surveyor
	}
	c.detection = live.StartDetection(config.WithFeeds(feeds), live.Consumer{Take: c.queue})
	return nil
}

func (c *checker) queue(ctx context.Context, _ *image.Gray, found control.Frame) {
	select {
	case c.frames <- found:
	case <-ctx.Done():
	}
}

func (c *checker) now() time.Duration { return c.clock.Now().Sub(c.epoch) }

func (c *checker) run(ctx context.Context) error {
	ticker := c.clock.NewTicker()
	defer ticker.Stop()
	for !c.finished() {
		if err := c.clock.Err(); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case chunk, open := <-c.received:
			if !open {
				c.received = nil
			}
			c.session.Receive(chunk.At, chunk.Data)
		case frame := <-c.frames:
			c.step(&frame)
		case <-ticker.C:
			c.step(nil)
		case notice := <-c.detection.Dropped:
			if notice.Warning {
				return errors.New(notice.Text)
			}
		case err := <-c.detection.Ended:
			if !errors.Is(err, io.EOF) {
				return err
			}
			c.cameras = nil
		}
	}
	return nil
}

func (c *checker) finished() bool {
	now := c.now()
	nothingOpen := c.cameras == nil && c.received == nil
	halfMissing := c.cameras == nil || c.session.State().Firmware == ""
	return now > c.Duration || nothingOpen || halfMissing && now > preflight.Settle
}

func (c *checker) step(frame *control.Frame) {
	now := c.now()
	// A link that cannot be written fails the clock's item.
	_, _ = c.session.Tick(now), c.session.FillUplink(now)
	step := flight.Step{Input: control.Input{
		Now: now, Vehicle: c.session.State(), Attitudes: c.session.Attitudes(), Frame: frame,
	}}
	if gimbal, _ := c.Mission.Gimbal(); gimbal.Present {
		step.Input.Gimbal = new(c.session.Gimbal())
	}
	for _, n := range c.session.Notices() {
		step.Notices = append(step.Notices, flight.Notice(n))
	}
	for _, camera := range c.cameras {
		step.Notices = append(step.Notices, camera.Notices()...)
		camera.Step(step)
	}
	c.list.Step(step)
	c.list.Inspect(c.session)
	if !c.prompted && frame != nil && step.Input.Vehicle.Clock.Synced {
		c.prompted = true
		c.Ready(c.Duration - now)
	}
}
