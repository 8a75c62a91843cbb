package plan

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
)

// slender is the ratio of width to length below which a rough layout may well be a line.
const slender = 0.1

func (p *Plan) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

func (p *Plan) judgeLayout() {
	terms := slices.Clone(p.terms)
	if p.Geometry != guidance.Space {
		for i := range terms {
			terms[i].Position.Z = 0
		}
	}
	switch p.Collinear = guidance.Collinear(terms); {
	case p.Collinear:
		p.warn("the beacons are collinear, which the laws do not allow for; move one well off the line")
	case width(terms) < slender:
		p.warn("the beacons are nearly collinear, so small errors move the point far along their line; spread them sideways")
	}
	// Slant's sum is smooth at any height above the beacons, so its point has no reason to stick to one.
	if i, on := p.onBeacon(terms); on && p.Geometry != guidance.Slant {
		p.warnOfBeaconAt(terms[i].Position, terms)
	}
	if len(p.Minima) > 1 {
		p.warn("the sum has %d minima, and the vehicle holds the one downhill from where it engages; "+
			"heights and margins are for the first", len(p.Minima))
	}
	limits, vehicle := p.mission.Limits, p.hover(p.Height)
	for i, b := range p.terms {
		if d := r3.Norm(r3.Sub(b.Position, vehicle)); d < limits.KeepOut {
			p.warn("the point is %.1f m from beacon %d, within limits.keep_out, so the vehicle will stop short of it", d, p.mission.Beacons[i].ID)
		}
	}
	if p.Height < limits.Floor {
		p.warn("the point is %.1f m high, below limits.floor, so the vehicle will stay above it", p.Height)
	}
	if limits.Ceiling > 0 && p.Height > limits.Ceiling {
		p.warn("the point is %.1f m high, above limits.ceiling, so the vehicle will stay below it", p.Height)
	}
}

// warnOfBeaconAt passes over a marker for low flight, which belongs at the point, and may be nested in another.
func (p *Plan) warnOfBeaconAt(point r3.Vec, terms []guidance.Beacon) {
	for i, b := range terms {
		if b.Position == point && !p.sight.markers[i].low {
			p.OnBeacon = &p.mission.Beacons[i].ID
			p.warn("the point lies on beacon %d, which outweighs the others' pull; "+
				"lower its weight, or move it outwards", *p.OnBeacon)
			return
		}
	}
}

// width is the greatest distance from the line through the two furthest beacons, as a share of theirs.
func width(beacons []guidance.Beacon) float64 {
	var from, axis r3.Vec
	for _, a := range beacons {
		for _, b := range beacons {
			if to := r3.Sub(b.Position, a.Position); r3.Norm2(to) > r3.Norm2(axis) {
				from, axis = a.Position, to
			}
		}
	}
	var width float64
	for _, b := range beacons {
		width = max(width, r3.Norm(r3.Cross(axis, r3.Sub(b.Position, from)))/r3.Norm2(axis))
	}
	return width
}

func (p *Plan) judgeView() {
	var outside []int
	least, size := math.Inf(1), 0.0
	for i, b := range p.Beacons {
		if !b.InView {
			outside = append(outside, b.ID)
		} else if b.Pixels < least && !p.sight.markers[i].low {
			least, size = b.Pixels, p.sight.markers[i].size
		}
	}
	fix := "bring the beacons closer together, or use larger markers or a wider lens"
	if p.Suggested > 0 && p.Suggested != p.Height {
		fix = fmt.Sprintf("fly at %.1f m", p.Suggested)
	}
	if p.Heights == nil && p.Geometry != guidance.Space {
		p.warn("at no height do all markers both fit in the image and have %.0f pixels a side; check camera.mount, %s", p.neededPixels(), fix)
		return
	}
	if outside != nil {
		p.warn("at %.1f m, beacons %v are out of view; %s", p.Height, outside, fix)
	} else if *p.TiltMargin < neededTilt*degrees && (p.Suggested == 0 || p.Height <= p.Suggested) {
		p.warn("at %.1f m, a tilt of %.0f degrees takes a marker out of view, and a moderate wind needs %.0f; %s",
			p.Height, *p.TiltMargin, neededTilt*degrees, fix)
	}
	if least < p.neededPixels() {
		p.warn("at %.1f m, a marker has %.0f pixels a side, and needs %.0f; fly lower, or print them %.2f m wide",
			p.Height, least, p.neededPixels(), math.Ceil(100*size*p.neededPixels()/max(least, 1))/100)
	}
}

// Lines describes the plan in plain words, without its warnings.
func (p *Plan) Lines() []string {
	layout := "the point lies on no beacon"
	if p.OnBeacon != nil {
		layout = fmt.Sprintf("the point lies on beacon %d", *p.OnBeacon)
	}
	if p.Collinear {
		layout += "; the beacons are collinear"
	} else {
		layout += "; the beacons span an area"
	}
	heights := "none at which every marker fits and can be read"
	switch {
	case p.Geometry == guidance.Space:
		heights = "fixed by the point"
	case p.Heights != nil:
		heights = fmt.Sprintf("every marker fits and can be read from %.1f to %.1f m", p.Heights.Min, p.Heights.Max)
	}
	if p.Suggested > 0 {
		heights += fmt.Sprintf("; suggested: %.1f m", p.Suggested)
	}
	margin := func(tilt *float64) string {
		if tilt == nil {
			return "none"
		}
		return fmt.Sprintf("%.0f degrees", *tilt)
	}
	lines := []string{
		fmt.Sprintf("point        north %.2f m, east %.2f m, at a height of %.1f m (%s geometry)", tidy(p.Point[0]), tidy(p.Point[1]), p.Height, p.Geometry),
		"layout       " + layout,
		"heights      " + heights,
		fmt.Sprintf("tilt margin  %s on heading %.0f, %s on the worst heading", margin(p.TiltMargin), p.heading*degrees, margin(p.TiltMarginAnyHeading)),
	}
	lines = slices.Insert(lines, 1, p.minimaLines()...)
	lines = slices.Concat(lines, p.gimbalLines(), p.landingLines())
	for i, b := range p.Beacons {
		view := "out of view"
		if b.InView {
			view = fmt.Sprintf("%.0f pixels a side (%.0f needed)", b.Pixels, p.neededPixels())
		}
		if b.InView && p.sight.markers[i].low && b.Pixels < p.neededPixels() {
			view += "; it is optional, and joins lower down"
		}
		if b.Camera != "" {
			view += " in camera " + b.Camera
		}
		if b.Range > 0 {
			view += fmt.Sprintf("; at %.1f m, a marker of %.2f m would do", b.Range, b.LeastSize)
		}
		lines = append(lines, fmt.Sprintf("beacon %-5d %s", b.ID, view))
	}
	return lines
}

// tidy rounds to centimetres. Adding zero turns -0 into 0.
func tidy(x float64) float64 { return math.Round(100*x)/100 + 0 }
