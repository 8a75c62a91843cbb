package status

import (
	"image"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"

	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/outlook"
)

// Systemd is the observer that speaks sd_notify. Only the loop's steps feed the watchdog,
// so systemd ends a process whose loop has hung. Outside a service it does nothing.
type Systemd struct {
	every, next time.Duration
	steps       chan flight.Step
	done        chan struct{}
}

// NewSystemd starts the observer. The service is ready at the loop's first step.
func NewSystemd(dryRun bool) *Systemd {
	s := &Systemd{every: time.Second, steps: make(chan flight.Step, 1), done: make(chan struct{})}
	if limit, err := daemon.SdWatchdogEnabled(false); err == nil && limit > 0 {
		s.every = min(s.every, limit/4)
	}
	go func() {
		defer guard.Recover("the messages to systemd")
		defer close(s.done)
		ready := daemon.SdNotifyReady + "\n"
		for step := range s.steps {
			text := printable(string(step.Output.State) + ": " + step.Output.Reason)
			if dryRun {
				text = printable("dry run: " + outlook.Would(step.Output))
			}
			if sent, _ := daemon.SdNotify(false, ready+daemon.SdNotifyWatchdog+"\nSTATUS="+text); sent {
				ready = ""
			}
		}
		_, _ = daemon.SdNotify(false, daemon.SdNotifyStopping) // the exit tells systemd as much
	}()
	return s
}

// Wire does nothing.
func (s *Systemd) Wire(time.Duration, bool, []byte) {}

// Image does nothing.
func (s *Systemd) Image(*image.Gray, control.Frame) {}

// Step feeds the watchdog when it is due.
func (s *Systemd) Step(step flight.Step) {
	if step.Input.Now < s.next {
		return
	}
	select {
	case s.steps <- step:
		s.next = step.Input.Now + s.every
	default:
	}
}

// Close says that the service is stopping. No step may follow.
func (s *Systemd) Close() {
	close(s.steps)
	select {
	case <-s.done:
	case <-time.After(closeLimit):
	}
}
