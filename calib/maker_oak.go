package calib

import (
	"fmt"
	"slices"
)

// oakSockets are DepthAI's names for the sockets 0, 1, 2 and 3.
var oakSockets = map[string][]string{
	"0": {"CAM_A", "rgb"}, "1": {"CAM_B", "left"}, "2": {"CAM_C", "right"}, "3": {"CAM_D"},
}

// oak reads the EEPROM of a Luxonis OAK as DepthAI saves it: cameraData is a list of [socket, camera] pairs.
func oak(at place) (entries []entry) {
	for i, pair := range at.get("cameradata").list() {
		if len(pair.items) != 2 {
			continue
		}
		socket, camera := pair.items[0].text, pair.items[1]
		if matrix := camera.get("intrinsicmatrix"); matrix == nil || len(matrix.leaves()) == 0 {
			continue // an empty socket
		}
		path := join(at.name, fmt.Sprintf("cameraData/%d/1", i))
		aliases := slices.Concat(oakSockets[socket], []string{path})
		entries = append(entries, entry{join(at.name, socket), aliases, func(r *reading) { readOAK(r, camera) }})
	}
	return entries
}

func readOAK(r *reading, camera *node) {
	r.matrix(r.need(camera, "intrinsicMatrix"))
	r.size(camera, r.each(camera, "width", "height")...)
	// There is room for 14 coefficients in OpenCV's order, of which a fisheye uses the first 4.
	r.Distortion = r.list(r.need(camera, "distortionCoeff"), 14, 12, 8, 5, 4, 0)
	switch kind := r.optional(camera, "cameraType"); kind {
	case 0:
		r.Model = PlumbBob
	case 1:
		r.Model = Equidistant
	case 2:
		r.refuse(camera.get("cameratype"), "Equirectangular")
	case 3:
		r.refuse(camera.get("cameratype"), "RadialDivision")
	default:
		r.refuse(camera.get("cameratype"), fmt.Sprint(kind))
	}
}
