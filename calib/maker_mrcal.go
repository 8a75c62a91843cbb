package calib

import "strings"

// mrcalCoefficients is how many coefficients follow fx, fy, cx and cy in each model.
var mrcalCoefficients = map[string]int{"pinhole": 0, "opencv4": 4, "opencv5": 5, "opencv8": 8, "opencv12": 12}

// mrcal reads a .cameramodel file.
func mrcal(at place) []entry {
	model, values := at.get("lensmodel"), at.get("intrinsics")
	name, ok := strings.CutPrefix(plain(model.word()), "lensmodel")
	if !ok || values == nil {
		return nil
	}
	return at.only(func(r *reading) {
		count, known := mrcalCoefficients[name]
		if !known {
			r.refuse(model, model.text)
		}
		k := r.list(values, 4+count)
		r.at, r.Model, r.Fx, r.Fy, r.Cx, r.Cy, r.Distortion = values, PlumbBob, k[0], k[1], k[2], k[3], k[4:]
		at.common().readSize(r)
	})
}
