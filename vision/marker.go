package vision

import (
	"cmp"
	"fmt"
	"image"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/internal/base/dictionary"
	"github.com/weber/weber/vision/internal/fiducial"
)

// Marker is a square marker in an image.
type Marker struct {
	ID int
	// Corners are those of the black border, in pixels, clockwise from the marker's own top left.
	Corners [4]r2.Vec
}

// MarkerCells draws a marker at one pixel a cell, with its black border and without a white margin.
func MarkerCells(dictionary string, id int) (*image.Gray, error) {
	return MarkerStyle{}.MarkerCells(dictionary, id)
}

func checkID(info dictionary.Info, id int) error {
	if id < 0 || id >= info.Count {
		return fmt.Errorf("%s has no marker %d; its ids run from 0 to %d", info.Name, id, info.Count-1)
	}
	return nil
}

// publish copies markers into the coordinates of an image whose first pixel is at origin, in order of id.
func publish(found []fiducial.Marker, origin image.Point) []Marker {
	markers := make([]Marker, len(found))
	for i, m := range found {
		markers[i] = Marker{ID: m.ID, Corners: shifted(m.Corners, origin)}
	}
	slices.SortStableFunc(markers, func(a, b Marker) int { return cmp.Compare(a.ID, b.ID) })
	return markers
}

func shifted(corners [4]r2.Vec, by image.Point) [4]r2.Vec {
	for i := range corners {
		corners[i] = r2.Add(corners[i], r2.Vec{X: float64(by.X), Y: float64(by.Y)})
	}
	return corners
}
