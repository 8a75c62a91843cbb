package external

import (
	"fmt"
	"sync"
)

// tally counts a stream's bad lines, and words what is to be said of it. Any goroutine may use it.
type tally struct {
	name string

	mu       sync.Mutex
	bad      int
	warnings []string
}

// add reports the first few bad lines, and then the 10th, the 100th and so on.
func (t *tally) add(number int, cause error) {
	const few = 3
	t.mu.Lock()
	defer t.mu.Unlock()
	t.bad++
	leading := t.bad
	for leading%10 == 0 {
		leading /= 10
	}
	if t.bad <= few || leading == 1 {
		t.warnings = append(t.warnings, fmt.Sprintf("%s:%d: skipped (bad lines: %d): %v", t.name, number, t.bad, cause))
	}
}

func (t *tally) warn(text string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.warnings = append(t.warnings, text)
}

// Warnings returns what has been found wrong since the last call.
func (t *tally) Warnings() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	warnings := t.warnings
	t.warnings = nil
	return warnings
}

// BadLines counts the lines that have been skipped.
func (t *tally) BadLines() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.bad
}

// Summary gives the count of bad lines as a warning, or is empty if there were none.
func (t *tally) Summary() string {
	if bad := t.BadLines(); bad > 0 {
		return fmt.Sprintf("%s: bad lines skipped in all: %d", t.name, bad)
	}
	return ""
}
