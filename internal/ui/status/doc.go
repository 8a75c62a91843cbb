// Package status tells the operator and systemd how a flight is going. Its observers hand
// their work to goroutines, so that a stalled terminal or journal never holds up the loop.
package status
