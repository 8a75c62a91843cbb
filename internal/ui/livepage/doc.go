// Package livepage serves the read-only live page.
//
// The flight loop only puts its steps on a queue, and shares no lock with a viewer. One goroutine
// digests that queue and compresses each picture once. Viewers poll for the result, so a slow
// one just asks less often.
package livepage
