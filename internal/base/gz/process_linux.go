package gz

import "syscall"

// detached keeps a terminal's Ctrl-C from a listener, which the stop still needs, and ends it if weber is killed.
func detached() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}
