//go:build !linux

package gz

import "syscall"

func detached() *syscall.SysProcAttr { return nil }
