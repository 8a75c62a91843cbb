package mountfit

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/setup/bundle"
)

const (
	maxMarkers = 12
	// minSightings keeps out the ghosts that a detector sees for a frame or two.
	minSightings = 10
	// fastestTurn, in radians a second, is more than rocking reaches with the markers still sharp.
	fastestTurn = 3
)

// sighting is the rays to one marker's corners.
type sighting struct {
	id   int
	rays [4]r3.Vec
}

// shot is a frame with markers, and the pose that takes the scene into its camera.
type shot struct {
	boot      time.Duration
	sightings []sighting
	pose      bundle.Pose
	posed     bool
}

// newShots keeps the markers that were seen most, and passes over an id that a frame shows twice.
func newShots(frames []Frame, lens calib.Lens) (shots []shot) {
	counts := map[int]int{}
	for _, frame := range frames {
		for _, seen := range frame.Sightings {
			counts[seen.ID]++
		}
	}
	ids := slices.SortedFunc(maps.Keys(counts), func(a, b int) int { return cmp.Or(counts[b]-counts[a], a-b) })
	ids = ids[:min(len(ids), maxMarkers)]
	for _, frame := range frames {
		s, repeats := shot{boot: frame.Boot}, map[int]int{}
		for _, seen := range frame.Sightings {
			repeats[seen.ID]++
		}
		for _, seen := range frame.Sightings {
			_, ok := lens.Centre(seen.Corners)
			if !ok || repeats[seen.ID] > 1 || counts[seen.ID] < minSightings || !slices.Contains(ids, seen.ID) {
				continue
			}
			one := sighting{id: seen.ID}
			for k, corner := range seen.Corners {
				one.rays[k], _ = lens.Unproject(corner)
			}
			s.sightings = append(s.sightings, one)
		}
		if s.sightings != nil && (shots == nil || s.boot > shots[len(shots)-1].boot) {
			shots = append(shots, s)
		}
	}
	return withoutJumps(shots)
}

// withoutJumps drops each sighting that neither neighbouring frame shows near the same place.
func withoutJumps(shots []shot) (kept []shot) {
	for i, at := range shots {
		at.sightings = slices.DeleteFunc(slices.Clone(at.sightings), func(seen sighting) bool {
			for _, j := range []int{i - 1, i + 1} {
				if j < 0 || j == len(shots) {
					continue
				}
				reach := 0.03 + fastestTurn*(shots[j].boot-at.boot).Abs().Seconds()
				if slices.ContainsFunc(shots[j].sightings, func(other sighting) bool {
					return other.id == seen.id && r3.Norm(r3.Sub(other.rays[0], seen.rays[0])) < reach
				}) {
					return false
				}
			}
			return true
		})
		if len(at.sightings) > 0 {
			kept = append(kept, at)
		}
	}
	return kept
}

// richest returns the shot in the middle of the five with the most sightings.
func richest(shots []shot) (best int) {
	most := 0
	for i := 2; i < len(shots)-2; i++ {
		count := 0
		for _, at := range shots[i-2 : i+3] {
			count += len(at.sightings)
		}
		if count > most {
			best, most = i, count
		}
	}
	return best
}
