package mountdata

import (
	"context"
	"io"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/flight/live"
	"github.com/weber/weber/internal/setup/bundle"
	"github.com/weber/weber/internal/setup/mountfit"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
	"github.com/weber/weber/internal/testenv/livetest"
	"github.com/weber/weber/vision"
)

// cable is weber's end of the link. It notes the ids of the messages that weber sends.
type cable struct {
	field  *livetest.Field
	in     livetest.Outbox
	closed chan struct{}
	sent   map[uint32]bool
}

func (c *cable) Read(p []byte) (int, error) {
	select {
	case frame := <-c.in:
		return copy(p, frame), nil
	case <-c.closed:
		return 0, io.EOF
	}
}

func (c *cable) Write(p []byte) (int, error) {
	if frame, err := wire.Parse(p); err == nil {
		c.sent[frame.Message().GetID()] = true
	}
	return c.field.Write(p)
}

func (c *cable) Close() error {
	close(c.closed)
	return nil
}

// lateCamera delivers each picture delay after it was taken.
type lateCamera struct {
	field *livetest.Field
	delay time.Duration
}

func (c lateCamera) Close() error { return nil }

func (c lateCamera) Next(ctx context.Context) (vision.Frame, error) {
	img := c.field.Photograph()
	time.Sleep(c.delay)
	return vision.Frame{Gray: img, Captured: time.Now(), Arrived: time.Now()}, ctx.Err()
}

func start(t *testing.T, delay time.Duration) (live.Config, *cable) {
	scenario, in := livetest.Scenario(t, "ardupilot"), make(livetest.Outbox, 256)
	field := livetest.Start(t, scenario, sim.VehicleConfig(scenario), in)
	link := &cable{field, in, make(chan struct{}), map[uint32]bool{}}
	return live.Config{Mission: scenario.Mission, Conn: link, Source: lateCamera{field, delay}}, link
}

func TestLiveInAHover(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const delay, setpoint = 120 * time.Millisecond, 84
		config, link := start(t, delay)
		truth := config.Mission.Camera.Mount.CameraToBody
		config.Mission.Camera.Mount = config.Mission.Camera.Mount.Turned(0, 0, math.Pi/2)
		config.Mission.Camera.Delay = 30 * time.Millisecond
		go func() {
			for i := 0.0; t.Context().Err() == nil; i++ {
				link.field.With(func(v *vehicle.Vehicle) { v.FlyTo(r3.Vec{X: 1.2 * math.Sin(2.1*i), Y: 1.2 * math.Sin(i*i), Z: -5}) })
				select {
				case <-time.After(700 * time.Millisecond):
				case <-t.Context().Done():
				}
			}
		}()
		rec, err := Live(t.Context(), config, 20*time.Second, func(string) {})
		if err != nil {
			t.Fatal(err)
		}
		got, err := mountfit.Fit(rec)
		miss := r3.Norm(bundle.Log(geom.Compose(got.CameraToBody, geom.Inverse(truth)))) * 180 / math.Pi
		t.Logf("%.2f° off: %+v", miss, got)
		// The vehicle is photographed up to one of its ticks after it last moved.
		if err != nil || miss > 0.5 || (got.Lag-delay).Abs() > vehicle.Tick+3*time.Millisecond {
			t.Errorf("%.2f° off, with a delay of %v: %v", miss, got.Lag, err)
		}
		if len(link.sent) == 0 || link.sent[setpoint] || link.field.Truth().Intended != vehicle.Position {
			t.Errorf("it sent messages %v, and the mode is %v", link.sent, link.field.Truth().Intended)
		}
	})
}

func TestLiveWithoutAnAutopilot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		config, link := start(t, time.Second)
		link.in = nil
		_, err := Live(t.Context(), config, 20*time.Second, func(string) {})
		if err == nil || !strings.Contains(err.Error(), "no autopilot was heard") {
			t.Errorf("got %v", err)
		}
	})
}
