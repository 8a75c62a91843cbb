package autopilot

import (
	"net"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// peer is an address as the kernel gives and takes it. The zero peer is the one that the socket was dialled to.
type peer struct {
	address unix.RawSockaddrInet6
	size    uint32
}

// datagrams reads and writes a socket without telling Go's scheduler, as calls that cannot wait may.
// Package net's would wake the scheduler's monitor thread for each message, which costs more than the message.
type datagrams struct{ raw syscall.RawConn }

func newDatagrams(conn *net.UDPConn) datagrams {
	raw, _ := conn.SyscallConn() // it fails only for a nil connection
	return datagrams{raw}
}

func (d datagrams) receive(buffer []byte) (n int, from peer, err error) {
	var errno unix.Errno
	err = d.raw.Read(func(fd uintptr) bool {
		var size uintptr
		from.size = unix.SizeofSockaddrInet6
		size, _, errno = unix.RawSyscall6(unix.SYS_RECVFROM, fd,
			uintptr(unsafe.Pointer(&buffer[0])), uintptr(len(buffer)), unix.MSG_DONTWAIT,
			uintptr(unsafe.Pointer(&from.address)), uintptr(unsafe.Pointer(&from.size)))
		n = int(size)
		return errno != unix.EAGAIN
	})
	if err == nil && errno != 0 {
		err = errno
	}
	return n, from, err
}

// send drops what a full buffer has no room for, as on a failing wireless link.
func (d datagrams) send(data []byte, to peer) error {
	address := &to.address
	if to.size == 0 {
		address = nil
	}
	return d.raw.Control(func(fd uintptr) {
		_, _, _ = unix.RawSyscall6(unix.SYS_SENDTO, fd,
			uintptr(unsafe.Pointer(unsafe.SliceData(data))), uintptr(len(data)), unix.MSG_DONTWAIT,
			uintptr(unsafe.Pointer(address)), uintptr(to.size))
	})
}
