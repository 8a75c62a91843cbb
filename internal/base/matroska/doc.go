// Package matroska writes and reads the one kind of video that a flight folder holds: Motion
// JPEG in Matroska, with a cluster for each frame.
//
// OpenCV's writer will not do for a flight: it buffers seconds of video, gives frames no
// timestamps of their own, and does not report a full disk. Here each frame is one run of bytes
// that the caller appends or drops whole, so the file is valid after every append.
//
// Motion JPEG needs no hardware encoder, and no frame depends on another; the price is its size.
package matroska
