package align

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
)

// A jerk under faintPixels may be the detector's noise, and what is left of one counts as
// nothing from noisePixels down.
const (
	faintPixels = 0.3
	noisePixels = 0.05
)

// jerk is one marker in four frames.
type jerk struct {
	// at holds times since the clip's first frame.
	at [4]time.Duration
	// terms are directions in the body's frame, weighted so that their sum is the third
	// difference, in pixels, at a scale that leaves the noise of one direction unchanged.
	terms [4]r3.Vec
	// size is the logarithm of the sum's squared length.
	size float64
}

func logSize(v r3.Vec) float64 { return math.Log(r3.Norm2(v) + noisePixels*noisePixels) }

// glimpse is a marker's direction in the body's frame.
type glimpse struct {
	at        time.Duration
	direction r3.Vec
}

// follow returns the glimpses of each marker, leaving out one that a frame shows twice.
func follow(clip []Frame, camera bearings.Camera) (trails [][]glimpse) {
	index := map[int]int{}
	for _, frame := range clip {
		copies := map[int]int{}
		for _, s := range frame.Sightings {
			copies[s.ID]++
		}
		for _, s := range frame.Sightings {
			direction, ok := camera.Bearing(s.Corners, r3.Rotation{Real: 1})
			if !ok || copies[s.ID] > 1 {
				continue
			}
			if _, known := index[s.ID]; !known {
				index[s.ID], trails = len(trails), append(trails, nil)
			}
			trails[index[s.ID]] = append(trails[index[s.ID]], glimpse{frame.Time - clip[0].Time, direction})
		}
	}
	return trails
}

// findJerks returns those that stand above the noise, and how many there were in all.
// Their frames are about span apart.
func findJerks(trails [][]glimpse, span time.Duration, focal float64) (jerks []jerk, all int) {
	for _, trail := range trails {
		for start := range trail {
			four, n := [4]glimpse{trail[start]}, 1
			for _, g := range trail[start+1:] {
				apart := g.at - four[n-1].at
				if apart > 5*span/2 {
					break
				}
				if apart >= span*9/10 {
					if four[n], n = g, n+1; n == len(four) {
						break
					}
				}
			}
			if n < len(four) {
				continue
			}
			all++
			if j := newJerk(four, focal); j.size > 2*math.Log(faintPixels) {
				jerks = append(jerks, j)
			}
		}
	}
	return jerks, all
}

func newJerk(four [4]glimpse, focal float64) (j jerk) {
	var weights [4]float64
	var norm float64
	for i, g := range four {
		weights[i] = 1
		for k, other := range four {
			if k != i {
				weights[i] /= (g.at - other.at).Seconds()
			}
		}
		norm = math.Hypot(norm, weights[i])
	}
	var sum r3.Vec
	for i, g := range four {
		j.at[i], j.terms[i] = g.at, r3.Scale(weights[i]/norm*focal, g.direction)
		sum = r3.Add(sum, j.terms[i])
	}
	j.size = logSize(sum)
	return j
}

// left returns what remains of the jerk in the world, if the clip began at start.
func (j *jerk) left(attitudes *grid, start time.Duration) (sum r3.Vec, ok bool) {
	for i, at := range j.at {
		bodyToNED, ok := attitudes.at(start + at)
		if !ok {
			return sum, false
		}
		sum = r3.Add(sum, rotate(bodyToNED, j.terms[i]))
	}
	return sum, true
}

// rotate is q.Rotate(v), in a third of the time.
func rotate(q r3.Rotation, v r3.Vec) r3.Vec {
	axis := r3.Vec{X: q.Imag, Y: q.Jmag, Z: q.Kmag}
	t := r3.Scale(2, r3.Cross(axis, v))
	return r3.Add(r3.Add(v, r3.Scale(q.Real, t)), r3.Cross(axis, t))
}

// evidence sums the logarithms of the factors by which the attitude shrinks the jerks, so that
// no false sighting can outweigh the rest. It also counts the jerks for which there was attitude.
func evidence(jerks []jerk, attitudes *grid, start time.Duration) (sum float64, count int) {
	for i := range jerks {
		if left, ok := jerks[i].left(attitudes, start); ok {
			sum, count = sum+(jerks[i].size-logSize(left))/2, count+1
		}
	}
	return sum, count
}

// thin returns at most count jerks, evenly spaced.
func thin(jerks []jerk, count int) []jerk {
	kept := make([]jerk, min(count, len(jerks)))
	for i := range kept {
		kept[i] = jerks[i*len(jerks)/len(kept)]
	}
	return kept
}
