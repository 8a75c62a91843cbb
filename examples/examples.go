// Package examples holds sample scenarios: camera-in-the-loop flights in scenarios/, one of them with a user's law,
// and the paper's nine simulations with their reference trajectories in paper/. A user's detector is in detectors/.
package examples

import "embed"

// FS holds the scenarios and paper folders.
//
//go:embed scenarios paper
var FS embed.FS
