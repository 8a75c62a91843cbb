package autopilot

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

const (
	// px4SoundFlags is the first version whose estimator's flags say whether the estimate is valid. Before it they
	// say whether it is being corrected now, and any fault bit, such as one clipped accelerometer sample, clears
	// them all, although PX4 itself flies on.
	px4SoundFlags = 1<<24 | 16<<16
	// flagGrace is how long such a flag may stay clear. PX4 flies unaided for 5 s.
	flagGrace = 2 * time.Second
)

// verdict is the estimator's own word on one part of its estimate. The zero value trusts one that says nothing.
type verdict struct {
	invalid bool
	flagged stamp
}

func (v *verdict) hear(now time.Duration, valid bool, grace time.Duration) {
	if valid {
		v.flagged = stampAt(now)
	}
	v.invalid = !valid && (grace == 0 || !v.flagged.within(now, grace))
}

// validity holds the verdicts on the horizontal position and velocity, and on the height.
type validity struct{ position, velocity, height verdict }

func (s *Session) judge(now time.Duration, flags common.ESTIMATOR_STATUS_FLAGS) {
	var grace time.Duration
	if s.firmware == PX4 && s.release != 0 && s.release < px4SoundFlags {
		grace = flagGrace
	}
	v, aided := &s.telemetry.validity, flags&common.ESTIMATOR_CONST_POS_MODE == 0
	v.velocity.hear(now, aided && flags&common.ESTIMATOR_VELOCITY_HORIZ != 0, grace)
	v.position.hear(now, aided && flags&(common.ESTIMATOR_POS_HORIZ_REL|common.ESTIMATOR_POS_HORIZ_ABS) != 0, grace)
	v.height.hear(now, flags&(common.ESTIMATOR_VELOCITY_VERT|common.ESTIMATOR_POS_VERT_ABS) != 0, grace)
}
