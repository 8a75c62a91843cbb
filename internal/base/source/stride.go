package source

// planeHalves gives a raw format's rows, all planes together, in halves of the image's height. The
// names are GStreamer's and V4L2's.
var planeHalves = map[string]int{
	"GRAY8": 2, "GREY": 2, "YUYV": 2, "UYVY": 2,
	"I420": 3, "YU12": 3, "YV12": 3, "NV12": 3, "NV21": 3,
	"Y42B": 4, "Y444": 6,
}

// PaddedStride finds the distance between the rows of a buffer that does not state it, from its size. Camera
// hardware pads rows to a multiple of 16 to 256 bytes, and neither libcamerasrc before 0.5.1 nor OpenCV says so.
// It fails unless such a stride explains the size exactly.
func PaddedStride(format string, size, rowBytes, height int) (stride int, ok bool) {
	const leastAlignment, mostAlignment = 16, 256
	rows := planeHalves[format] * height / 2
	if rows <= 0 || height%2 != 0 || size%rows != 0 {
		return 0, false
	}
	stride = size / rows
	return stride, stride%leastAlignment == 0 && stride >= rowBytes && stride < rowBytes+mostAlignment
}
