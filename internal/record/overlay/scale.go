package overlay

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/weber/weber/bearings"
)

// Scaled returns the scene for a copy of the frame that is factor times as large.
func (s Scene) Scaled(factor float64) Scene {
	half := r2.Vec{X: 0.5, Y: 0.5}
	move := func(px r2.Vec) r2.Vec { return r2.Sub(r2.Scale(factor, r2.Add(px, half)), half) }
	for _, markers := range []*[]bearings.Sighting{&s.Beacons, &s.Strangers} {
		*markers = slices.Clone(*markers)
		for i, marker := range *markers {
			for corner, px := range marker.Corners {
				(*markers)[i].Corners[corner] = move(px)
			}
		}
	}
	s.Inferred = slices.Clone(s.Inferred)
	for i, spot := range s.Inferred {
		s.Inferred[i].Pixel = move(spot.Pixel)
	}
	for _, place := range []**r2.Vec{&s.Target, &s.Beneath} {
		if *place != nil {
			*place = new(move(**place))
		}
	}
	return s
}
