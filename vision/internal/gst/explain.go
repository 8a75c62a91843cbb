package gst

import "strings"

// packages names what provides the elements of the presets, on Debian and its relatives.
var packages = map[string]string{
	"libcamerasrc":     "gstreamer1.0-libcamera",
	"nvarguscamerasrc": "nvidia-l4t-gstreamer, on a Jetson",
	"nvvidconv":        "nvidia-l4t-gstreamer, on a Jetson",
	"videoconvert":     "gstreamer1.0-plugins-base",
	"decodebin":        "gstreamer1.0-plugins-base",
	"appsink":          "gstreamer1.0-plugins-base",
	"rtspsrc":          "gstreamer1.0-plugins-good",
	"souphttpsrc":      "gstreamer1.0-plugins-good",
	"udpsrc":           "gstreamer1.0-plugins-good",
	"v4l2src":          "gstreamer1.0-plugins-good",
	"avdec_h264":       "gstreamer1.0-libav",
	"h264parse":        "gstreamer1.0-plugins-bad",
}

// explain makes one line of GStreamer's report, which is a message, then a place in its
// source code, then the details. It adds the fix where it knows one.
func explain(report string) string {
	lines := strings.Split(strings.TrimSpace(report), "\n")
	message := strings.TrimSuffix(lines[0], ".")
	if len(lines) > 2 {
		message += " (" + strings.TrimSpace(strings.Join(lines[2:], " ")) + ")"
	}
	for element, name := range packages {
		if strings.Contains(message, `no element "`+element+`"`) {
			return message + "; install " + name
		}
	}
	switch {
	case strings.Contains(message, "no element"):
		return message + "; check its spelling with gst-inspect-1.0, or install its plug-in"
	case strings.Contains(message, "missing a plug-in"):
		return message + "; install gstreamer1.0-libav and gstreamer1.0-plugins-bad"
	case strings.Contains(message, "not-negotiated"):
		return message + "; the source does not offer this size, rate or format"
	case strings.Contains(message, "already in use"):
		return message + "; close the other program that listens there, such as a ground station's video view"
	}
	return message
}
