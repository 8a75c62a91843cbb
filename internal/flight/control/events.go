package control

import (
	"fmt"
	"time"
)

// repeatAfter is how long a lasting condition waits before it is reported again.
const repeatAfter = 30 * time.Second

// events gathers one step's messages.
type events struct {
	now     time.Duration
	pending []Event
	warned  map[string]time.Duration
}

func (e *events) say(warning bool, text string) {
	e.pending = append(e.pending, Event{Warning: warning, Text: text})
}

// warn reports a condition, unless one with the same key was reported lately.
func (e *events) warn(key, format string, args ...any) {
	if last, ok := e.warned[key]; ok && e.now-last < repeatAfter {
		return
	}
	if e.warned == nil {
		e.warned = map[string]time.Duration{}
	}
	e.warned[key] = e.now
	e.say(true, fmt.Sprintf(format, args...))
}

func (e *events) drain() []Event {
	pending := e.pending
	e.pending = nil
	return pending
}
