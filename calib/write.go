package calib

import (
	"fmt"
	"strconv"
	"strings"
)

// ROS returns the lens as a ROS camera_info YAML file, which Load reads back to the same numbers.
func (l Lens) ROS() []byte {
	matrix := func(key string, rows int, data ...float64) string {
		return fmt.Sprintf("%s:\n  rows: %d\n  cols: %d\n  data: [%s]\n", key, rows, len(data)/rows, decimals(data))
	}
	return []byte(fmt.Sprintf("image_width: %d\nimage_height: %d\ncamera_name: camera\n", l.Width, l.Height) +
		matrix("camera_matrix", 3, l.Fx, 0, l.Cx, 0, l.Fy, l.Cy, 0, 0, 1) +
		fmt.Sprintf("distortion_model: %s\n", l.Model) +
		matrix("distortion_coefficients", 1, l.padded()...) +
		matrix("rectification_matrix", 3, 1, 0, 0, 0, 1, 0, 0, 0, 1) +
		matrix("projection_matrix", 3, l.Fx, 0, l.Cx, 0, 0, l.Fy, l.Cy, 0, 0, 0, 1, 0))
}

// OpenCV returns the lens as a FileStorage YAML file with the keys of OpenCV's calibration sample,
// which Load reads back to the same numbers.
func (l Lens) OpenCV() []byte {
	matrix := func(key string, rows int, data ...float64) string {
		return fmt.Sprintf("%s: !!opencv-matrix\n   rows: %d\n   cols: %d\n   dt: d\n   data: [ %s ]\n", key, rows,
			len(data)/rows, decimals(data))
	}
	fisheye, distortion := 0, l.padded()
	if l.Model == Equidistant {
		fisheye = 1
	}
	return []byte(fmt.Sprintf("%%YAML:1.0\n---\nimage_width: %d\nimage_height: %d\nfisheye_model: "+
		"%d\ndistortion_model: %s\n",
		l.Width, l.Height, fisheye, l.Model) +
		matrix("camera_matrix", 3, l.Fx, 0, l.Cx, 0, l.Fy, l.Cy, 0, 0, 1) +
		matrix("distortion_coefficients", len(distortion), distortion...))
}

// padded returns the distortion at a length that other tools accept for the model.
func (l Lens) padded() []float64 {
	least := 4
	if l.Model == RationalPolynomial {
		least = 8
	} else if l.Model != Equidistant && len(l.Distortion) < 4 {
		least = 5
	}
	distortion := make([]float64, max(least, len(l.Distortion)))
	copy(distortion, l.Distortion)
	return distortion
}

// decimals writes each number exactly, with a point and no exponent, as every YAML reader takes for a float.
func decimals(values []float64) string {
	words := make([]string, len(values))
	for i, value := range values {
		if words[i] = strconv.FormatFloat(value, 'f', -1, 64); !strings.Contains(words[i], ".") {
			words[i] += ".0"
		}
	}
	return strings.Join(words, ", ")
}
