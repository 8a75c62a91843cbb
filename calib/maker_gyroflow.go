package calib

// gyroflow reads a Gyroflow lens profile. Its camera_model and lens_model are trade names,
// and fisheye_params holds the numbers whatever the model.
func gyroflow(at place) []entry {
	values := at.get("fisheyeparams")
	if values.get("cameramatrix") == nil {
		return nil
	}
	read := func(r *reading) {
		r.Model = Equidistant
		switch model := at.get("distortionmodel"); plain(model.word()) {
		case "", "opencvfisheye":
		case "opencvstandard":
			r.Model = PlumbBob
		default:
			r.refuse(model, model.text)
		}
		// These warp the picture once more after the lens, as GoPro's SuperView does.
		if warp := at.get("digitallens"); warp.word() != "" {
			r.refuse(warp, warp.text)
		}
		for _, key := range []string{"input_horizontal_stretch", "input_vertical_stretch"} {
			if stretch := r.optional(at.node, key); stretch != 0 && stretch != 1 {
				r.fail(at.get(plain(key)).errorf("this lens holds for frames that Gyroflow has stretched by %g; "+
					`calibrate the camera's own frames with "weber calib intrinsics"`, stretch))
			}
		}
		r.matrix(values.get("cameramatrix"))
		r.Distortion = r.list(r.need(values, "distortion_coeffs"), 4, 5, 8, 12)
		r.fitError(values.get("rmserror"))
		if size := at.get("calibdimension"); size != nil {
			r.size(size, r.each(size, "w", "h")...)
		}
	}
	return []entry{{join(at.name, values.key), []string{at.get("name").word()}, read}}
}
