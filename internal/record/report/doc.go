// Package report shows what happened in a recorded flight: one self-contained page, or a picture
// of the track. It reads the flight once, and keeps a summary whose size is bounded.
package report
