package autopilot

import (
	"bytes"
	"context"
	"io"
	"net"
	"sync"
	"time"

	"github.com/weber/weber/internal/base/guard"
)

const (
	// queuedFrames is about a second of traffic.
	queuedFrames = 128
	// staleFrame is the age at which a frame that is still waiting is no longer worth sending.
	staleFrame = 500 * time.Millisecond
	// serialStale is the same on a serial port, whose kernel buffer is kept within serialLead of empty.
	serialStale, serialLead = 60 * time.Millisecond, 20 * time.Millisecond
	reopenEvery             = 250 * time.Millisecond
	flushWait               = 500 * time.Millisecond
)

type opener func(context.Context) (io.ReadWriteCloser, error)

type queuedFrame struct {
	bytes []byte
	at    time.Time
}

// stream is a TCP or serial link. Read opens it again when it breaks, and a goroutine does the writing.
type stream struct {
	open opener
	// capacity is a serial port's, in bytes a second, or else zero.
	capacity float64
	// listener, if any, is what open accepts from.
	listener io.Closer
	// closing is done once Close has been called, and flushed is closed once the writer has ended.
	closing context.Context
	cancel  context.CancelFunc
	flushed chan struct{}
	queue   chan queuedFrame

	mu   sync.Mutex
	conn io.ReadWriteCloser
}

func openStream(ctx context.Context, open opener, capacity float64) (io.ReadWriteCloser, error) {
	conn, err := open(ctx)
	if err != nil {
		return nil, err
	}
	return newStream(conn, open, capacity), nil
}

func newStream(conn io.ReadWriteCloser, open opener, capacity float64) *stream {
	s := &stream{
		open: open, capacity: capacity, conn: conn,
		flushed: make(chan struct{}), queue: make(chan queuedFrame, queuedFrames),
	}
	s.closing, s.cancel = context.WithCancel(context.Background())
	go s.writeQueued()
	return s
}

func (s *stream) current() io.ReadWriteCloser {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.conn
}

// replace closes the present connection and installs conn, which may be nil.
func (s *stream) replace(conn io.ReadWriteCloser) (err error) {
	s.mu.Lock()
	old := s.conn
	s.conn = conn
	s.mu.Unlock()
	if old != nil {
		err = old.Close()
	}
	return err
}

func (s *stream) Read(p []byte) (int, error) {
	for s.closing.Err() == nil {
		if conn := s.current(); conn != nil {
			// A serial port that has been unplugged may read nothing, with no error, for ever.
			if n, _ := conn.Read(p); n > 0 || len(p) == 0 {
				return n, nil
			}
			_ = s.replace(nil)
		}
		select {
		case <-s.closing.Done():
		case <-time.After(reopenEvery):
			if conn, err := s.open(s.closing); err == nil {
				_ = s.replace(conn)
			}
		}
	}
	// Close may have missed a connection that was opened while it ran.
	s.awaitFlush()
	_ = s.replace(nil)
	return 0, net.ErrClosed
}

func (s *stream) Write(p []byte) (int, error) {
	if s.closing.Err() != nil {
		return 0, net.ErrClosed
	}
	frame := queuedFrame{bytes.Clone(p), time.Now()}
	for {
		select {
		case s.queue <- frame:
			return len(p), nil
		default:
		}
		select {
		case <-s.queue:
		default:
		}
	}
}

func (s *stream) writeQueued() {
	defer guard.Recover("the link's writer")
	defer close(s.flushed)
	stale := staleFrame
	if s.capacity > 0 {
		stale = serialStale
	}
	// drained is when the port will have sent all that it has been given.
	drained := time.Now()
	for s.closing.Err() == nil || len(s.queue) > 0 {
		select {
		case frame := <-s.queue:
			time.Sleep(time.Until(drained) - serialLead)
			conn := s.current()
			if conn == nil || time.Since(frame.at) >= stale {
				continue
			}
			// Read notices a broken connection.
			_, _ = conn.Write(frame.bytes)
			if s.capacity > 0 {
				drained = time.Now().Add(max(time.Until(drained), 0) + seconds(float64(len(frame.bytes))/s.capacity))
			}
		case <-s.closing.Done():
		}
	}
}

func (s *stream) awaitFlush() {
	select {
	case <-s.flushed:
	case <-time.After(flushWait):
	}
}

func (s *stream) Close() error {
	s.cancel()
	s.awaitFlush()
	if s.listener != nil {
		_ = s.listener.Close()
	}
	return s.replace(nil)
}
