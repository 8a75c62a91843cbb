package livetest

import (
	"bytes"
	"context"
	"sync"
	"time"
)

// lineBuffer is a serial port's buffer in the kernel, in bytes.
const lineBuffer = 4096

// Line is one direction of a serial line. It takes ten bits' time over each byte, and loses the
// frames that its buffer has no room for.
type Line struct {
	byteTime time.Duration
	frames   chan lineFrame

	mu      sync.Mutex
	drained time.Time
}

type lineFrame struct {
	due   time.Time
	bytes []byte
}

// NewLine starts a line that gives each frame to deliver, with the time at which its last byte is due.
func NewLine(ctx context.Context, baud int, deliver func(frame []byte, due time.Time)) *Line {
	l := &Line{byteTime: 10 * time.Second / time.Duration(baud), frames: make(chan lineFrame, lineBuffer)}
	go func() {
		for {
			select {
			case frame := <-l.frames:
				if Sleep(ctx, time.Until(frame.due)) == nil {
					deliver(frame.bytes, frame.due)
				}
			case <-ctx.Done():
				return
			}
		}
	}()
	return l
}

func (l *Line) Write(frame []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	wait := max(time.Until(l.drained), 0)
	if wait > lineBuffer*l.byteTime {
		return len(frame), nil
	}
	l.drained = time.Now().Add(wait + time.Duration(len(frame))*l.byteTime)
	select {
	case l.frames <- lineFrame{l.drained, bytes.Clone(frame)}:
	default:
	}
	return len(frame), nil
}
