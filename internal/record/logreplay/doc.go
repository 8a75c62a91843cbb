// Package logreplay runs the step function, open loop, on a video and an autopilot's log of a flight
// that weber need not have flown. Both are streamed. The autopilot's clock serves as the host's.
package logreplay
