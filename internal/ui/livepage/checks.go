package livepage

import (
	"sync/atomic"
	"time"

	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/setup/preflight"
)

// A pre-flight list is judged again after checksFresh, and is not shown after checksStale.
const checksFresh, checksStale = time.Second, 5 * time.Second

// checks keeps the pre-flight list. Judging it looks at the disk, which may stall, so nobody waits for that.
type checks struct {
	busy   atomic.Bool
	latest atomic.Pointer[judged]
}

type judged struct {
	items []preflight.Item
	at    time.Time
}

func (c *checks) get(judge func() []preflight.Item) []preflight.Item {
	latest := c.latest.Load()
	if judge != nil && (latest == nil || time.Since(latest.at) > checksFresh) && c.busy.CompareAndSwap(false, true) {
		go func() {
			defer guard.Recover("the pre-flight list")
			defer c.busy.Store(false)
			c.latest.Store(&judged{judge(), time.Now()})
		}()
	}
	if latest == nil || time.Since(latest.at) > checksStale {
		return nil
	}
	return latest.items
}
