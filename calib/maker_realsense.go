package calib

import (
	"math"
	"regexp"
	"strings"
)

// realSenseModels are the values of rs2_distortion, in order.
var realSenseModels = map[string]string{
	"0": "none", "1": "modifiedbrownconrady", "2": "inversebrownconrady", "3": "ftheta", "4": "brownconrady",
	"5": "kannalabrandt4",
}

// realSense reads librealsense's rs2_intrinsics, with the model as any of its bindings spells it.
func realSense(at place) []entry {
	model := at.get("model", "distortionmodel", "distortiontype", "distortion")
	if at.get("ppx") == nil || at.get("coeffs") == nil || model.word() == "" {
		return nil
	}
	return at.only(func(r *reading) {
		r.focus(at.node, "fx", "fy", "ppx", "ppy")
		at.common().readSize(r)
		r.Distortion = r.list(at.get("coeffs"), 5, 4)
		// Python shows an enumeration as <distortion.none: 0>, and C spells it RS2_DISTORTION_NONE.
		name, _, _ := strings.Cut(model.text, ":")
		name = strings.TrimPrefix(strings.TrimPrefix(plain(name), "rs2"), "distortion")
		if numbered, ok := realSenseModels[name]; ok {
			name = numbered
		}
		switch name {
		case "modifiedbrownconrady", "inversebrownconrady":
			r.Model = PlumbBob
			checkModifiedBrown(r, model, name == "inversebrownconrady")
		case "ftheta":
			r.refuse(model, "F-Theta")
		default:
			var err error
			if r.Model, err = ParseModel(name); err != nil {
				r.refuse(model, model.text)
			}
		}
	})
}

// checkModifiedBrown holds these two models to plumb_bob. librealsense projects both as OpenCV does,
// except that the tangential terms act on the point after the radial ones, a change of second order.
func checkModifiedBrown(r *reading, model *node, inverse bool) {
	const tolerancePixels = 0.5
	if allZero(r.Distortion) {
		return
	}
	k := newPinhole(r.Distortion)
	s := r.Cx*r.Cx/(r.Fx*r.Fx) + r.Cy*r.Cy/(r.Fy*r.Fy) // r² at the image's corner
	gain := 1 + s*(k.above[1]+s*(k.above[2]+s*k.above[3]))
	if 2*math.Hypot(k.p1, k.p2)*s*math.Abs(gain*gain-1)*r.Fx > tolerancePixels {
		r.refuse(model, model.text)
	}
	if inverse {
		r.warn("Inverse Brown Conrady is read as librealsense projects it, which is the way of plumb_bob; " +
			"the depth stream of an SR300 means the reverse, and needs calibrating again")
	}
}

var (
	realSenseHeading = regexp.MustCompile(`(?im)^\s*Intrinsic of "([^"]*)"\s*/?\s*(\d+x\d+)`)
	realSenseField   = regexp.MustCompile(`(?i)^\s*(Width|Height|PPX|PPY|Fx|Fy|Distortion|Coeffs):(.*)`)
)

// parseRealSense reads the listing of "rs-enumerate-devices -c", which has a block for each stream and size.
func parseRealSense(text string) (*node, error) {
	root, block := &node{}, &node{}
	var spent budget
	for line, row := range numbered(text) {
		if heading := realSenseHeading.FindStringSubmatch(row); heading != nil {
			block = &node{line: line}
			root.add(heading[1]+" "+heading[2], block)
		} else if field := realSenseField.FindStringSubmatch(row); field != nil {
			value := &node{line: line, text: strings.TrimSpace(field[2])}
			if strings.EqualFold(field[1], "Coeffs") {
				value = spent.words(field[2], line)
			}
			block.add(field[1], value)
		}
		if err := spent.spend(0); err != nil {
			return nil, err
		}
	}
	return root, nil
}
