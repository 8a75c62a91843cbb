package estimator

import (
	"time"
)

// ordering holds how the frames of several cameras are put in order of exposure, as the formation needs them.
var ordering = struct {
	// A frame waits for another camera's for as long as those have lately taken, and margin more, but for no more than
	// patience beyond that camera's delay, so that one which lags cannot hold up the rest. Lately is memory seconds.
	margin, patience time.Duration
	memory           float64
	// A frame that is out of order by no more than slack, as those of synchronised cameras are, is taken as
	// exposed just after the last. It keeps its own attitude, so the error is a few centimetres of travel at worst.
	slack time.Duration
}{margin: 10 * time.Millisecond, patience: 300 * time.Millisecond, memory: 3, slack: 10 * time.Millisecond}

// exposed is a stamp of a camera's, less what its stamps have proved to be late.
func (e *Estimator) exposed(camera int, stamp time.Duration) time.Duration {
	return stamp - e.formation.LatenessOf(camera)
}

// earliest returns the index of the waiting frame to take next. Each camera's own stay in the order in which they came.
func (e *Estimator) earliest() (first int) {
	var passed uint
	for i, frame := range e.waiting {
		best, bit := e.waiting[first], uint(1)<<frame.Camera
		if passed&bit == 0 && e.exposed(frame.Camera, frame.Exposure) < e.exposed(best.Camera, best.Exposure) {
			first = i
		}
		passed |= bit
	}
	return first
}

// mayBeOvertaken reports whether another camera may yet deliver a frame that was exposed before this one.
func (e *Estimator) mayBeOvertaken(frame Frame, now time.Duration) bool {
	exposed := e.exposed(frame.Camera, frame.Exposure)
	for i := range e.cameras {
		c := &e.cameras[i]
		if i == frame.Camera || !c.running(now) || c.behind {
			continue
		}
		if max(e.exposed(i, c.stamp), e.exposed(i, now-c.age-ordering.margin)) < exposed {
			return true
		}
	}
	return false
}

// overtaken reports whether a frame of another camera, exposed well after this one, has been taken already.
func (e *Estimator) overtaken(frame Frame) bool {
	return frame.Camera != e.taken.camera && e.exposed(frame.Camera, frame.Exposure) < e.taken.exposed-ordering.slack
}

// takenFrame is the last frame that the formation was given.
type takenFrame struct {
	camera        int
	exposed, boot time.Duration
}

// take notes that a frame goes to the formation, and returns the time to give it there.
func (e *Estimator) take(frame Frame, boot time.Duration) time.Duration {
	if early := e.taken.boot - boot; len(e.cameras) > 1 && early >= 0 && early <= 2*ordering.slack {
		boot = e.taken.boot + time.Microsecond
	}
	e.taken = takenFrame{frame.Camera, max(e.taken.exposed, e.exposed(frame.Camera, frame.Exposure)), boot}
	return boot
}
