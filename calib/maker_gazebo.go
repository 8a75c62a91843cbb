package calib

import (
	"regexp"
	"strings"
)

// gazebo reads gz.msgs.CameraInfo, as text or as JSON. Gazebo measures from the image's edge,
// so that an ideal camera's centre is at half the width; and it leaves out a model of PLUMB_BOB.
func gazebo(at place) []entry {
	matrix := at.get("intrinsics").get("k")
	if matrix == nil || at.get("width") == nil || at.get("projection", "rectificationmatrix", "header") == nil {
		return nil
	}
	return at.only(func(r *reading) {
		r.matrix(at.get("intrinsics").all("k"))
		r.firstPixelAt(0.5)
		r.size(at.node, r.each(at.node, "width", "height")...)
		distortion := at.get("distortion")
		r.Model, r.Distortion = PlumbBob, r.list(distortion.all("k"), 5, 8, 4, 0)
		if model := distortion.get("model"); model != nil {
			var err error
			if r.Model, err = ParseModel(model.text); err != nil {
				r.refuse(model, model.text)
			}
		}
		if !allZero(r.Distortion) {
			r.warn("Gazebo reports the distortion of the model's SDF whether or not its renderer draws it; " +
				"check that the picture is bent, or set the coefficients to zero")
		}
	})
}

var (
	gazeboBlock = regexp.MustCompile(`(?im)^[ \t]*intrinsics[ \t]*\{`)
	protoToken  = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[{}]|#.*|[^\s{}:"]+`)
)

// parseGazebo reads the first message that "gz topic -e" printed, in the text format of Protocol Buffers.
func parseGazebo(text string) (*node, error) {
	root := &node{}
	open, key := []*node{root}, ""
	var spent budget
	for line, row := range numbered(text) {
		for _, token := range protoToken.FindAllString(row, maxMarks) {
			if err := spent.spend(len(open)); err != nil {
				return nil, err
			}
			switch current := open[len(open)-1]; {
			case token[0] == '#' || token == "---":
			case token == "}" && current == root:
				return nil, (&node{line: line}).errorf(`this "}" closes nothing; save the message again`)
			case token == "}":
				open = open[:len(open)-1]
			case key == "":
				key = token
				name := plain(key)
				if (name == "header" || name == "width") && current == root && root.get("width") != nil {
					return root, nil
				}
			case token == "{":
				open = append(open, &node{line: line})
				current.add(key, open[len(open)-1])
				key = ""
			default:
				current.add(key, &node{line: line, text: strings.Trim(token, `"`)})
				key = ""
			}
		}
	}
	if len(open) > 1 {
		return nil, open[len(open)-1].errorf(`the message ends here; save a whole one with "gz topic -e -n 1 -t TOPIC"`)
	}
	return root, nil
}
