package bench

import (
	"math"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// ThreadTime reads the calling thread's processor time. The goroutine must be locked to its thread.
func ThreadTime() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now) // it fails only for an unknown clock
	return time.Duration(now.Nano())
}

// processTime reads the processor time of all threads.
func processTime() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &now)
	return time.Duration(now.Nano())
}

// Timing sums up one stage over all frames, in milliseconds.
type Timing struct {
	Mean   float64 `json:"mean_ms"`
	Median float64 `json:"median_ms"`
	P99    float64 `json:"p99_ms"`
	Worst  float64 `json:"worst_ms"`
}

// Laps are one stage's times, a frame each.
type Laps []time.Duration

// Time runs work as the next lap.
func (l *Laps) Time(work func()) {
	start := ThreadTime()
	work()
	*l = append(*l, ThreadTime()-start)
}

// Timing takes percentiles by nearest rank.
func (l Laps) Timing() Timing {
	if len(l) == 0 {
		return Timing{}
	}
	sorted := slices.Sorted(slices.Values(l))
	var sum time.Duration
	for _, lap := range l {
		sum += lap
	}
	rank := func(share float64) float64 { return 1000 * sorted[int(math.Ceil(share*float64(len(l))))-1].Seconds() }
	return Timing{Mean: 1000 * sum.Seconds() / float64(len(l)), Median: rank(0.5), P99: rank(0.99), Worst: rank(1)}
}
