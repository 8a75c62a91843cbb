package calib

import (
	"fmt"
	"strings"
)

// ParseModel reads a lens model under its ROS name or another tool's: pinhole, radtan, rational, fisheye and so on.
func ParseModel(name string) (Model, error) {
	switch strings.TrimPrefix(plain(name), "lensmodel") {
	case "plumbbob", "pinhole", "radtan", "radialtangential", "pinholeradtan", "brownconrady", "brown", "opencv",
		"opencv4", "opencv5", "standard", "perspective", "rectilinear", "none", "rectified", "opencvstandard",
		"opencvpinhole", "pinholeopencv", "radtan5", "normal":
		return PlumbBob, nil
	case "rationalpolynomial", "rational", "opencv8", "opencv12", "fullopencv", "radtan8", "pinholefull",
		"pinholeradtan8":
		return RationalPolynomial, nil
	case "equidistant", "fisheye", "equi", "pinholeequi", "kannalabrandt", "kannalabrandt4", "kannalabrandt8", "kb4",
		"opencvfisheye", "pinholeequidistant", "equidistant4":
		return Equidistant, nil
	}
	return "", unsupportedModel(name)
}

func unsupportedModel(name string) error {
	return fmt.Errorf("the lens model %q is not supported; the models are plumb_bob (pinhole), rational_polynomial "+
		`and equidistant (fisheye): calibrate again with one of them, for example with "weber calib intrinsics"`,
		clip(name))
}

// settle reconciles the model that the file states, the one that the user asks for, and the number of coefficients.
func (r *reading) settle() error {
	model, count := r.Model, len(r.Distortion)
	if r.asked != "" {
		if model != "" && (model == Equidistant) != (r.asked == Equidistant) {
			r.warn("the file says %s, but it is read as %s, as asked", model, r.asked)
		}
		model = r.asked
	}
	if model == Equidistant {
		if count > 0 && count < 4 || !allZero(r.Distortion[min(4, count):]) {
			return fmt.Errorf("the equidistant (fisheye) model has 4 coefficients, but there are %d; "+
				"if this is an ordinary lens, say plumb_bob with %s", count, modelOption)
		}
		r.Model, r.Distortion = Equidistant, r.Distortion[:min(4, count)]
		return nil
	}
	switch count {
	case 0, 4, 5:
		r.Model = PlumbBob
	case 8, 12, 14:
		r.Model = RationalPolynomial
	default:
		return fmt.Errorf("there are %d distortion coefficients, but OpenCV's models have 4, 5, 8, 12 or 14; "+
			"give k1, k2, p1, p2 and k3, in that order", count)
	}
	if model == "" && count == 4 {
		r.warn("4 distortion coefficients and no model: the file cannot tell a fisheye from a pinhole lens, "+
			"and is read as pinhole; say equidistant (from cv2.fisheye) or plumb_bob with %s", modelOption)
	}
	return nil
}
