package vehicle

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// companionClock places the companion computer's timestamps on the autopilot's clock.
type companionClock struct {
	// synced is the autopilot's clock less the companion's, from TIMESYNC.
	synced time.Duration
	trips  int
	// quickest is the least that arrival has run ahead of a timestamp.
	quickest    time.Duration
	hasQuickest bool
}

func (c *companionClock) observeReply(boot time.Duration, m *common.MessageTimesync) {
	const slowest = 10 * time.Millisecond
	if trip := boot - time.Duration(m.Ts1); trip >= 0 && trip < slowest {
		c.synced, c.trips = boot-trip/2-time.Duration(m.Tc1), c.trips+1
	}
}

// byTimesync is PX4's way: until 500 of its own TIMESYNC requests have been answered within 10 ms,
// it takes the time of arrival.
func (c *companionClock) byTimesync(boot, stamp time.Duration) time.Duration {
	if c.trips < 500 {
		return boot
	}
	return stamp + c.synced
}

// byArrival is ArduPilot's way: the quickest message is taken to have had no delay at all,
// so only jitter is removed. The offset creeps up, to follow clocks that drift apart.
func (c *companionClock) byArrival(boot, stamp time.Duration) time.Duration {
	const creep = time.Millisecond
	if c.quickest += creep; !c.hasQuickest || boot-stamp < c.quickest {
		c.quickest, c.hasQuickest = boot-stamp, true
	}
	return stamp + c.quickest
}
