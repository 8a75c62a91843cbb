package report

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/weber/weber/internal/record/hold"
)

// The verdict is judged on the flight's end, kept in tenths of a second.
const (
	slotsPerSecond = 10
	window         = hold.WindowS * slotsPerSecond
)

// recent keeps the squares of a value over the end of the time guided.
type recent struct {
	slots [window]struct{ squares, count float64 }
	// newest counts slots from the start of guidance.
	newest int
}

func (r *recent) add(guided, v float64) {
	if !plottable(guided*slotsPerSecond, v) {
		return
	}
	now := max(r.newest, int(guided*slotsPerSecond))
	for n := range min(now-r.newest, window) {
		slot := &r.slots[(now-n)%window]
		slot.squares, slot.count = 0, 0
	}
	r.newest = now
	r.slots[now%window].squares += v * v
	r.slots[now%window].count++
}

// rms covers the window, or the later half of a shorter flight, and says how many seconds that was.
func (r *recent) rms() (rms, seconds float64, ok bool) {
	slots := min(window, r.newest/2+1)
	var squares, count float64
	for back := range slots {
		slot := r.slots[(r.newest-back)%window]
		squares, count = squares+slot.squares, count+slot.count
	}
	return math.Sqrt(squares / count), float64(slots) / slotsPerSecond, count > 0
}

// binRatio is the histogram's resolution: each bin is 1% wider than the last.
const binRatio = 1.01

// histogram gives quantiles of durations in bounded memory.
type histogram struct {
	bins    map[int]int
	count   int
	longest time.Duration
}

func (h *histogram) add(d time.Duration) {
	if d <= 0 {
		return
	}
	if h.bins == nil {
		h.bins = map[int]int{}
	}
	h.bins[int(math.Round(math.Log(float64(d))/math.Log(binRatio)))]++
	h.count++
	h.longest = max(h.longest, d)
}

func (h *histogram) quantile(q float64) time.Duration {
	below := 0
	for _, bin := range slices.Sorted(maps.Keys(h.bins)) {
		if below += h.bins[bin]; float64(below) >= q*float64(h.count) {
			return min(h.longest, time.Duration(math.Pow(binRatio, float64(bin))))
		}
	}
	return h.longest
}
