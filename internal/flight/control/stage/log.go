package stage

import (
	"fmt"
	"time"
)

// repeatAfter is how long a lasting condition waits before it is reported again.
const repeatAfter = 30 * time.Second

// Event is something that the operator should hear of.
type Event struct {
	Warning bool
	Text    string
}

// Log gathers one step's events. The zero value is ready for use.
type Log struct {
	// Now is the step's time.
	Now     time.Duration
	pending []Event
	warned  map[string]time.Duration
}

// Say reports something that has just happened.
func (l *Log) Say(warning bool, text string) {
	l.pending = append(l.pending, Event{Warning: warning, Text: text})
}

// Warn reports a condition, unless one with the same key was reported lately.
func (l *Log) Warn(key, format string, args ...any) {
	if last, ok := l.warned[key]; ok && l.Now-last < repeatAfter {
		return
	}
	if l.warned == nil {
		l.warned = map[string]time.Duration{}
	}
	l.warned[key] = l.Now
	l.Say(true, fmt.Sprintf(format, args...))
}

// Drain returns the events since the last call.
func (l *Log) Drain() []Event {
	pending := l.pending
	l.pending = nil
	return pending
}
