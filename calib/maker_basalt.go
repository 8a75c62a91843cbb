package calib

import "fmt"

// basalt reads Basalt's calibration.json, which has a list of cameras and beside it a list of their sizes.
func basalt(at place) (entries []entry) {
	sizes := at.get("resolution").list()
	for i, camera := range at.get("intrinsics").list() {
		if camera.get("cameratype") == nil || camera.get("intrinsics").get("fx") == nil {
			return nil
		}
		read := func(r *reading) {
			if readBasalt(r, camera); i < len(sizes) {
				r.size(sizes[i], r.list(sizes[i], 2)...)
			}
		}
		entries = append(entries, entry{join(at.name, fmt.Sprint("intrinsics/", i)), []string{fmt.Sprint("cam", i)},
			read})
	}
	return entries
}

func readBasalt(r *reading, camera *node) {
	kind, values := camera.get("cameratype"), camera.get("intrinsics")
	switch plain(kind.text) {
	case "pinhole":
		r.Model, r.Distortion = PlumbBob, []float64{}
	case "pinholeradtan8":
		r.Model, r.Distortion = RationalPolynomial, r.each(values, "k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6")
	case "kb4":
		r.Model, r.Distortion = Equidistant, r.each(values, "k1", "k2", "k3", "k4")
	default:
		r.refuse(kind, kind.text)
	}
	r.focus(values, "fx", "fy", "cx", "cy")
}
