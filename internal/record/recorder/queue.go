package recorder

import (
	"time"

	"github.com/weber/weber/internal/base/guard"
)

// blockingLength keeps a simulator, which outruns the disk, from getting far ahead of its files.
const blockingLength = 4

// queue hands items to a goroutine of its own.
type queue[T any] struct {
	items      chan T
	block      bool
	stop, done chan struct{}
}

// pacing says how a queue's goroutine keeps up.
type pacing struct {
	// block makes offer wait for room.
	block bool
	// rest is the time between batches of items. Waking for every item costs more than writing it.
	rest time.Duration
	// beat is the time from which rests are counted, so that all queues wake together.
	beat time.Time
}

// newQueue calls handle for each item, and says whether it is the last of a batch.
func newQueue[T any](length int, pace pacing, handle func(item T, last bool)) *queue[T] {
	if pace.block {
		length, pace.rest = min(length, blockingLength), 0
	}
	q := &queue[T]{items: make(chan T, length), block: pace.block, stop: make(chan struct{}), done: make(chan struct{})}
	go func() {
		defer guard.Recover("the recorder")
		defer close(q.done)
		batch := func() {
			for left := len(q.items); left > 0; left-- {
				handle(<-q.items, left == 1)
			}
		}
		for {
			select {
			case item := <-q.items:
				handle(item, true)
				if pace.rest > 0 {
					batch()
					time.Sleep(pace.rest - time.Since(pace.beat)%pace.rest)
				}
			case <-q.stop:
				batch()
				return
			}
		}
	}()
	return q
}

// offer reports whether the item was taken. It is safe during and after drain.
func (q *queue[T]) offer(item T) bool {
	select {
	case q.items <- item:
		return true
	default:
	}
	if !q.block {
		return false
	}
	select {
	case q.items <- item:
		return true
	case <-q.stop:
		return false
	}
}

// drain handles what is waiting, and ends the goroutine.
func (q *queue[T]) drain() {
	close(q.stop)
	<-q.done
}
