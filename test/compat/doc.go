// Package compat checks that what worked with the first release (commit 595cce9) still does.
//
// Its testdata came from that release, and is never refreshed: if a check fails, fix the code.
// The tests here cover the mission file's keys and the stored recording's bytes, api.sh the public packages,
// and cmd/weber/release_test.go the commands and flags.
package compat
