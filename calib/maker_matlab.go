package calib

import "strings"

// matlab reads a cameraParameters or cameraIntrinsics object as jsonencode or writestruct saves it.
// MATLAB gives the height before the width, counts pixels from 1, and before R2022b transposed the matrix.
func matlab(at place) []entry {
	// Other tools have radial_distortion, with conventions of their own.
	radial := at.get("radialdistortion")
	if radial == nil || !strings.EqualFold(radial.key, "RadialDistortion") {
		return nil
	}
	return at.only(func(r *reading) {
		// writestruct's XML repeats a key for each element, and loses a matrix's shape.
		if at.get("focallength") != nil && at.get("principalpoint") != nil {
			f, c := r.list(at.all("focallength"), 2), r.list(at.all("principalpoint"), 2)
			r.at, r.Fx, r.Fy, r.Cx, r.Cy = at.get("focallength"), f[0], f[1], c[0], c[1]
			r.skew(r.optional(at.node, "Skew"))
		} else {
			r.matrix(r.need(at.node, "K", "IntrinsicMatrix"))
		}
		r.firstPixelAt(1)

		k, p := r.list(at.all("radialdistortion"), 2, 3, 6), []float64{0, 0}
		if at.get("tangentialdistortion") != nil {
			p = r.list(at.all("tangentialdistortion"), 2)
		}
		r.Model, r.Distortion = PlumbBob, append([]float64{k[0], k[1], p[0], p[1]}, k[2:]...)

		if size := at.all("imagesize"); len(size.leaves()) > 0 {
			sides := r.list(size, 2, 3)
			r.size(size, sides[1], sides[0])
		}
		r.fitError(at.get("meanreprojectionerror"))
	})
}
