// Package mountdata gathers the markers and attitudes for a mount fit: from a video and a log,
// from a flight folder, or live. It commands nothing.
package mountdata
