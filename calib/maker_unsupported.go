package calib

import "strings"

// signs tell, by keys that stand together, the tools and models whose numbers mean something else than OpenCV's.
var signs = []struct {
	keys []string
	name string
}{
	{[]string{"xi"}, "omnidirectional or double sphere, with xi"},
	{[]string{"fx", "alpha", "beta"}, "EUCM"},
	{[]string{"mappingcoefficients"}, "Scaramuzza, from MATLAB's fisheyeIntrinsics"},
	{[]string{"taylorcoefficient"}, "Scaramuzza"},
	{[]string{"projection", "f", "width", "height"}, "Agisoft Metashape"},
	{[]string{"modelparameters", "modeltype"}, "Azure Kinect"},
	{[]string{"polymorphicname", "ptrwrapper"}, "calib.io"},
}

// unsupported recognises what would otherwise be misread or not found, so that it is refused by name.
func unsupported(at place) []entry {
	for _, sign := range signs {
		matches := true
		for _, key := range sign.keys {
			matches = matches && at.get(key) != nil
		}
		// With a xi of zero the unified model is the pinhole.
		if first := at.get(sign.keys[0]); matches && !isNothing(first) {
			return at.only(func(r *reading) { r.refuse(first, sign.name) })
		}
	}
	return nil
}

func isNothing(n *node) bool {
	values, err := n.numbers()
	return err == nil && allZero(values) || strings.EqualFold(n.text, "none")
}
