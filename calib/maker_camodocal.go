package calib

// camodocal reads the camera files of CamOdoCal, which VINS-Mono and VINS-Fusion use too.
func camodocal(at place) []entry {
	model, values := at.get("modeltype"), at.get("projectionparameters", "polyparameters")
	if model.word() == "" || values == nil {
		return nil
	}
	return at.only(func(r *reading) {
		switch plain(model.text) {
		case "pinhole", "pinholefull":
			r.focus(values, "fx", "fy", "cx", "cy")
			r.Model = PlumbBob
			if distortion := at.get("distortionparameters"); distortion != nil {
				r.namedCoefficients(distortion)
			}
		case "kannalabrandt":
			// The paper's k1 is fixed at 1, so the names run one ahead of OpenCV's.
			r.focus(values, "mu", "mv", "u0", "v0")
			r.Model, r.Distortion = Equidistant, r.each(values, "k2", "k3", "k4", "k5")
		default:
			r.refuse(model, model.text)
		}
		at.common().readSize(r)
	}, at.get("cameraname").word())
}
