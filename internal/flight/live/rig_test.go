package live

import (
	"bytes"
	"context"
	"errors"
	"image"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv/livetest"
	"github.com/weber/weber/vision"
)

const frameInterval = 40 * time.Millisecond

// downlink is the vehicle's end of a cable. It drops what nobody reads.
type downlink chan []byte

func (d downlink) Write(frame []byte) (int, error) {
	select {
	case d <- bytes.Clone(frame):
	default:
	}
	return len(frame), nil
}

// cable is weber's end, and keeps what weber sends.
type cable struct {
	down   downlink
	up     io.Writer
	closed chan struct{}
	// cut loses what weber sends.
	cut atomic.Bool

	mu   sync.Mutex
	sent []sentMessage
}

type sentMessage struct {
	at time.Time
	message.Message
}

func (c *cable) Read(p []byte) (int, error) {
	select {
	case frame := <-c.down:
		select {
		case <-time.After(100 * time.Microsecond): // no cable is instant
			return copy(p, frame), nil
		case <-c.closed:
		}
	case <-c.closed:
	}
	return 0, io.ErrClosedPipe
}

func (c *cable) Write(p []byte) (int, error) {
	frame, err := wire.Parse(p)
	if err != nil {
		return 0, err
	}
	c.mu.Lock()
	c.sent = append(c.sent, sentMessage{time.Now(), frame.Message()})
	c.mu.Unlock()
	if c.cut.Load() {
		return len(p), nil
	}
	return c.up.Write(p)
}

func (c *cable) Close() error {
	close(c.closed)
	return nil
}

// sent returns the messages of one type that weber has sent, and their times.
func sent[M message.Message](c *cable) (messages []M, times []time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.sent {
		if m, ok := s.Message.(M); ok {
			messages, times = append(messages, m), append(times, s.at)
		}
	}
	return messages, times
}

// sourceFunc is a camera whose every frame is a function's.
type sourceFunc func(ctx context.Context) (vision.Frame, error)

func (f sourceFunc) Next(ctx context.Context) (vision.Frame, error) { return f(ctx) }
func (sourceFunc) Close() error                                     { return nil }

// rig is a simulated vehicle with a cable and a camera, for use in a synctest bubble.
type rig struct {
	*livetest.Field
	mission mission.Mission
	cable   *cable
	// lag comes before a frame's stamp, so only camera.delay can make up for it.
	lag      time.Duration
	interval time.Duration

	mu sync.Mutex
	// spoil changes each picture; if it returns nil, the read never returns.
	spoil func(*image.Gray) *image.Gray
	opens int
	steps []flight.Step
}

func newRig(t *testing.T, s scenario.Scenario, configure ...func(*vehicle.Config)) *rig {
	config := sim.VehicleConfig(s)
	for _, change := range configure {
		change(&config)
	}
	r := &rig{mission: s.Mission, cable: &cable{down: make(downlink, 64), closed: make(chan struct{})}, interval: frameInterval}
	r.mission.Camera.Source, r.mission.Link.Endpoint = "/dev/video0", "udpin:127.0.0.1:1"
	r.Field = livetest.Start(t, s, config, r.cable.down)
	r.cable.up = r.Field
	return r
}

func (r *rig) spoilWith(spoil func(*image.Gray) *image.Gray) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.spoil = spoil
}

func (r *rig) openCount() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.opens
}

func (r *rig) open(string, vision.SourceOptions) (vision.Source, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.opens++
	return sourceFunc(func(ctx context.Context) (vision.Frame, error) {
		if err := sleep(ctx, r.interval-r.lag); err != nil {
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
		if err := errors.Join(sleep(ctx, r.lag), ctx.Err()); err != nil {
			return vision.Frame{}, err
		}
		return vision.Frame{Gray: img, Captured: time.Now(), Arrived: time.Now()}, nil
	}), nil
}

func (r *rig) Wire(time.Duration, bool, []byte) {}
func (r *rig) Image(*image.Gray, control.Frame) {}

func (r *rig) Step(step flight.Step) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.steps = append(r.steps, step)
}

func (r *rig) history() []flight.Step {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.steps)
}

func (r *rig) state() control.State {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.steps) == 0 {
		return control.Standby
	}
	return r.steps[len(r.steps)-1].Output.State
}

// said returns every event and notice so far, one a line.
func (r *rig) said() string {
	var text strings.Builder
	for _, step := range r.history() {
		for _, e := range step.Output.Events {
			text.WriteString(e.Text + "\n")
		}
		for _, n := range step.Notices {
			text.WriteString(n.Text + "\n")
		}
	}
	return text.String()
}

// fly starts a flight that engages by itself. It returns a function that waits for its end.
func (r *rig) fly(ctx context.Context, t *testing.T, configure ...func(*Config)) (wait func() error) {
	t.Helper()
	camera, err := OpenCamera(ctx, r.mission.Camera, r.open)
	if err != nil {
		t.Fatal(err)
	}
	config := Config{Mission: r.mission, Conn: r.cable, Source: camera, Options: flight.Options{Engage: true, Observers: []flight.Observer{r}}}
	for _, change := range configure {
		change(&config)
	}
	ended := make(chan error, 1)
	go func() { ended <- Run(ctx, config) }()
	wait = sync.OnceValue(func() error { return <-ended })
	t.Cleanup(func() { _ = wait() })
	return wait
}

func (r *rig) await(t *testing.T, what string, limit time.Duration, met func() bool) {
	t.Helper()
	for start := time.Now(); !met(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > limit {
			t.Fatalf("not within %v: %s; weber said:\n%s", limit, what, r.said())
		}
	}
}

func (r *rig) awaitState(t *testing.T, state control.State, limit time.Duration) {
	t.Helper()
	r.await(t, "the state "+string(state), limit, func() bool { return r.state() == state })
}
