package sim

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/weber/weber/internal/sim/vehicle"
)

// detectionTime is how long the simulated companion computer takes over a frame.
const detectionTime = 8 * time.Millisecond

// exposure is the moment that a frame shows. Its durations count from the simulation's start.
type exposure struct {
	index          int
	t              float64
	truth          vehicle.Truth
	stamp, arrival time.Duration
}

// frameTiming moves frames from the shutter, through the camera's delay, to a detector that takes the newest.
type frameTiming struct {
	period, delay time.Duration
	faults        Faults
	random        *rand.Rand

	count       int
	nextShutter time.Duration
	inTransit   []exposure
	// detecting is the frame in the detector, which has it until done.
	detecting *exposure
	done      time.Duration
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// step exposes a frame if one is due, and returns the frame whose detection ends now, if any.
func (f *frameTiming) step(now time.Duration, t float64, truth func() vehicle.Truth) (finished *exposure) {
	if now >= f.nextShutter {
		f.nextShutter += f.period
		f.expose(now, t, truth())
	}
	if f.detecting != nil && now >= f.done {
		finished, f.detecting = f.detecting, nil
	}
	arrived := 0
	for arrived < len(f.inTransit) && f.inTransit[arrived].arrival <= now {
		arrived++
	}
	if f.detecting == nil && arrived > 0 {
		newest := f.inTransit[arrived-1]
		f.detecting, f.done = &newest, now+max(detectionTime, seconds(f.faults.amount(SlowDetector, t)))
		f.inTransit = slices.Delete(f.inTransit, 0, arrived)
	}
	return finished
}

func (f *frameTiming) expose(now time.Duration, t float64, truth vehicle.Truth) {
	if f.faults.has(CameraLost, t) {
		return
	}
	shot := exposure{index: f.count, t: t, truth: truth, stamp: now - seconds(f.faults.amount(StaleFrames, t)), arrival: now + f.delay}
	if jitter := f.faults.amount(StampJitter, t); jitter > 0 {
		shot.stamp += seconds(jitter * (2*f.random.Float64() - 1))
	}
	if lag := f.faults.amount(CameraLag, t); lag > 0 {
		shot.arrival += seconds(lag * f.random.Float64())
	}
	if n := len(f.inTransit); n > 0 {
		shot.arrival = max(shot.arrival, f.inTransit[n-1].arrival)
	}
	f.count++
	f.inTransit = append(f.inTransit, shot)
}
