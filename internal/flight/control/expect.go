package control

import (
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
)

// Expect predicts where the known beacons' markers lie in a frame exposed at the given host time.
// It leaves out those that are wholly outside the image, and changes no state.
func (p *Pilot) Expect(exposure time.Duration) []bearings.Sighting {
	s, boot := &p.senses, p.senses.exposedAt(p.vehicle.Clock, exposure)
	estimate, located := s.formation.At(boot)
	bodyToNED, ok := s.attitude(boot)
	if !located || !ok || s.mount.wrong {
		return nil
	}
	lens, size := bodyToNED.Rotate(s.camera.Mount.Offset), s.camera.Lens
	expected := make([]bearings.Sighting, 0, len(s.marks))
	for i, place := range estimate.Beacons {
		m := s.marks[i]
		sighting, whole, inside := bearings.Sighting{ID: m.id}, place.Known && m.distance > 0, false
		for c := 0; whole && c < len(m.corners); c++ {
			var px r2.Vec
			px, whole = s.camera.Pixel(along(r3.Sub(place.ApparentNED, lens), m.distance, m.corners[c]), bodyToNED)
			sighting.Corners[c] = px
			inside = inside || (px.X >= 0 && px.Y >= 0 && px.X < float64(size.Width) && px.Y < float64(size.Height))
		}
		if whole && inside {
			expected = append(expected, sighting)
		}
	}
	return expected
}

// remember keeps a marker's outline in the world, from which Expect draws it in a later frame.
func (s *senses) remember(sighting bearings.Sighting, exposure time.Duration, bearing r3.Vec, bodyToNED r3.Rotation) mark {
	m := mark{id: sighting.ID, exposure: exposure, bearing: bearing}
	// A marker that is seen from above is taken to lie flat, and any other to face the camera.
	normal := bearing
	if bearing.Z > 0.4 {
		normal = r3.Vec{Z: 1}
	}
	for c, corner := range sighting.Corners {
		ray, _ := s.camera.Lens.Unproject(corner)
		ray = bodyToNED.Rotate(s.camera.Mount.CameraToBody.Rotate(ray))
		m.corners[c] = r3.Sub(r3.Scale(r3.Dot(bearing, normal)/max(r3.Dot(ray, normal), 0.05), ray), bearing)
		m.pixels += r2.Norm(r2.Sub(corner, sighting.Corners[(c+1)%4])) / 4
	}
	return m
}
