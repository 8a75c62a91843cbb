package live

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/testenv/livetest"
	"github.com/weber/weber/vision"
)

func TestAFlightOutlastsOneCameraButNotBoth(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, livetest.Scenario(t, "px4"))
		first, second := r.Mission.Camera, r.Mission.Camera
		first.Name, second.Name = "first", "second"
		r.Mission, r.Interval = r.Mission.WithCameras(first, second), 80*time.Millisecond
		source, _ := r.Open("", vision.SourceOptions{})
		var broken atomic.Bool
		wait := r.fly(t.Context(), t, func(c *Config) {
			c.Others = []Feed{{Source: livetest.SourceFunc(func(ctx context.Context) (vision.Frame, error) {
				if broken.Load() {
					return vision.Frame{}, errors.New("no picture")
				}
				return source.Next(ctx)
			})}}
			beforeTracking(t, func() {
				if r.state() == control.Guiding {
					panic("a fault in the first camera's detector")
				}
			})(c)
		})
		r.awaitState(t, control.Guiding, 15*time.Second)
		time.Sleep(4 * time.Second)
		said := r.said()
		if r.state() != control.Guiding || r.Miss() > 0.5 ||
			!strings.Contains(said, "camera first: given up") || !strings.Contains(said, "camera first: no frames") {
			t.Fatalf("%s, %.2f m from the point; weber said:\n%s", r.state(), r.Miss(), said)
		}
		broken.Store(true)
		if err := wait(); err == nil || !strings.Contains(err.Error(), "no picture") {
			t.Errorf("the flight ended with %v", err)
		}
		r.wantHeld(t)
	})
}
