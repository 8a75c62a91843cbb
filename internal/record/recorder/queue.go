package recorder

import "github.com/weber/weber/internal/base/guard"

// blockingLength keeps a simulator, which outruns the disk, from getting far ahead of its files.
const blockingLength = 4

// queue hands items to a goroutine of its own.
type queue[T any] struct {
	items      chan T
	block      bool
	stop, done chan struct{}
}

func newQueue[T any](length int, block bool, handle func(T)) *queue[T] {
	if block {
		length = min(length, blockingLength)
	}
	q := &queue[T]{items: make(chan T, length), block: block, stop: make(chan struct{}), done: make(chan struct{})}
	go func() {
		defer guard.Recover("the recorder")
		defer close(q.done)
		for {
			select {
			case item := <-q.items:
				handle(item)
			case <-q.stop:
				for range len(q.items) {
					handle(<-q.items)
				}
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
