package live

import "github.com/weber/weber/internal/base/guard"

// turns lets the goroutine that has an event run the loop itself, one at a time and in order of arrival.
// Waking a goroutine of the loop's own for each message and frame would cost more than the loop's work.
type turns struct {
	// free holds a token while nobody has the turn. The first turn is Run's.
	free chan struct{}
	// over is closed by the flight's last turn.
	over chan struct{}
}

func newTurns() turns { return turns{free: make(chan struct{}, 1), over: make(chan struct{})} }

// inTurn waits for the turn and does the work, unless the flight is over.
func (r *runner) inTurn(work func()) {
	select {
	case <-r.free:
		r.endTurn(work)
	case <-r.over:
	}
}

// arrived never waits, so that the link's next bytes are timed truly. Whoever has the turn reads these.
func (r *runner) arrived() {
	select {
	case <-r.free:
		r.endTurn(func() {})
	default:
	}
}

// endTurn does the work of a turn that has been taken. The last turn is never given back.
func (r *runner) endTurn(work func()) {
	r.survive(r.catchUp)
	r.survive(work)
	r.survive(r.checkClock)
	if r.done {
		close(r.over)
		return
	}
	r.survive(r.catchUp)
	r.free <- struct{}{}
}

func (r *runner) survive(work func()) {
	defer func() {
		if cause := recover(); cause != nil && !r.aborted {
			r.aborted = true
			r.fail(guard.Error("the control loop", cause))
		}
	}()
	work()
}
