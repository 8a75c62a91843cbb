// Package figure draws simulated flights: one in the paper's panels, or many side by side.
package figure

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/sim"
)

// maxPoints is about as many as a panel has pixels across.
const maxPoints = 1000

// Trace keeps evenly spaced samples of a flight of any length, and its last, in bounded memory.
// The zero value is ready for use.
type Trace struct {
	points []point
	last   point
	// count is how many samples have come, of which one in 2^halvings is kept.
	count, halvings int
}

type point struct {
	t, cost, error           float64
	position, velocity, goal r3.Vec
}

// Add takes the next sample.
func (tr *Trace) Add(s sim.Sample) {
	tr.last = point{s.T, s.Cost, s.Error, s.PositionNED, s.VelocityNED, s.PointNED}
	if tr.count%(1<<tr.halvings) == 0 {
		tr.points = append(tr.points, tr.last)
	}
	if tr.count++; len(tr.points) == maxPoints {
		for i := range maxPoints / 2 {
			tr.points[i] = tr.points[2*i]
		}
		tr.points, tr.halvings = tr.points[:maxPoints/2], tr.halvings+1
	}
}

// Empty reports whether the flight ended before its first sample.
func (tr *Trace) Empty() bool { return tr.count == 0 }

func (tr *Trace) all() []point {
	return append(tr.points[:len(tr.points):len(tr.points)], tr.last)
}
