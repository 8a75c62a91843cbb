// Package bench times the path from frame to setpoint, beside OpenCV's default detector on the same frames.
//
// Times are the processor time of one thread, so other work on the computer counts for little.
package bench
