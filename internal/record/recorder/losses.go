package recorder

import (
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/recordings/folder"
)

// reminder is the least time between two notices of loss.
const reminder = 10 * time.Second

var errBehind = errors.New("the disk or the processor is not keeping up; use a faster card, or a smaller or slower camera mode")

// losses counts what is dropped, from any goroutine.
type losses struct {
	frames, steps, messages atomic.Int64
	cause                   atomic.Pointer[error]
}

// add counts one loss, unless cause is nil.
func (l *losses) add(counter *atomic.Int64, cause error) {
	if cause != nil {
		latest := cause // only a loss allocates
		l.cause.Store(&latest)
		counter.Add(1)
	}
}

// told is what the operator last heard, and when.
type told struct {
	dropped folder.Dropped
	at      time.Duration
}

// Dropped counts what has been left out so far. Any goroutine may call it.
func (r *Recorder) Dropped() folder.Dropped {
	return folder.Dropped{Frames: int(r.lost.frames.Load()), Steps: int(r.lost.steps.Load()), Messages: int(r.lost.messages.Load())}
}

// Loss says in a sentence what has been dropped and why, or is empty. Any goroutine may call it.
func (r *Recorder) Loss() string {
	d := r.Dropped()
	if d == (folder.Dropped{}) {
		return ""
	}
	return fmt.Sprintf("recording dropped %d video frames, %d steps and %d MAVLink messages: %v",
		d.Frames, d.Steps, d.Messages, *r.lost.cause.Load())
}

// Notices warns of the first loss at once, and of further ones every ten seconds.
// Call it from the loop.
func (r *Recorder) Notices() []flight.Notice {
	d := r.Dropped()
	if d == r.told.dropped || (r.told.dropped != folder.Dropped{} && r.now-r.told.at < reminder) {
		return nil
	}
	r.told = told{d, r.now}
	return []flight.Notice{{Source: "recorder", Warning: true, Text: r.Loss()}}
}
