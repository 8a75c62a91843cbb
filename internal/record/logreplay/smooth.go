package logreplay

import (
	"cmp"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/record/logsummary"
)

const (
	// fineGap is the longest gap that is left in a log whose start is sought.
	fineGap = 25 * time.Millisecond
	// finestGap is that for the bearings. Straight lines between samples at 100 Hz cut corners of 0.04°.
	finestGap = 4 * time.Millisecond
)

// widestGap is the longest gap in a run that is filled: what the step function accepts in flight, or
// more in a log that came over a slow radio, which would otherwise give nothing.
func widestGap(run logsummary.Run) time.Duration {
	usual := (run.Last - run.First) / time.Duration(max(run.Attitudes-1, 1))
	return min(max(400*time.Millisecond, min(usual, time.Second)*5/2), 1200*time.Millisecond)
}

// smoother fills the gaps of a slow log along a cubic, which cuts fewer corners than the
// step function's own interpolation. It can, because a log also tells what came next.
type smoother struct {
	emit func(autopilot.Attitude)
	// Gaps longer than finest, or than fineGap if that is zero, are filled, up to widest.
	finest, widest time.Duration
	// last holds the latest samples, of which the newest has not been passed on.
	last  [4]autopilot.Attitude
	count int
}

func (s *smoother) add(a autopilot.Attitude) {
	if s.count == 0 {
		s.last = [4]autopilot.Attitude{a, a, a, a}
	} else if geom.Compose(geom.Inverse(s.last[3].BodyToNED), a.BodyToNED).Real < 0 {
		a.BodyToNED = r3.Rotation(quat.Scale(-1, quat.Number(a.BodyToNED)))
	}
	s.last = [4]autopilot.Attitude{s.last[1], s.last[2], s.last[3], a}
	if s.count++; s.count == 1 {
		return
	}
	from, to := s.last[1], s.last[2]
	finest := cmp.Or(s.finest, fineGap)
	if gap := to.Boot - from.Boot; gap > finest && gap <= s.widest {
		chord := slope(from, to)
		leaving, arriving := s.tangent(chord, gap, s.last[0], from), s.tangent(chord, gap, to, s.last[3])
		for i, steps := time.Duration(1), gap/(finest/2); i < steps; i++ {
			t := float64(i) / float64(steps)
			bend := quat.Sub(quat.Scale(1-t, quat.Sub(leaving, chord)), quat.Scale(t, quat.Sub(arriving, chord)))
			q := quat.Add(quat.Number(from.BodyToNED), quat.Scale(t*gap.Seconds(), quat.Add(chord, quat.Scale(1-t, bend))))
			s.emit(autopilot.Attitude{Boot: from.Boot + gap*i/steps, BodyToNED: r3.Rotation(quat.Scale(1/quat.Abs(q), q))})
		}
	}
	s.emit(to)
}

// flush passes on what is left, and starts anew.
func (s *smoother) flush() {
	if s.count > 0 {
		s.add(s.last[3])
	}
	s.count = 0
}

func slope(a, b autopilot.Attitude) quat.Number {
	return quat.Scale(1/(b.Boot-a.Boot).Seconds(), quat.Sub(quat.Number(b.BodyToNED), quat.Number(a.BodyToNED)))
}

// tangent is a parabola's slope where a gap with that chord meets the neighbouring gap from a to b.
// A neighbour that is much shorter says more about the timestamps' rounding than about the motion.
func (s *smoother) tangent(chord quat.Number, gap time.Duration, a, b autopilot.Attitude) quat.Number {
	other := b.Boot - a.Boot
	if other < gap/4 || other > s.widest {
		return chord
	}
	return quat.Add(chord, quat.Scale(float64(gap)/float64(gap+other), quat.Sub(slope(a, b), chord)))
}
