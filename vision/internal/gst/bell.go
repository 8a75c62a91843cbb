package gst

import (
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// bell is a pipe by which GStreamer's thread says that it has a frame. A goroutine that waited in C instead
// would keep one of Go's processors, and Go's monitor thread would poll it for 10 ms of every frame.
type bell struct {
	listener *os.File
	ringer   int
	rings    [64]byte
}

func newBell() (*bell, error) {
	var ends [2]int
	if err := unix.Pipe2(ends[:], unix.O_NONBLOCK|unix.O_CLOEXEC); err != nil {
		return nil, fmt.Errorf("cannot wait for frames: %w", err)
	}
	return &bell{listener: os.NewFile(uintptr(ends[0]), "frames"), ringer: ends[1]}, nil
}

// await returns once the bell has rung since the last call, or the time is up.
func (b *bell) await(wait time.Duration) error {
	err := b.listener.SetReadDeadline(time.Now().Add(wait))
	if err == nil {
		_, err = b.listener.Read(b.rings[:])
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil
	}
	return err
}

// close must follow the pipeline's stop.
func (b *bell) close() { _, _ = unix.Close(b.ringer), b.listener.Close() }
