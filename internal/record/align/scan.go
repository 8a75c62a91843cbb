package align

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
)

const (
	scanStep = 20 * time.Millisecond
	// scanJerks are tried at every step of the log, and refineJerks at the best few.
	scanJerks   = 96
	refineJerks = 1500
	keptPeaks   = 6
	// margin is the attitude kept on each side of a peak, for refining it.
	margin = 200 * time.Millisecond
)

// peak is a start for the clip that is better than its neighbours.
type peak struct {
	run       int
	start     time.Duration
	evidence  float64
	attitudes *grid

	// shrink is the typical factor by which the attitude shrinks a jerk, moments counts
	// the independent jerks, and sigma is the start's standard deviation.
	shrink  float64
	moments int
	sigma   time.Duration
}

// scanner slides the clip along the log, holding only a clip's length of attitude.
type scanner struct {
	jerks  []jerk
	length time.Duration
	peaks  []peak

	run     int
	history bearings.History
	grid    grid
	// next is the start to try next, and before holds the evidence of the two before it.
	next   time.Duration
	before [2]float64
}

func (s *scanner) add(run int, boot time.Duration, bodyToNED r3.Rotation) {
	if len(s.grid.attitudes) == 0 || run != s.run || boot-s.grid.end() > s.length {
		s.finish()
		s.run, s.history, s.grid, s.next, s.before = run, bearings.History{}, grid{start: boot}, boot-s.length, [2]float64{}
	}
	s.history.Add(boot, bodyToNED)
	s.grid.extend(&s.history, boot)
	s.tryUntil(boot - s.length - margin)
}

// finish tries the starts at which the clip runs past the end of the attitude.
func (s *scanner) finish() {
	if time.Duration(len(s.grid.attitudes))*gridStep > time.Second {
		s.tryUntil(s.grid.end())
	}
}

func (s *scanner) tryUntil(last time.Duration) {
	for ; s.next <= last; s.next += scanStep {
		here, _ := evidence(s.jerks, &s.grid, s.next)
		if top := s.before[1]; top > 0 && top > s.before[0] && top >= here {
			s.keep(peak{run: s.run, start: s.next - scanStep, evidence: top})
		}
		s.before = [2]float64{s.before[1], here}
		s.grid.forget(s.next - margin)
	}
}

// keep holds on to the best peaks, and of two that are close, the better.
func (s *scanner) keep(p peak) {
	i := slices.IndexFunc(s.peaks, func(o peak) bool { return o.run == p.run && (o.start-p.start).Abs() < margin })
	if i >= 0 {
		if s.peaks[i].evidence > p.evidence {
			return
		}
		s.peaks = slices.Delete(s.peaks, i, i+1)
	}
	if len(s.peaks) == keptPeaks && s.peaks[keptPeaks-1].evidence > p.evidence {
		return
	}
	p.attitudes = s.grid.clone()
	s.peaks = append(s.peaks, p)
	bestFirst(s.peaks)
	s.peaks = s.peaks[:min(len(s.peaks), keptPeaks)]
}

func bestFirst(peaks []peak) {
	slices.SortStableFunc(peaks, func(a, b peak) int { return cmp.Compare(b.evidence, a.evidence) })
}

// refine climbs to the peak's top, and measures it. Jerks more than apart from each other count as independent.
func (p *peak) refine(jerks []jerk, apart time.Duration) {
	// Only jerks that have attitude throughout the climb may take part, or the overlap would pull on it.
	jerks = slices.DeleteFunc(slices.Clone(jerks), func(j jerk) bool {
		_, early := j.left(p.attitudes, p.start-2*scanStep)
		_, late := j.left(p.attitudes, p.start+2*scanStep)
		return !early || !late
	})
	var count int
	p.evidence, count = evidence(jerks, p.attitudes, p.start)
	for step, moves := scanStep, 0; step > 100*time.Microsecond; {
		from := p.start
		for _, start := range [2]time.Duration{from - step, from + step} {
			if sum, n := evidence(jerks, p.attitudes, start); sum > p.evidence {
				p.start, p.evidence, count = start, sum, n
			}
		}
		if moves++; p.start == from || moves > 6 {
			step /= 2
		}
	}
	p.shrink = math.Exp(p.evidence / float64(max(count, 1)))

	var noise, slope float64
	moments := map[time.Duration]bool{}
	for _, j := range jerks {
		left, ok := j.left(p.attitudes, p.start)
		if later, okLater := j.left(p.attitudes, p.start+gridStep); ok && okLater {
			weight := 1 / math.Exp(j.size)
			noise, slope = noise+min(weight*r3.Norm2(left), 1), slope+weight*r3.Norm2(r3.Sub(later, left))
			moments[j.at[0]/apart] = true
		}
	}
	p.moments, p.sigma = len(moments), time.Hour
	if steps := math.Sqrt(noise / slope / float64(p.moments)); steps < 1000 {
		p.sigma = time.Duration(steps * float64(gridStep))
	}
}
