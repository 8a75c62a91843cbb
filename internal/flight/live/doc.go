// Package live runs a flight on the real clock. One goroutine reads the link, one for each camera finds markers,
// and one keeps time. Each runs the loop in its turn, and none waits for anything while it has the turn,
// so setpoints and the safety states go on whatever the link and the cameras do.
// A UDP link needs no goroutine unless the autopilot wants prompt answers: each turn reads what has come.
package live
