// Package guard keeps a panic in any goroutine from ending the process while it flies a vehicle.
// A panic belongs to the whole process, so its watchers do too.
package guard

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
)

// maxPanics are kept for a watcher; the first is the one that matters.
const maxPanics = 8

var (
	mu       sync.Mutex
	watchers = map[chan error]bool{}
)

// Watch takes over the panics that Recover catches, until release is called. That returns those not yet received.
func Watch() (panics <-chan error, release func() error) {
	caught := make(chan error, maxPanics)
	mu.Lock()
	defer mu.Unlock()
	watchers[caught] = true
	return caught, func() (err error) {
		mu.Lock()
		defer mu.Unlock()
		delete(watchers, caught)
		for range len(caught) {
			err = errors.Join(err, <-caught)
		}
		return err
	}
}

// Recover is deferred at the top of each goroutine that runs during a flight. It ends that goroutine and
// hands its panic to the watchers. With none, the panic goes on as usual.
func Recover(where string) {
	cause := recover()
	if cause == nil {
		return
	}
	mu.Lock()
	defer mu.Unlock()
	if len(watchers) == 0 {
		panic(cause)
	}
	for caught := range watchers {
		select {
		case caught <- Error(where, cause):
		default:
		}
	}
}

// Error describes a recovered panic. Call it from the deferred function, where the stack is still the panic's.
func Error(where string, cause any) error {
	return fmt.Errorf("internal error in %s: %v; please report it with this trace:\n%s", where, cause, debug.Stack())
}
