// Package live runs a flight on the real clock. Three goroutines share the work: one reads
// the link, one reads the camera and finds markers, and one steps the loop. The loop never
// waits for the other two, so setpoints and the safety states go on whatever they do.
package live
