package estimator

import (
	"fmt"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight/control/stage"
	"github.com/weber/weber/internal/mission"
)

// camera is what the estimator keeps for one of the mission's.
type camera struct {
	bearings.Camera
	// head is nil unless it is on a gimbal. Mount is then as that turned it at the last frame.
	head  *head
	label string
	delay time.Duration
	// frameAt is when its last frame came, and stamp that frame's exposure.
	frameAt, stamp time.Duration
	// age is how old its frames have lately been, at most, when they came. A camera whose last frame
	// was older than the others will wait for is behind.
	age    time.Duration
	behind bool
	// interval is the mean time between its frames, in seconds.
	interval float64
	// lost is true from the warning that it has fallen silent until its next frame.
	lost bool
}

func newCamera(c mission.Camera) camera {
	return camera{
		Camera: bearings.Camera{Lens: c.Lens, Mount: c.Mount}, label: c.Label(), delay: c.Delay,
		frameAt: stage.Never, stamp: stage.Never, head: newHead(c),
	}
}

func (c *camera) running(now time.Duration) bool { return now-c.frameAt <= FrameTimeout }

// note takes the timing of a frame that has just come.
func (e *Estimator) note(frame Frame, now time.Duration, log *stage.Log) {
	c, t := &e.cameras[frame.Camera], &e.last.Timing
	gap := (now - c.frameAt).Seconds()
	if gap < 1 {
		c.interval += (gap - c.interval) * gap / (gap + 1)
	}
	if c.interval > 0.125 {
		log.Warn("slow"+c.label, "%sdetection has slowed to %.0f Hz; lower camera.size, or free the processor",
			c.label, 1/c.interval)
	}
	if c.lost {
		log.Say(false, c.label+"frames are coming again")
	}
	if now-t.FrameAt > FrameTimeout {
		e.framesSince = now
	}
	age, longest := now-frame.Exposure, max(c.delay, 0)+ordering.patience
	fading := time.Duration(float64(c.age-age) * gap / (gap + ordering.memory))
	c.age, c.behind = min(max(age, c.age-fading), longest), age > longest
	c.frameAt, c.stamp, c.lost = now, frame.Exposure, false

	t.FrameAt, t.Interval = now, 0
	for i := range e.cameras {
		if other := &e.cameras[i]; other.running(now) {
			t.Interval = max(t.Interval, other.interval)
		}
	}
}

// nameLost says which cameras have fallen silent while others have not. That all have is a fault, for the monitors.
func (e *Estimator) nameLost(now time.Duration, log *stage.Log) {
	for i := range e.cameras {
		c := &e.cameras[i]
		// A camera's first frame may come as much later than another's as its delay.
		due := max(c.frameAt, e.framesSince+max(c.delay, 0))
		if !c.lost && e.last.FrameAt-due > FrameTimeout && now-e.last.FrameAt <= FrameTimeout {
			c.lost = true
			log.Say(true, fmt.Sprintf("%sno frames are coming; carrying on with the others while the point is known", c.label))
		}
	}
}
