// Package fiducial finds square markers in grey images. It is portable C++ that needs no library.
//
// A search thresholds each octave of the image between its local extremes, walks round the dark regions,
// and keeps the quads, whole or spanned by two corners, that have a dark border and cells near a code.
// Following a known marker replaces all that by a correlation near its predicted place.
//
// Both end in the same fit: the marker's cells, blurred, lit and seen in perspective, are matched to
// the pixels by least squares. What the fit leaves over is read back cell by cell, and the marker is
// reported only if that rules out every other code. Work is bounded by counts, never by a clock.
package fiducial
