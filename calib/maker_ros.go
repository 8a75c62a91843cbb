package calib

import "math"

// rosCameraInfo reads a sensor_msgs/CameraInfo that has a region of interest or binning. Its size and matrix are
// the whole sensor's, while the frames are that region, shrunk by the binning.
func rosCameraInfo(at place) []entry {
	roi := at.get("roi")
	if roi.get("xoffset") == nil && at.get("binningx") == nil {
		return nil
	}
	entries := commonKeys(at)
	for i, whole := range entries {
		entries[i].read = func(r *reading) {
			whole.read(r)
			sensor := r.Lens
			r.sensor = &sensor
			r.crop(roi)
			r.bin(at.node)
		}
	}
	return entries
}

func (r *reading) crop(roi *node) {
	x, y := r.optional(roi, "x_offset"), r.optional(roi, "y_offset")
	width, height := r.optional(roi, "width"), r.optional(roi, "height")
	if x == 0 && y == 0 && width == 0 && height == 0 {
		return
	}
	beyond := r.Width > 0 && (x+width > float64(r.Width) || y+height > float64(r.Height))
	if x < 0 || y < 0 || width <= 0 || height <= 0 || beyond {
		r.fail(roi.errorf("%gx%g at (%g, %g) is not a region of the %dx%d image; width, height and K must be "+
			"the whole sensor's, or else set roi to zeros", width, height, x, y, r.Width, r.Height))
	}
	r.Cx, r.Cy = r.Cx-x, r.Cy-y
	r.size(roi, width, height)
}

// bin joins blocks of pixels, each of whose centre is the middle of its block. Zero means no binning, as one does.
func (r *reading) bin(info *node) {
	across, down := max(r.optional(info, "binning_x"), 1), max(r.optional(info, "binning_y"), 1)
	if across == 1 && down == 1 {
		return
	}
	r.Fx, r.Fy = r.Fx/across, r.Fy/down
	r.Cx, r.Cy = (r.Cx+0.5)/across-0.5, (r.Cy+0.5)/down-0.5
	r.size(info.get("binningx", "binningy"), math.Floor(float64(r.Width)/across), math.Floor(float64(r.Height)/down))
}
