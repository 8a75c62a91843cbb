package recordings

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/bootclock"
	"github.com/weber/weber/internal/base/geom"
)

const (
	// Two attitudes of one run that lie within sameMoment differ by no more than rounding, in radians,
	// and the turn at maxRate, in radians a second.
	sameMoment        = 30 * time.Millisecond
	rounding, maxRate = 0.004, 5
)

// orderedRun is what has passed since the clock last started.
type orderedRun struct {
	// recent are the attitudes that a link may still repeat. The last has the time latest, and came at received.
	recent           []autopilot.Attitude
	latest, received time.Duration
	// local and global are the newest positions.
	local  common.MessageLocalPositionNed
	global common.MessageGlobalPositionInt
	links  bootclock.Links
	// lateBoot is the time of the last late attitude, and lateCount how many have followed one another up to it.
	lateBoot  time.Duration
	lateCount int
}

// superseded notes a position, and reports whether it is older than the newest. Both times are in milliseconds.
func (r *orderedRun) superseded(sequence uint8, boot, newest uint32) bool {
	late := bootclock.Superseded(milliseconds(boot), milliseconds(newest), r.latest)
	r.links.Timed(sequence, late)
	return late
}

func (r *orderedRun) followsLate(boot time.Duration) bool {
	return (boot - r.lateBoot).Abs() <= bootclock.Leap
}

// find returns the place of a time among the recent attitudes.
func (r *orderedRun) find(boot time.Duration) (int, bool) {
	return slices.BinarySearchFunc(r.recent, boot, func(a autopilot.Attitude, t time.Duration) int {
		return cmp.Compare(a.Boot, t)
	})
}

// contradicts reports whether the vehicle mostly lay otherwise at the times of these attitudes, so that they
// are of another run.
func (r *orderedRun) contradicts(attitudes []autopilot.Attitude) bool {
	votes := 0
	for _, a := range attitudes {
		i, _ := r.find(a.Boot)
		if i == len(r.recent) || r.recent[i].Boot-a.Boot > sameMoment {
			continue
		}
		turn := geom.Compose(geom.Inverse(a.BodyToNED), r.recent[i].BodyToNED)
		angle := 2 * math.Atan2(math.Hypot(math.Hypot(turn.Imag, turn.Jmag), turn.Kmag), math.Abs(turn.Real))
		if angle > rounding+maxRate*(r.recent[i].Boot-a.Boot).Seconds() {
			votes++
		} else {
			votes--
		}
	}
	return votes > 0
}
