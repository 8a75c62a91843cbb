package status

import (
	"fmt"
	"image"
	"sync"
	"time"

	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/outlook"
	"github.com/weber/weber/internal/mission"
)

const (
	// maxWaiting messages are kept for an output that has stalled; later ones are counted.
	maxWaiting = 256
	// closeLimit is how long Close waits for such an output.
	closeLimit = 2 * time.Second
)

// message is an event or a notice, with its host time.
type message struct {
	at time.Duration
	flight.Notice
	dryRun bool
}

// Console is the observer that shows events and the main figures.
type Console struct {
	format Format
	dryRun bool
	wake   chan struct{}
	done   chan struct{}

	mu      sync.Mutex
	summary summary
	watch   outlook.Watch
	waiting []message
	lost    int
	// due is true when the figures are to be shown, which is next at the host time nextDue.
	due     bool
	nextDue time.Duration
	closed  bool
}

// NewConsole starts a console that writes in the given format.
func NewConsole(format Format, dryRun bool) *Console {
	c := &Console{format: format, dryRun: dryRun, wake: make(chan struct{}, 1), done: make(chan struct{})}
	if dryRun {
		c.watch.Rehearsal = outlook.DryRun
	}
	go c.write()
	return c
}

// Expect names the mission that is about to be flown.
func (c *Console) Expect(m mission.Mission) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.watch.Mission = m
}

// Wire does nothing.
func (c *Console) Wire(time.Duration, bool, []byte) {}

// Image does nothing.
func (c *Console) Image(*image.Gray, control.Frame) {}

// Step notes the step's figures and messages.
func (c *Console) Step(step flight.Step) {
	c.mu.Lock()
	defer c.mu.Unlock()
	changed := step.Output.State != c.summary.step.Output.State
	c.summary.add(step)
	c.watch.Add(step)
	for _, n := range step.Notices {
		c.queue(n)
	}
	for _, e := range step.Output.Events {
		c.queue(flight.Notice{Source: stepSource, Warning: e.Warning, Text: e.Text})
	}
	if now := step.Input.Now; changed || now >= c.nextDue {
		c.due, c.nextDue = true, now+c.format.period()
		c.signal()
	}
}

// Say shows a message from outside the loop.
func (c *Console) Say(n flight.Notice) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.queue(n)
}

func (c *Console) queue(n flight.Notice) {
	if len(c.waiting) == maxWaiting {
		c.lost++
		return
	}
	c.waiting = append(c.waiting, message{c.summary.step.Input.Now, n, c.dryRun})
	c.signal()
}

func (c *Console) signal() {
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

func (c *Console) write() {
	defer guard.Recover("the console")
	defer close(c.done)
	for range c.wake {
		c.mu.Lock()
		summary, waiting, lost, due, closed := c.summary, c.waiting, c.lost, c.due, c.closed
		summary.outlook = c.watch.Outlook()
		c.waiting, c.lost, c.due = nil, 0, false
		c.mu.Unlock()

		for _, m := range waiting {
			c.format.message(m)
		}
		if lost > 0 {
			text := fmt.Sprintf("%d messages were lost while the output was stalled", lost)
			notice := flight.Notice{Source: "weber", Warning: true, Text: text}
			c.format.message(message{at: summary.step.Input.Now, Notice: notice})
		}
		if due {
			c.format.figures(&summary, c.dryRun)
		}
		if closed {
			c.format.end()
			return
		}
	}
}

// Close writes what is left.
func (c *Console) Close() {
	c.mu.Lock()
	c.closed = true
	c.mu.Unlock()
	c.signal()
	select {
	case <-c.done:
	case <-time.After(closeLimit):
	}
}
