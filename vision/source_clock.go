package vision

import "time"

// videoClock turns a file's timestamps into rising times from the first frame. A frame with no stamp,
// or with one that goes back, as where two recordings were joined, follows the frame before it by the latest interval.
type videoClock struct {
	interval time.Duration
	// origin is the stamp that stands for time zero, once a frame has had a stamp.
	origin, last      time.Duration
	started, anchored bool
}

func (c *videoClock) next(stamp time.Duration, stamped bool) time.Duration {
	const joint = time.Second // a step back that is no mere disorder
	at := stamp - c.origin
	switch {
	case stamped && c.anchored && at > c.last:
		c.interval, c.last = at-c.last, at
	case c.started:
		c.last += c.interval
	}
	if stamped && (!c.anchored || c.last-at >= joint) {
		c.anchored, c.origin = true, stamp-c.last
	}
	c.started = true
	return c.last
}
