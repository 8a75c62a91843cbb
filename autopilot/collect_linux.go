package autopilot

import (
	"errors"
	"net"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// mostCollected is about what the socket's buffer holds. It keeps a flood from holding up the caller.
const mostCollected = 256

// stampMessage is the control message in which the kernel says when a datagram arrived, on the wall clock.
type stampMessage struct {
	header unix.Cmsghdr
	at     unix.Timespec
}

// Collector replaces Read by a function that lends out the datagrams that have come, and never waits. The kernel
// notes when each arrives, so no thread need wake for it. If that cannot be arranged, Read goes on working.
// Call it before any other goroutine has the link.
func (l *udpLink) Collector() (collect func(each func(arrived time.Time, data []byte)), err error) {
	if err := l.leavePoller(); err != nil {
		return nil, err
	}
	// last is a time before which nothing that is still unread arrived. It bounds the harm of a step in the wall clock.
	last := time.Now()
	return func(each func(time.Time, []byte)) {
		for range mostCollected {
			now := time.Now()
			n, from, stamp, err := l.socket.take(l.buffer)
			if errors.Is(err, unix.EAGAIN) || errors.Is(err, net.ErrClosed) {
				last = now
				return
			}
			// Any other error reports that an earlier datagram found nobody listening.
			if err == nil {
				now = time.Now()
				last = now.Add(-min(max(now.Sub(stamp), 0), now.Sub(last)))
				l.remember(from)
				each(last, l.buffer[:n])
			}
		}
	}, nil
}

// leavePoller swaps the socket for a duplicate that Go's poller does not know, and so is not woken by.
func (l *udpLink) leavePoller() (err error) {
	var duplicate int
	controlErr := l.socket.raw.Control(func(fd uintptr) {
		if err = unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_TIMESTAMPNS, 1); err == nil {
			duplicate, err = unix.FcntlInt(fd, unix.F_DUPFD_CLOEXEC, 0)
		}
	})
	if err = errors.Join(controlErr, err); err != nil {
		return err
	}
	// The poller leaves a blocking file alone. Every call on it says MSG_DONTWAIT.
	_ = unix.SetNonblock(duplicate, false)
	file := os.NewFile(uintptr(duplicate), "link")
	_ = l.conn.Close()
	l.conn = file
	l.socket.raw, _ = file.SyscallConn() // it fails only for a nil file
	return nil
}

// take is receive that fails instead of waiting, and also gives the kernel's stamp.
func (d datagrams) take(buffer []byte) (n int, from peer, arrived time.Time, err error) {
	var errno unix.Errno
	var stamp stampMessage
	vector := unix.Iovec{Base: &buffer[0]}
	vector.SetLen(len(buffer))
	message := unix.Msghdr{
		Name: (*byte)(unsafe.Pointer(&from.address)), Namelen: unix.SizeofSockaddrInet6,
		Iov: &vector, Iovlen: 1, Control: (*byte)(unsafe.Pointer(&stamp)),
	}
	message.SetControllen(int(unsafe.Sizeof(stamp)))
	if d.raw.Control(func(fd uintptr) {
		var size uintptr
		size, _, errno = unix.RawSyscall(unix.SYS_RECVMSG, fd, uintptr(unsafe.Pointer(&message)), unix.MSG_DONTWAIT)
		n = int(size)
	}) != nil {
		return 0, from, arrived, net.ErrClosed
	}
	if errno != 0 {
		return 0, from, arrived, errno
	}
	from.size = message.Namelen
	return n, from, time.Unix(stamp.at.Unix()), nil
}
