package calib

// open3D reads Open3D's PinholeCameraIntrinsic, which lists its matrix by columns and has no distortion.
func open3D(at place) []entry {
	matrix := at.get("intrinsicmatrix")
	if len(at.items) != 3 || at.get("width") == nil || at.get("height") == nil || len(matrix.list()) != 9 {
		return nil
	}
	return at.only(func(r *reading) {
		r.matrix(matrix)
		r.size(at.node, r.each(at.node, "width", "height")...)
		r.Model, r.Distortion = PlumbBob, []float64{}
	})
}
