package live

import (
	"bytes"
	"io"
	"time"

	"github.com/weber/weber/internal/base/guard"
)

// maxDatagram is the most that one UDP read can return.
const maxDatagram = 1 << 16

// Chunk is some bytes from the link, with the host time at which they arrived.
type Chunk struct {
	At   time.Duration
	Data []byte
}

// Listener reads a link on its own goroutine, so that arrival times are true.
type Listener struct {
	// Chunks is closed when the link can no longer be read.
	Chunks  <-chan Chunk
	conn    io.Closer
	closing chan struct{}
}

// Listen starts reading conn, whose Close must end a waiting Read.
// It calls arrived after queuing each chunk, and reads nothing until that returns.
func Listen(conn io.ReadCloser, clock func() time.Duration, arrived func()) *Listener {
	chunks := make(chan Chunk, 256)
	l := &Listener{Chunks: chunks, conn: conn, closing: make(chan struct{})}
	go func() {
		defer close(chunks)
		defer guard.Recover("the link's reader")
		buffer := make([]byte, maxDatagram)
		for {
			n, err := conn.Read(buffer)
			if n > 0 {
				select {
				case chunks <- Chunk{clock(), bytes.Clone(buffer[:n])}:
					arrived()
				case <-l.closing:
					return
				}
			}
			if err != nil {
				return
			}
		}
	}()
	return l
}

// Close closes the link.
func (l *Listener) Close() error {
	close(l.closing)
	return l.conn.Close()
}
