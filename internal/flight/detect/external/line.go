// Package external takes a user's own detector in place of a camera. The detector writes a line of JSON for
// each frame:
//
//	{"t": 0.04, "markers": [{"id": 3, "center": [412.5, 300.1]}, {"id": 4, "corners": [[u, v], …]}]}
//
// A centre travels on as a sighting whose four corners are that one pixel.
package external

import (
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/bearings"
)

const (
	maxLineBytes = 1 << 20
	maxMarkers   = 1024
	// maxSeconds admits Unix times, and keeps within a time.Duration.
	maxSeconds = 4e9
	// overhang is how far outside the image a pixel may lie, as a share of its size: a fitted corner can.
	overhang = 0.05
)

// line is one frame as the detector wrote it.
type line struct {
	// t is in seconds, and index is the frame's number. Each is nil if the line has none.
	t         *float64
	index     *int
	sightings []bearings.Sighting
}

// pixel has pointers so that a null is not taken for 0.
type pixel []*float64

type marker struct {
	ID      *float64
	Center  pixel
	Centre  pixel
	Corners []pixel
}

// parseLine ignores keys that it does not know, such as a confidence.
func parseLine(text []byte, size image.Point) (l line, err error) {
	var read struct {
		T, Frame *float64
		Markers  *[]marker
	}
	var mismatch *json.UnmarshalTypeError
	switch err := json.Unmarshal(text, &read); {
	case errors.As(err, &mismatch) && mismatch.Field != "":
		return l, fmt.Errorf("%s has a misplaced %.40s", mismatch.Field, mismatch.Value)
	case err != nil:
		return l, fmt.Errorf("%.40q is no JSON object; write one a line, and other messages to standard error", text)
	case read.Markers == nil:
		return l, errors.New(`it has no "markers"; write "markers": [] for a frame that shows none`)
	case len(*read.Markers) > maxMarkers:
		return l, fmt.Errorf("it has more than the limit of %d markers", maxMarkers)
	case read.T != nil && (*read.T < 0 || *read.T > maxSeconds):
		return l, fmt.Errorf("t is %g; give seconds, 0 or more", *read.T)
	}
	if l.t = read.T; counts(read.Frame) {
		l.index = new(int(*read.Frame))
	}
	for _, m := range *read.Markers {
		if !counts(m.ID) {
			return line{}, errors.New(`each marker needs an "id", a whole number from 0`)
		}
		corners, err := m.corners(size)
		if err != nil {
			return line{}, fmt.Errorf("marker %d: %w", int(*m.ID), err)
		}
		l.sightings = append(l.sightings, bearings.Sighting{ID: int(*m.ID), Corners: corners})
	}
	return l, nil
}

// counts accepts 3.0 too, which is how a network's class comes.
func counts(x *float64) bool {
	return x != nil && *x >= 0 && *x <= math.MaxInt32 && *x == math.Trunc(*x)
}

// corners prefers a centre to corners, which beside one are likely to be a bounding box's and not the marker's.
func (m marker) corners(size image.Point) (corners [4]r2.Vec, err error) {
	pixels := m.Corners
	for _, centre := range []pixel{m.Centre, m.Center} {
		if centre != nil {
			pixels = []pixel{centre, centre, centre, centre}
		}
	}
	if len(pixels) != len(corners) {
		return corners, errors.New(`give "center": [u, v], or four "corners"`)
	}
	inside := func(x float64, extent int) bool { return math.Abs(x/float64(extent)-0.5) <= 0.5+overhang }
	for i, p := range pixels {
		if len(p) != 2 || p[0] == nil || p[1] == nil {
			return corners, errors.New("a pixel must be two numbers, [u, v]")
		}
		if corners[i] = (r2.Vec{X: *p[0], Y: *p[1]}); !inside(*p[0], size.X) || !inside(*p[1], size.Y) {
			return corners, fmt.Errorf("(%g, %g) is outside the %dx%d image; set camera.size to the detector's",
				*p[0], *p[1], size.X, size.Y)
		}
	}
	return corners, nil
}
