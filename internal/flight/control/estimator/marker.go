package estimator

import (
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/geom"
)

// Marker is the last sighting of a beacon's marker.
type Marker struct {
	ID int
	// Optional is true of a beacon that guidance can do without.
	Optional bool
	// Camera is the index of the one that saw it.
	Camera int
	// Exposure is the frame's stamp, in host time, and BearingNED the unit bearing measured in it.
	Exposure   time.Duration
	BearingNED r3.Vec
	// Pixels is the side's length in the image, or zero where only the centre was found.
	Pixels float64
	// corners lead from the marker's centre to its corners, in units of distance, which is the formation's then, or zero.
	corners  [4]r3.Vec
	distance float64
}

// Expect predicts where the known beacons' markers lie in a camera's frame stamped at the given host time.
// It leaves out those that are wholly outside the image, and changes no state.
func (e *Estimator) Expect(clock autopilot.Clock, camera int, stamp time.Duration) []bearings.Sighting {
	boot := e.exposedAt(clock, camera, stamp)
	formation, located := e.formation.At(boot)
	bodyToNED, ok := e.attitude(boot)
	if !located || !ok || camera < 0 || camera >= len(e.cameras) {
		return nil
	}
	view := e.cameras[camera].Camera
	if h := e.cameras[camera].head; h != nil {
		headToHeading, known := h.at(boot)
		if !known {
			return nil
		}
		view.Mount.CameraToBody = h.cameraToBody(headToHeading, bodyToNED)
	}
	if flaw := e.formation.MountError(camera); flaw != (r3.Vec{}) {
		view.Mount.CameraToBody = geom.Compose(r3.NewRotation(-geom.Length(flaw), flaw), view.Mount.CameraToBody)
	}
	lens, size := bodyToNED.Rotate(view.Mount.Offset), view.Lens
	expected := make([]bearings.Sighting, 0, len(formation.Beacons))
	for i, place := range formation.Beacons {
		m := e.last.Markers[i]
		sighting, whole, inside := bearings.Sighting{ID: m.ID}, place.Known && m.distance > 0 && m.Pixels > 0, false
		for c := 0; whole && c < len(m.corners); c++ {
			var px r2.Vec
			px, whole = view.Pixel(geom.AddScaled(r3.Sub(place.ApparentNED, lens), m.distance, m.corners[c]), bodyToNED)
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
func (e *Estimator) remember(s bearings.Sighting, frame Frame, bearing r3.Vec, bodyToNED r3.Rotation) Marker {
	m := Marker{ID: s.ID, Optional: e.mission.Beacons[e.index[s.ID]].Optional, BearingNED: bearing}
	m.Camera, m.Exposure = frame.Camera, frame.Exposure
	camera := e.cameras[frame.Camera].Camera
	// A marker that is seen from above is taken to lie flat, and any other to face the camera.
	normal := bearing
	if bearing.Z > 0.4 {
		normal = r3.Vec{Z: 1}
	}
	for c, corner := range s.Corners {
		ray, _ := camera.Lens.Unproject(corner)
		ray = bodyToNED.Rotate(camera.Mount.CameraToBody.Rotate(ray))
		m.corners[c] = r3.Sub(r3.Scale(r3.Dot(bearing, normal)/max(r3.Dot(ray, normal), 0.05), ray), bearing)
		m.Pixels += r2.Norm(r2.Sub(corner, s.Corners[(c+1)%4])) / 4
	}
	return m
}
