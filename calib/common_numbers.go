package calib

import (
	"cmp"
	"slices"
	"strings"
)

const maxSide = 1 << 16

func (c camera) readIntrinsics(r *reading) {
	r.at = c.matrix
	if c.matrix.get("fx", "mu") != nil {
		r.Fx, r.Fy = r.number(c.matrix, "fx", "mu"), r.number(c.matrix, "fy", "mv")
		r.Cx, r.Cy = r.number(c.matrix, "cx", "ppx", "u0"), r.number(c.matrix, "cy", "ppy", "v0")
		return
	}
	k, err := c.matrix.numbers()
	switch {
	case err != nil:
		r.fail(err)
	case len(k) == 4:
		r.Fx, r.Fy, r.Cx, r.Cy = k[0], k[1], k[2], k[3]
	case len(k) != 9:
		r.fail(c.matrix.splitByComma())
		r.fail(c.matrix.errorf("found %d numbers; a camera matrix has 9: fx, 0, cx, 0, fy, cy, 0, 0, 1", len(k)))
	case r.matrix(c.matrix):
		r.warn("the camera matrix is transposed, and is read so; if MATLAB wrote it, subtract 1 from cx and cy")
	}
}

func (c camera) readDistortion(r *reading) {
	n := c.own(distortionKeys...)
	if n == nil && c.matrix == c.scopes[0] && len(c.scopes) > 1 {
		n = c.scopes[1].get(distortionKeys...)
	}
	for _, scope := range []*node{n, c.matrix, c.scopes[0]} {
		if first := scope.get("k1", "k2"); first != nil && first.items == nil {
			r.namedCoefficients(scope)
			return
		}
	}
	if n == nil {
		c.refuseOtherDistortion(r)
		return
	}
	var err error
	r.Distortion, err = coefficients(cmp.Or(n.get("coefficients", "coeffs", "parameters", "values"), n))
	r.fail(err)
}

// refuseOtherDistortion fails if the lens has coefficients under a key whose order and meaning are unknown.
func (c camera) refuseOtherDistortion(r *reading) {
	for _, item := range c.scopes[0].items {
		key := item.plainKey
		suspect := strings.Contains(key, "distortion") || strings.HasPrefix(key, "radial")
		values, err := item.numbers()
		if suspect && !strings.Contains(key, "undistort") && err == nil && len(values) > 1 && !allZero(values) {
			r.fail(item.errorf("the order and meaning of these coefficients are unknown; " +
				"give them as distortion_coefficients, in OpenCV's order: k1, k2, p1, p2, k3"))
		}
	}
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
			return nil, n.errorf("%gx%g numbers are declared, but there are %d; restore the missing ones",
				r, c, len(values))
		}
	}
	return values, err
}

// namedCoefficients takes k1, k2, p1 and the like. A k4 with no tangential terms marks a fisheye.
func (r *reading) namedCoefficients(scope *node) {
	names := []string{"k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6", "s1", "s2", "s3", "s4", "taux", "tauy"}
	if scope.get("k4") != nil && (scope.get("p1", "p2", "k6") == nil || r.Model == Equidistant) {
		names, r.Model = []string{"k1", "k2", "k3", "k4"}, Equidistant
		if scope.get("k1") == nil { // Kannala and Brandt count from k2
			names = []string{"k2", "k3", "k4", "k5"}
		}
	}
	values, count := make([]float64, len(names)), 4
	for i, name := range names {
		if scope.get(name) != nil {
			values[i], count = r.number(scope, name), max(count, i+1)
		}
	}
	for !slices.Contains([]int{4, 5, 8, 12, 14}, count) {
		count++
	}
	r.Model, r.Distortion = cmp.Or(r.Model, PlumbBob), values[:count]
}

// readSize takes the calibrated image size, where the file gives one. The centre must have been read.
func (c camera) readSize(r *reading) {
	widths := []string{"imagewidth", "imgwidth", "framewidth", "resolutionwidth", "resx", "width", "w"}
	heights := []string{"imageheight", "imgheight", "frameheight", "resolutionheight", "resy", "height", "h"}
	width, height := c.shared(widths...), c.shared(heights...)
	pair := c.shared("resolution", "imagesize", "imagersize", "imgsize", "framesize", "cameraresolution",
		"calibdimension", "dim", "dims", "size")
	shape := c.shared("imageshape", "imgshape")
	take := func(key string, line int, sides ...*node) {
		at := &node{key: key, line: line, items: sides}
		values, err := at.numbers()
		if r.fail(err); len(values) > 0 {
			r.size(at, values...)
		}
	}
	switch {
	case width != nil && height != nil:
		take("the image size", width.line, width, height)
	case pair.get(widths...) != nil && pair.get(heights...) != nil:
		take(pair.key, pair.line, pair.get(widths...), pair.get(heights...))
	case len(pair.leaves()) > 1:
		take(pair.key, pair.line, pair)
	case strings.Contains(strings.ToLower(pair.word()), "x"):
		w, h, _ := strings.Cut(strings.ToLower(pair.text), "x")
		take(pair.key, pair.line, &node{text: w, line: pair.line}, &node{text: h, line: pair.line})
	case len(shape.leaves()) > 1:
		// NumPy's shapes put the height first, but scripts often reverse them; the centre tells which.
		take(shape.key, shape.line, shape.leaves()[:2]...)
		if (r.Cx > r.Cy) != (r.Width > r.Height) {
			r.Width, r.Height = r.Height, r.Width
		}
	case width != nil:
		r.fail(width.errorf("the image has a width but no height; add image_height"))
	case height != nil && height.plainKey == "imageheight":
		r.fail(height.errorf("the image has a height but no width; add image_width"))
	}
}
