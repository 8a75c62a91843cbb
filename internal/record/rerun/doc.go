// Package rerun feeds a flight folder's recorded inputs to the step function again, and compares what it
// decides with what it decided in flight. It streams, so a longer flight takes no more memory.
package rerun
