package livetest

import (
	"bytes"
	"io"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/internal/base/wire"
)

// Outbox is the vehicle's end of a cable. It drops the frames that it has no room for, as a UART does.
type Outbox chan []byte

func (o Outbox) Write(frame []byte) (int, error) {
	select {
	case o <- bytes.Clone(frame):
	default:
	}
	return len(frame), nil
}

// Cable is weber's end, and keeps what weber sends.
type Cable struct {
	down   Outbox
	up     io.Writer
	closed chan struct{}
	// Cut loses what weber sends, and Deaf what is sent to it.
	Cut, Deaf atomic.Bool

	mu   sync.Mutex
	sent []sentMessage
}

type sentMessage struct {
	at time.Time
	message.Message
}

func (c *Cable) Read(p []byte) (int, error) {
	select {
	case frame := <-c.down:
		if c.Deaf.Load() {
			return 0, nil
		}
		select {
		case <-time.After(100 * time.Microsecond): // no cable is instant
			return copy(p, frame), nil
		case <-c.closed:
		}
	case <-c.closed:
	}
	return 0, io.ErrClosedPipe
}

func (c *Cable) Write(p []byte) (int, error) {
	frame, err := wire.Parse(p)
	if err != nil {
		return 0, err
	}
	c.mu.Lock()
	c.sent = append(c.sent, sentMessage{time.Now(), frame.Message()})
	c.mu.Unlock()
	if c.Cut.Load() {
		return len(p), nil
	}
	return c.up.Write(p)
}

func (c *Cable) Close() error {
	close(c.closed)
	return nil
}

// Sent returns the messages of one type that weber has sent, and their times.
func Sent[M message.Message](c *Cable) (messages []M, times []time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.sent {
		if m, ok := s.Message.(M); ok {
			messages, times = append(messages, m), append(times, s.at)
		}
	}
	return messages, times
}

// NewNoisyCable delivers noise once, and leads nowhere.
func NewNoisyCable(noise []byte) *Cable {
	c := &Cable{down: make(Outbox, 1), up: io.Discard, closed: make(chan struct{})}
	c.down <- noise
	return c
}

// WantNothingCommanded fails the test if weber has sent anything that could move the vehicle or change it.
func (c *Cable) WantNothingCommanded(t *testing.T) {
	t.Helper()
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.sent {
		switch m := s.Message.(type) {
		case *common.MessageHeartbeat, *common.MessageTimesync, *common.MessageParamRequestRead,
			*common.MessageStatustext, *common.MessageNamedValueFloat, *common.MessageV2Extension:
		case *common.MessageCommandLong:
			if m.Command != common.MAV_CMD_SET_MESSAGE_INTERVAL && m.Command != common.MAV_CMD_REQUEST_MESSAGE {
				t.Fatalf("weber sent %+v", m)
			}
		default:
			t.Fatalf("weber sent a %T", m)
		}
	}
}
