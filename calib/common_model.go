package calib

import (
	"regexp"
	"slices"
)

// modelKeys may name the lens model. Kalibr says "camera_model: pinhole" of a fisheye too, so later keys
// override earlier ones, but all must be supported. A loose key may hold a product's name instead.
var modelKeys = []struct {
	name  string
	loose bool
}{
	{"type", true}, {"model", true}, {"cameramodel", true}, {"cameratype", true}, {"lenstype", true},
	{"projectiontype", false}, {"projectionmodel", false}, {"modeltype", false}, {"lensmodel", false},
	{"distmodel", false}, {"distortiontype", false}, {"distortionmodel", false},
}

var (
	// otherModels match, in plain spelling, the names of the models that this package does not have.
	otherModels = regexp.MustCompile(`^(mei|ds|e?ucm|fov|ocam|atan|poly\d?|ptlens)$|omni|sphere|scaramuzza|ocamcalib|` +
		`equirect|equisolid|stereographic|orthographic|division|ftheta|unified|cahv|spline|prism|fisheye\d+$|inverse`)
	// productNames match what describes a camera rather than its lens: a part number, or a word for the device.
	productNames = regexp.MustCompile(`\d\d|cam|sensor|calib|intrinsic|matrix|mono|stereo|rgb|colou?r|depth|usb|csi|` +
		`raspberry|logitech|gopro|realsense|kinect|zed|oak|dji|phone|basler|flir|sony|^(unknown|default|)$`)
)

// readModel takes the model that the file states, and refuses one that it does not know.
func (c camera) readModel(r *reading) {
	var unknown *node
	for _, key := range modelKeys {
		n, own := c.shared(key.name), c.own(key.name) != nil
		if distortion := c.own(distortionKeys...); n == nil && key.name == "model" {
			// In a matrix, type is that of its numbers.
			n, own = distortion.get("model", "type"), distortion.get("rows") == nil
		}
		if n.word() == "" {
			continue
		}
		model, err := ParseModel(n.text)
		switch name := plain(n.text); {
		case err == nil && (model != PlumbBob || !slices.Contains(projectionKeys, key.name)):
			r.Model = model
		case err == nil:
		case !key.loose || otherModels.MatchString(name):
			r.refuse(n, n.text)
		// Further out, such a key may belong to any other part of a program's settings.
		case (own || key.name != "type" && key.name != "model") && !productNames.MatchString(name):
			unknown = n
		}
	}
	leaves := c.shared("fisheyemodel", "fisheye", "isfisheye", "usefisheye").leaves()
	if len(leaves) == 1 && r.Model == "" {
		switch plain(leaves[0].text) {
		case "1", "true", "yes":
			r.Model = Equidistant
		case "0", "false", "no":
			r.Model = PlumbBob
		}
	}
	if unknown != nil && r.Model == "" && r.asked == "" {
		r.fail(unknown.errorf("%q is not a lens model that weber knows, so the numbers could mean anything; if they "+
			"are OpenCV's, say plumb_bob or equidistant with %s", clip(unknown.text), modelOption))
	}
}

// projectionKeys say "pinhole" of the projection alone, whatever the distortion.
var projectionKeys = []string{"cameramodel", "projectiontype", "projectionmodel"}
