package autopilot

import (
	"net"
	"testing"

	"golang.org/x/sys/unix"
)

func TestTheKernelKeepsNoStaleCommands(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	link := dial(t, Endpoint{kind: tcpOut, address: closing(t, listener).Addr().String()})
	raw, err := link.(*stream).current().(*net.TCPConn).SyscallConn()
	check(t, err)
	check(t, raw.Control(func(fd uintptr) {
		got, err := unix.GetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT)
		if err != nil || got != int(staleFrame.Milliseconds()) {
			t.Errorf("unacknowledged bytes are kept for %d ms: %v", got, err)
		}
	}))
}
