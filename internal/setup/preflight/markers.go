package preflight

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/internal/mission"
)

const (
	// A marker is read reliably from goodCell pixels a cell, and hardly at all below leastCell.
	leastCell, goodCell = 2, 3
	// minSightings is how many sightings rule out a chance pattern in the ground.
	minSightings = 3
)

// Survey is a thorough search of one frame, for more than the tracker looks for.
type Survey struct {
	// Plain has the ids of the mission's dictionary in the frame, and Mirrored those in its mirror image.
	Plain, Mirrored []int
	// Other has the ids found when OtherDictionary was tried instead.
	OtherDictionary string
	Other           []int
	// Restyled has the ids found with the mission's keys changed as Restyling says.
	Restyling string
	Restyled  []int
}

// beacon is the evidence of one listed marker.
type beacon struct {
	// frames counts those since it was first seen; seen and doubled, those that had it once or more, and twice or more.
	frames, seen, doubled int
	last, lastDoubled     time.Duration
	side                  float64
	// camera is the last that saw it, and the one whose frames are counted.
	camera int
}

type markers struct {
	beacons map[int]*beacon
	frames  int
	// surveys counts the surveys, and mirrored those that found more beacons in the mirror image.
	surveys, mirrored, plain   int
	strangers                  map[int]int
	otherDictionary, restyling string
}

func newMarkers(m mission.Mission) markers {
	beacons := make(map[int]*beacon, len(m.Beacons))
	for _, b := range m.Beacons {
		beacons[b.ID] = new(beacon)
	}
	return markers{beacons: beacons, strangers: map[int]int{}}
}

func (m *markers) add(now time.Duration, camera int, sightings []bearings.Sighting) {
	m.frames++
	for i, s := range sightings {
		b := m.beacons[s.ID]
		switch {
		case b == nil:
		case slices.ContainsFunc(sightings[:i], func(o bearings.Sighting) bool { return o.ID == s.ID }):
			b.doubled, b.lastDoubled = b.doubled+1, now
		default:
			b.seen, b.last, b.side, b.camera = b.seen+1, now, shortestSide(s), camera
		}
	}
	for _, b := range m.beacons {
		if b.seen > 0 && b.camera == camera {
			b.frames++
		}
	}
}

func shortestSide(s bearings.Sighting) float64 {
	side := math.Inf(1)
	for i, corner := range s.Corners {
		side = min(side, r2.Norm(r2.Sub(corner, s.Corners[(i+1)%4])))
	}
	return side
}

func (m *markers) listed(ids []int) (n int) {
	for id := range m.beacons {
		if slices.Contains(ids, id) {
			n++
		}
	}
	return n
}

// Survey adds a thorough search's findings.
func (l *List) Survey(s Survey) {
	l.mu.Lock()
	defer l.mu.Unlock()
	m := &l.markers
	m.surveys++
	// A few markers read the same, or as another id, in a mirror, so only a majority counts.
	switch plain, mirrored := m.listed(s.Plain), m.listed(s.Mirrored); {
	case mirrored > plain:
		m.mirrored++
	case plain > mirrored:
		m.plain++
	}
	for i, id := range s.Plain {
		if b := m.beacons[id]; b == nil {
			m.strangers[id]++
		} else if slices.Contains(s.Plain[:i], id) {
			b.doubled, b.lastDoubled = b.doubled+1, l.now
		}
	}
	if m.listed(s.Other) >= 2 {
		m.otherDictionary = s.OtherDictionary
	}
	if m.listed(s.Restyled) >= 2 {
		m.restyling = s.Restyling
	}
}

// confirmed asks less of a source that gave fewer frames than that, such as one photograph.
func (m *markers) confirmed(b *beacon) bool {
	return b.seen > 0 && b.seen >= min(minSightings, m.frames)
}

// enough is the number of surveys that must agree.
func (m *markers) enough() int { return max(1, min(minSightings, m.surveys)) }

func (m *markers) isMirrored() bool { return m.mirrored >= m.enough() && m.mirrored > m.plain }

func (l *List) markerItems() []Item {
	if l.setup.CameraErr != nil {
		return nil
	}
	cells := 6.0
	if info, err := dictionary.Parse(l.mission.Marker.Dictionary); err == nil {
		cells = float64(info.Bits + 2*max(l.mission.Marker.Border, 1))
	}
	items := []Item{l.mirrorItem()}
	for _, b := range l.mission.Beacons {
		items = append(items, l.beaconItem(b, cells))
	}
	if l.parts != nil || l.mission.Camera.Gimbal.Point {
		return items // their ranges follow from the layout, which "weber plan" judges, and not from the height
	}
	if size := smallestRequired(l.mission); l.mission.Height > 0 && size > 0 && l.setup.LensErr == nil {
		items = append(items, rangeItem(l.mission, size, cells))
	}
	return items
}

func (l *List) mirrorItem() Item {
	const name = "mirroring"
	m := &l.markers
	awaited := func(b mission.Beacon) bool { return !m.confirmed(m.beacons[b.ID]) && (!b.Optional || !l.seesEnough()) }
	allSeen := !slices.ContainsFunc(l.mission.Beacons, awaited)
	switch {
	case m.isMirrored():
		return passed(name, "the image is mirrored: the markers read only when it is flipped").
			but(Fail, "turn off the camera's horizontal or vertical flip (or print the markers again, if they were mirrored), then calibrate again")
	case m.plain >= m.enough() || allSeen:
		return passed(name, "the markers read the right way round")
	case m.surveys > 0:
		return passed(name, "no marker has shown which way round the image is").but(Warn, "put the beacons in view")
	}
	return passed(name, "not tested").but(Warn, `put every beacon in view, or run "weber check"`)
}

func (l *List) beaconItem(listed mission.Beacon, cells float64) Item {
	name, b := fmt.Sprint("beacon ", listed.ID), l.markers.beacons[listed.ID]
	// A gimbal shows the beacons in turn, and looks for the rest once weber has it.
	if gimbal, _ := l.mission.Gimbal(); gimbal.Point && !l.setup.Bench && (!l.sees(listed) || l.now-b.last > stale) {
		return passed(name, "not in the gimbal's picture now")
	}
	if !l.sees(listed) {
		if listed.Optional && l.seesEnough() {
			return passed(name, "not seen; it is optional, and joins when it is")
		}
		return passed(name, "not seen").but(Fail, "%s", l.unseenFix())
	}
	if gone := l.now - b.last; gone > stale && !l.setup.Bench {
		item := passed(name, "out of view for %.0f s", gone.Seconds())
		if listed.Optional {
			return item
		}
		return item.but(Warn, "put it in view")
	}
	share := float64(b.seen) / float64(b.frames)
	item := passed(name, "%.0f pixels a side, in %.0f%% of frames", b.side, 100*share)
	centreOnly := b.side == 0 // as from a user's detector
	if centreOnly {
		item = passed(name, "in %.0f%% of frames", 100*share)
	}
	switch {
	case b.doubled >= minSightings && l.now-b.lastDoubled < memory:
		return passed(name, "two markers have this id").but(Fail, "remove or cover one of them")
	case !centreOnly && b.side < goodCell*cells:
		return item.but(Warn, "%.0f pixels or more read reliably; print it larger, or fly lower", goodCell*cells)
	case share < 0.5 && !l.mission.Camera.Gimbal.Point:
		return item.but(Warn, "keep it in view, flat, free of glare, and with its white border clear")
	}
	return item
}

func (l *List) unseenFix() string {
	m := &l.markers
	if m.isMirrored() {
		return "fix the mirroring first"
	}
	if m.otherDictionary != "" {
		return fmt.Sprintf("the markers in view belong to %s; correct marker.dictionary", m.otherDictionary)
	}
	if m.restyling != "" {
		return "the markers in view are printed in another style; set " + m.restyling
	}
	strangers := slices.DeleteFunc(slices.Sorted(maps.Keys(m.strangers)), func(id int) bool { return m.strangers[id] < m.enough() })
	if len(strangers) > 0 {
		return fmt.Sprintf("put it in view, or correct its id: the camera sees the unlisted ids %v", strangers)
	}
	return "put it in view, with its white border clear, and check its id and marker.dictionary"
}

// rangeItem predicts a marker's size from the mission's height, since the bench is nearer.
func rangeItem(m mission.Mission, size, cells float64) Item {
	side := min(m.Camera.Lens.Fx, m.Camera.Lens.Fy) * size / m.Height
	item := passed("marker size", "%g m is %.0f pixels from %g m", size, side, m.Height)
	if side >= goodCell*cells {
		return item
	}
	verdict, ratio := Warn, goodCell*cells/side
	if side < leastCell*cells {
		verdict = Fail
	}
	return item.but(verdict, "print markers of %.2f m or more, or keep height under %.1f m", size*ratio, m.Height/ratio)
}
