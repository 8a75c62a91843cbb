package calib

import (
	"cmp"
	"strings"
)

// viSP reads ViSP's camera parameters. In its XML a camera may hold two fits, of which the one with distortion is
// the better; its JSON is one fit.
func viSP(at place) []entry {
	var fit *node
	for _, n := range append(at.all("model").items, at.node) {
		if n.get("px") != nil && n.get("u0") != nil && (fit == nil || n.get("kud", "k1") != nil) {
			fit = n
		}
	}
	if fit == nil {
		return nil
	}
	read := func(r *reading) {
		r.focus(fit, "px", "py", "u0", "v0")
		at.common().readSize(r)
		switch kind := fit.get("type", "model"); plain(kind.word()) {
		case "", "perspectiveprojwithoutdistortion", "perspectivewithoutdistortion":
			if r.Model, r.Distortion = PlumbBob, []float64{}; kind != nil || fit.get("kud") == nil {
				break
			}
			fallthrough
		case "perspectiveprojwithdistortion", "perspectivewithdistortion":
			// kud takes a ray to its pixel, as OpenCV's k1 does. kdu is a separate fit of the way back.
			r.Model, r.Distortion = PlumbBob, []float64{r.number(fit, "kud"), 0, 0, 0}
		case "projwithkannalabrandtdistortion", "kannalabrandtdistortion":
			if r.Model = Equidistant; fit.get("distcoeffs") != nil {
				r.Distortion = r.list(fit.get("distcoeffs"), 4, 5)
			} else {
				r.Distortion = r.each(fit, "k1", "k2", "k3", "k4")
			}
		default:
			r.refuse(kind, kind.text)
		}
	}
	// Every camera of a file has the key "camera".
	name := strings.TrimSpace(at.get("name").word() + " " + at.get("imagewidth").word())
	if height := at.get("imageheight"); height != nil {
		name += "x" + height.text
	}
	return []entry{{cmp.Or(name, at.name), []string{at.get("name").word()}, read}}
}
