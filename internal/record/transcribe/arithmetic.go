package transcribe

import (
	"runtime"
	"runtime/debug"

	"golang.org/x/sys/cpu"
)

// Arithmetic names how this build rounds on this processor. Go fuses multiplications with
// additions on arm64 and from GOAMD64=v3 up, and math.Exp does on any x86 that can.
func Arithmetic() string {
	name := runtime.GOARCH
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "GOAMD64" && setting.Value >= "v3" {
				name += "/v3"
			}
		}
	}
	if cpu.X86.HasAVX && cpu.X86.HasFMA {
		name += "+fma"
	}
	return name
}
