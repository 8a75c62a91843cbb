// Package tracking decides where in each frame to look for markers, and how hard.
//
// Each known marker is followed near its predicted place. The rest of the frame is searched on a schedule
// counted in frames, so the same frames always give the same markers.
package tracking
