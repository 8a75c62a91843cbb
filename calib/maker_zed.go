package calib

import (
	"regexp"
	"strings"
)

// zedSizes are the sizes of one eye's image in each of a ZED's modes.
var zedSizes = map[string][2]int{
	"2k": {2208, 1242}, "fhd": {1920, 1080}, "hd": {1280, 720}, "vga": {672, 376},
	"fhd1200": {1920, 1200}, "svga": {960, 600},
}

var zedSection = regexp.MustCompile(`^(left|right)cam(\w+)$`)

// zed reads the factory calibration of a Stereolabs ZED, SN….conf, which has a section for each eye and mode.
func zed(at place) []entry {
	if len(at.outer) == 0 || at.get("fx") == nil {
		return nil
	}
	section := zedSection.FindStringSubmatch(at.plainKey)
	if section == nil || !strings.Contains(strings.ToLower(at.key), "_cam_") {
		return nil
	}
	eye, mode := section[1], section[2]
	return at.only(func(r *reading) {
		r.focus(at.node, "fx", "fy", "cx", "cy")
		r.Width, r.Height = zedSizes[mode][0], zedSizes[mode][1]
		// Some files give the coefficients once for all modes.
		for _, scope := range []*node{at.node, at.outer[0].get(eye + "disto")} {
			if scope.get("k1") != nil {
				r.namedCoefficients(scope)
				break
			}
		}
	}, eye)
}
