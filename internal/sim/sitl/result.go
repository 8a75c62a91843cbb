package sitl

import (
	"time"

	"github.com/weber/weber/internal/sim"
)

// Result is a flight's score, with what it was flown on.
type Result struct {
	sim.Result
	// Version is the firmware's.
	Version  string
	Settings []Setting
	// FrameRate and FrameAge say how well this computer kept up: they are the frames
	// that reached the loop in a second, and their mean age by then.
	FrameRate float64
	FrameAge  time.Duration

	events []sim.Event
	frames int
	ages   time.Duration
}

func (r *Result) countFrame(age time.Duration) {
	r.frames++
	r.ages += age
}
