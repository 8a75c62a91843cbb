package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

const (
	maxTilt = 60 * math.Pi / 180
	// directions is the number of ways in which a tilt, or the heading, is tried.
	directions = 24
)

var down = r3.Vec{Z: 1}

// sight tells what the cameras see of the markers.
type sight struct {
	cameras []camera
	markers []marker
	// cells is the number along a marker's side, black border included.
	cells float64
	// upright markers face the vehicle; the others lie flat.
	upright bool
}

// marker is a marker's place, and its side in metres.
type marker struct {
	centre r3.Vec
	size   float64
	// low is true of one that need not be read from the mission's height.
	low bool
}

// attitude is that of a vehicle on a heading, tilted about the horizontal axis at an azimuth.
func attitude(heading, tilt, azimuth float64) r3.Rotation {
	east, north := math.Sincos(azimuth)
	return geom.Compose(r3.NewRotation(tilt, r3.Vec{X: north, Y: east}), r3.NewRotation(heading, down))
}

// outline fills points with the pixels of a circle around a marker, and reports whether the lens covers them all.
func (s sight) outline(
	points []r2.Vec, c camera, centre r3.Vec, radius float64, vehicle r3.Vec, bodyToNED r3.Rotation,
) bool {
	to := r3.Sub(centre, r3.Add(vehicle, bodyToNED.Rotate(c.Mount.Offset)))
	turned := c.turned(to, bodyToNED)
	u, v := r3.Vec{X: 1}, r3.Vec{Y: 1}
	if across := r3.Cross(down, to); s.upright && r3.Norm2(across) > 0 {
		u = r3.Unit(across)
		v = r3.Unit(r3.Cross(to, u))
	}
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(points)))
		var ok bool
		points[i], ok = turned.Pixel(r3.Add(to, r3.Add(r3.Scale(radius*cos, u), r3.Scale(radius*sin, v))), bodyToNED)
		if !ok {
			return false
		}
	}
	return true
}

// best returns the camera that has a marker in its image at the greatest width. If none has, it is the first.
func (s sight) best(m marker, vehicle r3.Vec, bodyToNED r3.Rotation) (camera int, fits bool, side float64) {
	for i, c := range s.cameras {
		inside := s.fitsIn(c, m, vehicle, bodyToNED)
		if i > 0 && !inside {
			continue
		}
		if width := s.sideIn(c, m, vehicle, bodyToNED); !fits || width > side {
			camera, fits, side = i, inside, width
		}
	}
	return camera, fits, side
}

// fitsIn reports whether a marker is in a camera's image, with a white cell around it, however it is turned.
func (s sight) fitsIn(camera camera, m marker, vehicle r3.Vec, bodyToNED r3.Rotation) bool {
	var points [8]r2.Vec
	if !s.outline(points[:], camera, m.centre, m.size*(1+2/s.cells)/math.Sqrt2, vehicle, bodyToNED) {
		return false
	}
	for _, px := range points {
		if !(px.X >= 0 && px.Y >= 0 && px.X <= float64(camera.Lens.Width-1) && px.Y <= float64(camera.Lens.Height-1)) {
			return false
		}
	}
	return true
}

func (s sight) allFit(vehicle r3.Vec, bodyToNED r3.Rotation) bool {
	for _, m := range s.markers {
		if !slices.ContainsFunc(s.cameras, func(c camera) bool { return s.fitsIn(c, m, vehicle, bodyToNED) }) {
			return false
		}
	}
	return true
}

// sideIn is a marker's width in pixels where it is narrowest, or zero where the lens does not cover it.
func (s sight) sideIn(camera camera, m marker, vehicle r3.Vec, bodyToNED r3.Rotation) float64 {
	var points [16]r2.Vec
	if !s.outline(points[:], camera, m.centre, m.size/2, vehicle, bodyToNED) {
		return 0
	}
	side := math.Inf(1)
	for i := range len(points) / 2 {
		side = min(side, r2.Norm(r2.Sub(points[i], points[i+len(points)/2])))
	}
	return side
}

func (s sight) leastSide(vehicle r3.Vec, bodyToNED r3.Rotation) float64 {
	side := math.Inf(1)
	for _, m := range s.markers {
		if !m.low {
			_, _, width := s.best(m, vehicle, bodyToNED)
			side = min(side, width)
		}
	}
	return side
}

// tiltMargin is the greatest tilt, whichever way, at which every marker fits. It is negative if they do not fit when level.
func (s sight) tiltMargin(vehicle r3.Vec, heading float64) float64 {
	if !s.allFit(vehicle, attitude(heading, 0, 0)) {
		return -1
	}
	margin := maxTilt
	for i := range directions {
		fits := func(tilt float64) bool {
			return s.allFit(vehicle, attitude(heading, tilt, 2*math.Pi*float64(i)/directions))
		}
		if !fits(margin) {
			margin = edge(0, margin, fits)
		}
	}
	return margin
}

// edge finds where ok, which holds at good and not at bad, stops holding.
func edge(good, bad float64, ok func(float64) bool) float64 {
	for range 10 {
		if middle := (good + bad) / 2; ok(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return good
}
