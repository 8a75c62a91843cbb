package calib

import (
	"regexp"
	"strings"
)

// colmapModels give each model's number of focal lengths, and of coefficients after the centre.
var colmapModels = map[string]struct {
	model                Model
	focals, coefficients int
}{
	"simplepinhole": {PlumbBob, 1, 0}, "pinhole": {PlumbBob, 2, 0},
	"simpleradial": {PlumbBob, 1, 1}, "radial": {PlumbBob, 1, 2},
	"opencv": {PlumbBob, 2, 4}, "fullopencv": {RationalPolynomial, 2, 8},
	"simpleradialfisheye": {Equidistant, 1, 1}, "radialfisheye": {Equidistant, 1, 2},
	"opencvfisheye": {Equidistant, 2, 4},
}

// colmap reads a camera of COLMAP, in which the first pixel's centre is (0.5, 0.5).
func colmap(at place) []entry {
	name, params := at.get("model"), at.get("params")
	if name.word() == "" || params.list() == nil || at.get("width") == nil || at.get("height") == nil {
		return nil
	}
	return at.only(func(r *reading) {
		form, known := colmapModels[strings.TrimPrefix(plain(name.text), "cameramodelid")]
		if !known {
			r.refuse(name, name.text)
			return
		}
		p := r.list(params, form.focals+2+form.coefficients)
		r.at, r.Model = params, form.model
		r.Fx, r.Fy, r.Cx, r.Cy = p[0], p[form.focals-1], p[form.focals], p[form.focals+1]
		r.firstPixelAt(0.5)
		if r.Distortion = p[form.focals+2:]; form.coefficients == 1 || form.coefficients == 2 {
			r.Distortion = append(r.Distortion, make([]float64, 4-form.coefficients)...)
		}
		r.size(at.node, r.each(at.node, "width", "height")...)
	})
}

var colmapRow = regexp.MustCompile(`(?m)^[ \t]*(\d+)[ \t]+(\pL\w{2,})[ \t]+(\d+)[ \t]+(\d+)[ \t]+(\d.*)`)

// parseCOLMAP reads cameras.txt, which has a row for each camera: its id, model, width, height and parameters.
func parseCOLMAP(text string) (*node, error) {
	root := &node{}
	var spent budget
	for line, row := range numbered(text) {
		if row, _, _ = strings.Cut(row, "#"); strings.TrimSpace(row) == "" {
			continue
		}
		parts := colmapRow.FindStringSubmatch(row)
		if parts == nil {
			return nil, (&node{line: line}).errorf("%q is not a camera of COLMAP; "+
				"a row reads CAMERA_ID MODEL WIDTH HEIGHT PARAMS", clip(row))
		}
		camera := &node{line: line}
		for i, key := range []string{"model", "width", "height"} {
			camera.add(key, &node{line: line, text: parts[2+i]})
		}
		camera.add("params", spent.words(parts[5], line))
		if root.add(parts[1], camera); len(root.items) > maxCameras {
			break
		}
	}
	return root, spent.spend(0)
}
