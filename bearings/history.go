package bearings

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/bootclock"
)

const (
	historySpan    = 3 * time.Second
	historySamples = 4096
	// Samples further apart than maxGap say too little about what lay between them.
	maxGap = 400 * time.Millisecond
	// maxLead is how far past the newest sample an attitude is extrapolated.
	maxLead = 60 * time.Millisecond
)

// History keeps the last three seconds of attitude. The zero value is ready for use.
type History struct {
	samples []attitude
	// behind are the samples since the newest that lie over a second before it.
	behind []attitude
}

type attitude struct {
	boot time.Duration
	q    quat.Number
}

// Add records the attitude at a time on the autopilot's clock. It ignores a rotation that is not
// one, and a sample that is late or repeated. A reboot starts the history anew: at once if the time is
// nearer to zero than to the newest, and otherwise when the earlier clock alone has run for half a second.
func (h *History) Add(boot time.Duration, bodyToNED r3.Rotation) {
	q := quat.Number(bodyToNED)
	norm := quat.Abs(q)
	if !(norm > 0.5 && norm < 2) {
		return
	}
	if newest, ok := h.Newest(); ok && boot <= newest {
		if newest-boot <= bootclock.Leap {
			return
		}
		if n := len(h.behind); n == historySamples || n > 0 && boot <= h.behind[n-1].boot {
			h.behind = nil
		}
		lasted := len(h.behind) > 0 && boot-h.behind[0].boot >= bootclock.Leap/2
		if !lasted && !bootclock.MayHaveRestarted(newest, boot, 0) {
			h.behind = append(h.behind, attitude{boot, quat.Scale(1/norm, q)})
			return
		}
		h.samples = h.behind
	}
	h.behind = nil
	for len(h.samples) >= historySamples || (len(h.samples) > 0 && boot-h.samples[0].boot > historySpan) {
		h.samples = h.samples[1:]
	}
	h.samples = append(h.samples, attitude{boot, quat.Scale(1/norm, q)})
}

// Newest returns the time of the latest sample, and false while there is none.
func (h *History) Newest() (time.Duration, bool) {
	if len(h.samples) == 0 {
		return 0, false
	}
	return h.samples[len(h.samples)-1].boot, true
}

// At interpolates the attitude. It returns false before the oldest sample, more than 60 ms
// after the newest, and in a gap of over 0.4 s.
func (h *History) At(boot time.Duration) (r3.Rotation, bool) {
	n := len(h.samples)
	i, exact := slices.BinarySearchFunc(h.samples, boot, func(a attitude, t time.Duration) int { return cmp.Compare(a.boot, t) })
	switch {
	case exact:
		return r3.Rotation(h.samples[i].q), true
	case i == 0 || n < 2 || boot-h.samples[n-1].boot > maxLead:
		return r3.Rotation{}, false
	}
	from := i - 1
	if i == n {
		// A rate taken over a few milliseconds would be mostly the timestamps' rounding.
		i = n - 1
		for from = i - 1; from > 0 && h.samples[i].boot-h.samples[from].boot < maxLead/4; {
			from--
		}
	}
	a, b := h.samples[from], h.samples[i]
	if b.boot-a.boot > maxGap {
		return r3.Rotation{}, false
	}
	return r3.Rotation(slerp(a.q, b.q, float64(boot-a.boot)/float64(b.boot-a.boot))), true
}

// slerp goes the given fraction of the shorter way from a to b.
func slerp(a, b quat.Number, fraction float64) quat.Number {
	turn := quat.Mul(quat.Conj(a), b)
	if turn.Real < 0 {
		turn = quat.Scale(-1, turn)
	}
	sine := math.Sqrt(turn.Imag*turn.Imag + turn.Jmag*turn.Jmag + turn.Kmag*turn.Kmag)
	if sine == 0 {
		return a
	}
	sin, cos := math.Sincos(fraction * math.Atan2(sine, turn.Real))
	turn = quat.Scale(sin/sine, turn)
	turn.Real = cos
	return quat.Mul(a, turn)
}
