// Package livetest runs the built-in vehicle and its camera against the clock, for tests of
// live flight. Inside a testing/synctest bubble that clock is a fake one.
package livetest
