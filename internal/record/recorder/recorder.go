package recorder

import (
	"errors"
	"fmt"
	"image"
	"sync"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// Options say how a flight was started and how it is recorded.
type Options struct {
	// Engage and DryRun are the step function's options, which replay needs.
	Engage, DryRun bool
	Simulated      bool
	// Block waits for the disk instead of dropping. It suits a simulator, and never a real vehicle.
	Block   bool
	NoVideo bool
	// Started is the wall clock at host time zero; the zero value reads the clock.
	Started time.Time

	disk     disk          // nil is the real one
	patience time.Duration // zero is closePatience
}

// closePatience is how long Close waits for a disk that has stalled.
const closePatience = 10 * time.Second

// Truth is where a simulator has things, in one north-east-down frame.
type Truth struct {
	PositionNED r3.Vec
	// PointNED is the true Fermat-Weber point, and BeaconsNED parallels the mission's list.
	PointNED   r3.Vec
	BeaconsNED []r3.Vec
}

// Recorder is a flight.Observer that keeps everything.
type Recorder struct {
	dir     string
	options Options
	files   []*file
	steps   *queue[step]
	wire    *queue[message]
	films   []film // one for each camera, or none with NoVideo
	log     *stepLog

	lost    losses
	flown   atomic.Int64
	closing sync.Once
	closed  chan struct{}
	outcome error

	// The rest belongs to the loop.
	truth *folder.Truth
	now   time.Duration
	told  told
}

var _ flight.Observer = (*Recorder)(nil)

// Dir is the flight's folder.
func (r *Recorder) Dir() string { return r.dir }

// Wire records a MAVLink frame.
func (r *Recorder) Wire(at time.Duration, _ bool, frame []byte) {
	if !r.wire.offer(newMessage(r.options.Started, at, frame)) {
		r.lost.add(&r.lost.messages, errBehind)
	}
}

// Image records a camera frame.
func (r *Recorder) Image(img *image.Gray, found control.Frame) {
	if found.Camera >= 0 && found.Camera < len(r.films) {
		r.films[found.Camera].offer(img, found)
	}
}

// Truth is stored with the next Step. Call it from the loop.
func (r *Recorder) Truth(t Truth) {
	r.truth = &folder.Truth{
		PositionNED: transcribe.StoreVector(t.PositionNED), PointNED: transcribe.StoreVector(t.PointNED),
		BeaconsNED: transcribe.Each(t.BeaconsNED, transcribe.StoreVector),
	}
}

// Step records a turn of the loop.
func (r *Recorder) Step(s flight.Step) {
	r.now = s.Input.Now
	if !r.steps.offer(step{Step: s, n: int(r.flown.Add(1) - 1), truth: r.truth, dropped: r.Dropped()}) {
		r.lost.add(&r.lost.steps, errBehind)
	}
	r.truth = nil
}

// Close writes out what is queued, and ends the files. Unless Block is set, it gives up on a
// disk that has stalled. Dropped records are no error of Close's: see Dropped and Loss.
func (r *Recorder) Close() error {
	r.closing.Do(func() {
		close(r.closed)
		finished := make(chan error, 1)
		go func() {
			defer guard.Recover("the recorder")
			finished <- r.finish()
		}()
		var timeout <-chan time.Time
		if !r.options.Block {
			timeout = time.After(r.options.patience)
		}
		select {
		case r.outcome = <-finished:
		case <-timeout:
			r.outcome = fmt.Errorf("%s: the disk has not answered for %v, so the recording lacks its end; check the card or drive",
				r.dir, r.options.patience)
		}
	})
	return r.outcome
}

func (r *Recorder) finish() error {
	r.steps.drain()
	r.log.flush(&r.lost)
	r.wire.drain()
	for _, f := range r.films {
		f.finish()
	}
	var problems []error
	end, err := encodeLine(folder.Line{End: &folder.End{Steps: int(r.flown.Load()), Dropped: r.Dropped()}})
	if err == nil {
		err = r.log.force(r.log.packed(end))
	}
	if err != nil {
		problems = append(problems, fmt.Errorf("%s lacks its last line: %w", r.dir, err))
	}
	for _, f := range r.files {
		if !r.options.Simulated {
			problems = append(problems, f.Sync())
		}
		problems = append(problems, f.Close())
	}
	return errors.Join(problems...)
}

// syncEverySecond bounds what a power cut loses. A kill loses only what is still queued.
func (r *Recorder) syncEverySecond() {
	defer guard.Recover("the recorder")
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for {
		select {
		case <-r.closed:
			return
		case <-ticker.C:
			for _, f := range r.files {
				// A failing disk shows in the writes, and in Close's own Sync.
				if f.unsynced.Swap(false) && f.Sync() != nil {
					f.unsynced.Store(true)
				}
			}
		}
	}
}
