package calib

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

const maxSide = 1 << 16

// intrinsics fills in the focal lengths and centre, and for mrcal the distortion that follows them.
func (c camera) intrinsics(l *Lens) (warnings []string, err error) {
	if c.matrix.get("fx", "mu") != nil {
		for i, names := range [][]string{{"fx", "mu"}, {"fy", "mv"}, {"cx", "ppx", "u0"}, {"cy", "ppy", "v0"}} {
			n := c.matrix.get(names...)
			if n == nil {
				return nil, c.matrix.errorf("%s is missing; give fx, fy, cx and cy, in pixels", names[0])
			}
			if *[]*float64{&l.Fx, &l.Fy, &l.Cx, &l.Cy}[i], err = n.number(); err != nil {
				return nil, err
			}
		}
		return nil, nil
	}
	k, err := c.matrix.numbers()
	if err != nil {
		return nil, err
	}
	if want := c.mrcalCount(); want > 0 && len(k) != want || want == 0 && len(k) != 9 && len(k) != 4 {
		if err := c.matrix.splitByComma(); err != nil {
			return nil, err
		}
		if c.mrcalCount() > 0 {
			return nil, c.matrix.errorf("found %d numbers, but this lens model has %d; write the file again", len(k), c.mrcalCount())
		}
		return nil, c.matrix.errorf("found %d numbers; a camera matrix has 9: fx, 0, cx, 0, fy, cy, 0, 0, 1", len(k))
	}
	switch {
	case len(k) == 4 || c.mrcalCount() > 0:
		if l.Fx, l.Fy, l.Cx, l.Cy = k[0], k[1], k[2], k[3]; c.mrcalCount() > 0 {
			l.Distortion = k[4:]
		}
		return nil, nil
	case k[2] == 0 && k[5] == 0 && k[6] > 0 && k[7] > 0:
		k = []float64{k[0], k[3], k[6], k[1], k[4], k[7], k[2], k[5], k[8]}
		warnings = append(warnings, "the camera matrix is transposed, and is read so; if MATLAB wrote it, subtract 1 from cx and cy")
	}
	if k[3] != 0 || k[6] != 0 || k[7] != 0 || math.Abs(k[8]-1) > 1e-6 {
		return nil, c.matrix.errorf("%g is not a camera matrix; it must read fx, 0, cx, 0, fy, cy, 0, 0, 1", k)
	}
	l.Fx, l.Fy, l.Cx, l.Cy = k[0], k[4], k[2], k[5]
	if lean := degrees(math.Abs(k[1] / l.Fx * l.Cy / l.Fy)); lean > 0.01 {
		warnings = append(warnings, fmt.Sprintf("the skew of %.3g is ignored, which moves bearings by up to %.2f°; "+
			"calibrate again with the skew fixed at zero", k[1], lean))
	}
	return warnings, nil
}

// mrcalCount is the length of an mrcal model's intrinsics, or zero for another format.
func (c camera) mrcalCount() int {
	model := c.own("lensmodel")
	if model == nil || plain(c.matrix.key) != "intrinsics" {
		return 0
	}
	counts := map[string]int{"pinhole": 4, "opencv4": 8, "opencv5": 9, "opencv8": 12, "opencv12": 16}
	return counts[strings.TrimPrefix(plain(model.text), "lensmodel")]
}

// distortion returns the coefficients, nil if there are none, and the model that their names imply.
func (c camera) distortion(stated Model) ([]float64, Model, error) {
	n := c.own(distortionKeys...)
	if n == nil && c.matrix == c.scopes[0] && len(c.scopes) > 1 {
		n = c.scopes[1].get(distortionKeys...)
	}
	for _, scope := range []*node{n, c.matrix, c.scopes[0]} {
		if first := scope.get("k1", "k2"); first != nil && first.items == nil {
			return namedCoefficients(scope, stated)
		}
	}
	if n == nil {
		return nil, "", nil
	}
	if inner := n.get("coefficients", "coeffs", "parameters", "values"); inner != nil {
		n = inner
	}
	values, err := coefficients(n)
	return values, "", err
}

// coefficients reads a list of them, and holds it to the shape that it declares.
func coefficients(n *node) ([]float64, error) {
	if err := n.splitByComma(); err != nil {
		return nil, err
	}
	values, err := n.numbers()
	if rows, cols := n.get("rows"), n.get("cols"); err == nil && rows != nil && cols != nil {
		r, rowErr := rows.number()
		c, colErr := cols.number()
		if rowErr == nil && colErr == nil && r*c > float64(len(values)) {
			return nil, n.errorf("%gx%g numbers are declared, but there are %d; restore the missing ones", r, c, len(values))
		}
	}
	return values, err
}

func namedCoefficients(scope *node, stated Model) ([]float64, Model, error) {
	names := []string{"k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6", "s1", "s2", "s3", "s4", "taux", "tauy"}
	implied := PlumbBob
	if scope.get("p1", "p2", "k6") == nil && scope.get("k4") != nil || stated == Equidistant && scope.get("k4") != nil {
		names, implied = []string{"k1", "k2", "k3", "k4"}, Equidistant
		if scope.get("k1") == nil { // camodocal counts from k2
			names = []string{"k2", "k3", "k4", "k5"}
		}
	}
	values, count := make([]float64, len(names)), 4
	for i, name := range names {
		if n := scope.get(name); n != nil {
			var err error
			if values[i], err = n.number(); err != nil {
				return nil, "", err
			}
			count = max(count, i+1)
		}
	}
	for !slices.Contains([]int{4, 5, 8, 12, 14}, count) {
		count++
	}
	return values[:count], implied, nil
}

// size returns the calibrated image size, or zeros.
func (c camera) size() (width, height int, err error) {
	widths := []string{"imagewidth", "imgwidth", "framewidth", "resolutionwidth", "resx", "width", "w"}
	heights := []string{"imageheight", "imgheight", "frameheight", "resolutionheight", "resy", "height", "h"}
	at, other := c.shared(widths...), c.shared(heights...)
	pair := c.shared("resolution", "imagesize", "imagersize", "imgsize", "framesize", "cameraresolution", "calibdimension", "dim", "dims", "size")
	shape := c.shared("imageshape", "imgshape")
	var values []float64
	switch {
	case at != nil && other != nil:
		values, err = (&node{key: "the image size", items: []*node{at, other}}).numbers()
	case pair.get(widths...) != nil && pair.get(heights...) != nil:
		at = pair
		values, err = (&node{key: pair.key, items: []*node{pair.get(widths...), pair.get(heights...)}}).numbers()
	case pair != nil && len(pair.leaves()) > 1:
		at = pair
		values, err = pair.numbers()
	case pair != nil && strings.Contains(strings.ToLower(pair.text), "x"):
		at = pair
		w, h, _ := strings.Cut(strings.ToLower(pair.text), "x")
		values, err = (&node{key: pair.key, items: []*node{{text: w, line: at.line}, {text: h, line: at.line}}}).numbers()
	case shape != nil && len(shape.leaves()) > 1:
		at = shape
		// NumPy's shapes put the height first, but scripts often reverse them; the centre tells which.
		if values, err = shape.numbers(); err == nil {
			var l Lens
			if _, err := c.intrinsics(&l); err == nil && (l.Cx > l.Cy) != (values[0] > values[1]) {
				values[0], values[1] = values[1], values[0]
			}
			values = values[:2]
		}
	case at != nil:
		return 0, 0, at.errorf("the image has a width but no height; add image_height")
	case other != nil && plain(other.key) == "imageheight":
		return 0, 0, other.errorf("the image has a height but no width; add image_width")
	default:
		return 0, 0, nil
	}
	if err != nil || len(values) == 0 {
		return 0, 0, err
	}
	if len(values) != 2 || (values[0] == 0) != (values[1] == 0) ||
		slices.ContainsFunc(values, func(v float64) bool { return v < 0 || v > maxSide || v != math.Trunc(v) }) {
		return 0, 0, at.errorf("%s is not an image size; give a width and a height in whole pixels", clip(fmt.Sprint(values)))
	}
	return int(values[0]), int(values[1]), nil
}

// reprojectionError returns the fit's error in pixels where the file records it, or zero.
func (c camera) reprojectionError() float64 {
	n := c.shared("avgreprojectionerror", "reprojectionerror", "reprojerror", "rmserror", "rms", "rmspx", "ret")
	if n != nil {
		if value, err := n.number(); err == nil {
			return value
		}
	}
	return 0
}

// repeated finds a key of the lens that is given twice with different values.
func (c camera) repeated() error {
	known := slices.Concat(sided(matrixKeys, c.side), sided(distortionKeys, c.side),
		[]string{"imagewidth", "imageheight", "width", "height", "distortionmodel", "fx", "fy", "cx", "cy"})
	first := map[string]*node{}
	for _, item := range c.scopes[0].items {
		key := plain(item.key)
		if !slices.Contains(known, key) {
			continue
		}
		earlier, ok := first[key]
		if !ok {
			first[key] = item
		} else if !slices.EqualFunc(earlier.leaves(), item.leaves(), func(a, b *node) bool { return a.text == b.text }) {
			return item.errorf("this differs from the one on line %d; keep one of them", earlier.line)
		}
	}
	return nil
}
