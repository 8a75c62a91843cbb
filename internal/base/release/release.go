// Package release names this build of weber.
package release

import "runtime/debug"

// Given is the name that the build was given, if any. Only a program's init may set it.
var Given string

// Name is Given, or else what the Go toolchain knows of the module's version.
func Name() string {
	if Given != "" {
		return Given
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "unknown"
}
