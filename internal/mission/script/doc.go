// Package script runs a user's guidance law, written in Starlark. A law can do no I/O and read no clock, and
// its time and memory are bounded by counting, never by timing. So it fails alike in flight and in replay,
// and a stranger's recording is safe to open.
package script
