package missionfile

import (
	"slices"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
)

// readAdjustable reads what may be changed in flight, for a mission whose other keys have been read.
func readAdjustable(v value, m mission.Mission) mission.Adjustable {
	keys := v.keys("weights", "height", "laws")
	a := mission.Adjustable{Weights: readRange(keys["weights"], maxWeight), Height: readRange(keys["height"], 500)}
	if a.Height.Given() {
		checkHeights(keys["height"], a.Height, m)
	}
	for _, item := range keys["laws"].list(0, len(guidance.Names())) {
		if name := choice(item, "", guidance.Names()...); !slices.Contains(a.Laws, name) {
			a.Laws = append(a.Laws, name)
		}
	}
	return a
}

func readRange(v value, bound float64) mission.Range {
	ends := v.numbers(2, 2, bound)
	if ends == nil {
		return mission.Range{}
	}
	if ends[0] >= ends[1] {
		v.fail("%s runs from %v to %v; give the least value, and then a greater one", v.name, ends[0], ends[1])
	}
	return mission.Range{Min: ends[0], Max: ends[1]}
}

func checkHeights(v value, heights mission.Range, m mission.Mission) {
	switch {
	case m.Geometry == guidance.Space:
		v.fail("in the space geometry the point fixes the height; remove adjustable.height")
	case m.Height == 0:
		v.fail("adjustable.height needs a height to start from; give \"height\"")
	case !heights.Has(m.Height):
		v.fail("adjustable.height leaves out the mission's own height, %v m; widen it", m.Height)
	case heights.Min <= 0 || heights.Min < m.Limits.Floor:
		v.fail("adjustable.height starts at %v m; start it above 0, and no lower than limits.floor, %v m",
			heights.Min, m.Limits.Floor)
	case m.Limits.Ceiling != 0 && heights.Max > m.Limits.Ceiling:
		v.fail("adjustable.height reaches %v m, above limits.ceiling, %v m; lower it", heights.Max, m.Limits.Ceiling)
	case m.Limits.Ceiling == 0 && heights.Max > m.Height+mission.Headroom:
		v.fail("adjustable.height reaches %v m, above the default ceiling, %v m; lower it, or give limits.ceiling",
			heights.Max, m.Height+mission.Headroom)
	}
}

func adjustableEntry(a mission.Adjustable) entry {
	var s section
	for _, r := range []struct {
		key string
		mission.Range
	}{{"weights", a.Weights}, {"height", a.Height}} {
		if r.Given() {
			s = append(s, entry{r.key, []float64{r.Min, r.Max}})
		}
	}
	if len(a.Laws) > 0 {
		s = append(s, entry{"laws", a.Laws})
	}
	if s == nil {
		return entry{}
	}
	return entry{"adjustable", s}
}

func readLandingTarget(v value, m mission.Mission) bool {
	wanted := v.flag(false)
	if wanted && m.Geometry == guidance.Space {
		v.fail("in the space geometry the point lies in the air; remove landing_target, or choose another geometry")
	}
	return wanted
}
