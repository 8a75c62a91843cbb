package live

import (
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/flight"
)

// kernelTicker calls tick on its own goroutine, in place of sending on C, unless it reports that it cannot.
// A tick of the kernel's wakes one thread. One of Go's wakes three, and does so even after it has been put off.
// Its calls cannot wait, and so bypass Go's scheduler, which would wake a thread too.
func kernelTicker(tick func()) (_ Ticker, ok bool) {
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return Ticker{}, false
	}
	file := os.NewFile(uintptr(fd), "ticks")
	stop := func() { _ = file.Close() }
	period := unix.NsecToTimespec(flight.Period.Nanoseconds())
	every := unix.ItimerSpec{Interval: period, Value: period}
	raw, err := file.SyscallConn()
	// A file that Go's poller has refused takes no deadline.
	if err != nil || file.SetReadDeadline(time.Time{}) != nil || unix.TimerfdSettime(fd, 0, &every, nil) != nil {
		stop()
		return Ticker{}, false
	}
	restart := func(fd uintptr) {
		_, _, _ = unix.RawSyscall6(unix.SYS_TIMERFD_SETTIME, fd, 0, uintptr(unsafe.Pointer(&every)), 0, 0, 0)
	}
	expired := func(fd uintptr) bool {
		var count uint64
		_, _, errno := unix.RawSyscall(unix.SYS_READ, fd, uintptr(unsafe.Pointer(&count)), unsafe.Sizeof(count))
		return errno == 0
	}
	go func() {
		defer guard.Recover("the loop's ticker")
		for raw.Read(expired) == nil {
			tick()
		}
	}()
	return Ticker{Restart: func() { _ = raw.Control(restart) }, Stop: stop}, true
}
