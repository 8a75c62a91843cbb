package live

import (
	"testing"
	"time"

	"github.com/weber/weber/internal/flight"
)

func TestTheKernelsTicksGoOnAndArePutOffByARestart(t *testing.T) {
	ticks := make(chan time.Time, 1024)
	ticker, ok := kernelTicker(func() { ticks <- time.Now() })
	if !ok {
		t.Fatal("there is no ticker")
	}
	defer ticker.Stop()
	// A stalled test may take a tick that was already due, so one round in several must show the delay.
	for range 50 {
		<-ticks
		time.Sleep(flight.Period / 2)
		restarted := time.Now()
		ticker.Restart()
		if (<-ticks).Sub(restarted) >= flight.Period {
			return
		}
	}
	t.Error("no tick was put off")
}
