// Package overlay draws what weber saw and decided over a camera frame, for the live page
// and for annotated video. It needs no OpenCV.
package overlay
