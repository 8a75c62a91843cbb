package autopilot

import (
	"maps"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/geom"
)

// quietAsks go unheeded before a stream is left alone.
const quietAsks = 3

// quiet turns off the streams that nobody reads, on a serial port that has no room for them. PX4 slows all
// of a port's streams alike, so at 57600 baud its defaults leave 6 attitudes a second. On a network,
// other programs may be reading them.
type quiet struct {
	// heard counts the unread messages in this window by id, and asks the requests to end each.
	heard, asks map[uint32]int
	owed        []uint32
}

// unread notes a message that the Session has no use for.
func (s *Session) unread(id uint32) {
	if q := &s.quiet; s.options.Endpoint.kind == serialPort {
		if q.heard == nil {
			q.heard, q.asks = map[uint32]int{}, map[uint32]int{}
		}
		q.heard[id]++
	}
}

// makeRoom ends a window, in which attitude came at pace times its planned rate, and received bytes came a second.
func (s *Session) makeRoom(pace, received float64) {
	const starved, flooded, mostBoost, fullLine = 0.9, 1.2, 4, 0.9
	q, capacity := &s.quiet, s.options.Endpoint.capacity()
	full := capacity > 0 && received > lineShare*capacity
	if pace < starved || full {
		q.owed = slices.DeleteFunc(slices.Sorted(maps.Keys(q.heard)), func(id uint32) bool {
			return q.heard[id] < 2 || q.asks[id] == quietAsks
		})
	}
	clear(q.heard)
	// PX4 also charges for streams that have nothing to send, and so are never heard. Asking
	// for more enlarges our share of its limit, which it keeps to whatever is asked.
	switch st := &s.streams; {
	case full && received > fullLine*capacity:
		// Its limit has been set above what the line carries.
		st.boost = 1
	case s.firmware == PX4 && capacity > 0 && pace > 0 && (pace < starved && !full || pace > flooded):
		st.boost = geom.Clamp(max(st.boost, 1)/pace, 1, mostBoost)
	}
}

func (s *Session) askQuiet(now time.Duration) {
	for q := &s.quiet; len(q.owed) > 0 && s.choreTurn(); q.owed = q.owed[1:] {
		q.asks[q.owed[0]]++
		s.command(now, common.MessageCommandLong{
			Command: common.MAV_CMD_SET_MESSAGE_INTERVAL, Param1: float32(q.owed[0]), Param2: -1,
		})
	}
}
