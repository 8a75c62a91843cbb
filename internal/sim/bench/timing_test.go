package bench

import (
	"testing"
	"time"
)

func TestTiming(t *testing.T) {
	var laps Laps
	if got := laps.Timing(); got != (Timing{}) {
		t.Errorf("no laps gave %+v", got)
	}
	for i := range 200 {
		laps = append(laps, time.Duration(200-i)*time.Second)
	}
	if got, want := laps.Timing(), (Timing{Mean: 100_500, Median: 100_000, P99: 198_000, Worst: 200_000}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
