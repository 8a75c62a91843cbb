package calib

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// reading is a lens as its file states it. It keeps the first error, so that a maker need not check each step.
type reading struct {
	// Lens has no Model where the file states none, and a nil Distortion where it gives none.
	Lens
	// asked is the user's model, or empty.
	asked Model
	// at is where the focal lengths are, for messages.
	at *node
	// errorPixels is the fit's reprojection error, or zero where the file does not record it.
	errorPixels float64
	// sensor is the lens before a crop or binning, or nil without either.
	sensor   *Lens
	warnings []string
	err      error
}

func (r *reading) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *reading) warn(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// need returns the value under the first of the keys that is present. Without one it fails, and returns an empty value.
func (r *reading) need(in *node, keys ...string) *node {
	for _, key := range keys {
		if n := in.get(plain(key)); n != nil {
			return n
		}
	}
	r.fail(in.errorf("%s is missing; restore it, or write the file again", keys[0]))
	return &node{}
}

func (r *reading) number(in *node, keys ...string) float64 {
	value, err := r.need(in, keys...).number()
	r.fail(err)
	return value
}

// optional is number for a key that may be absent or null, which gives zero.
func (r *reading) optional(in *node, key string) float64 {
	if n := in.get(plain(key)); n == nil || len(n.leaves()) == 0 {
		return 0
	}
	return r.number(in, key)
}

// each returns the number under each key.
func (r *reading) each(in *node, keys ...string) []float64 {
	values := make([]float64, len(keys))
	for i, key := range keys {
		values[i] = r.number(in, key)
	}
	return values
}

// list returns a list that has one of the lengths. After a failure it is zeros, of the first length.
func (r *reading) list(n *node, lengths ...int) []float64 {
	values, err := n.numbers()
	if err == nil && !slices.Contains(lengths, len(values)) {
		if len(values) > slices.Min(lengths) {
			r.fail(n.splitByComma())
		}
		want := strings.ReplaceAll(strings.Trim(fmt.Sprint(lengths), "[]"), " ", " or ")
		err = n.errorf("found %d numbers, but there must be %s; write the file again", len(values), want)
	}
	if r.fail(err); err != nil {
		return make([]float64, lengths[0])
	}
	return values
}

// focus takes the keys of fx, fy, cx and cy.
func (r *reading) focus(in *node, fx, fy, cx, cy string) {
	k := r.each(in, fx, fy, cx, cy)
	r.at, r.Fx, r.Fy, r.Cx, r.Cy = in, k[0], k[1], k[2], k[3]
}

// matrix takes a 3x3 camera matrix, by rows or by columns, and reports whether it was by columns.
func (r *reading) matrix(n *node) (transposed bool) {
	k := r.list(n, 9)
	if transposed = k[2] == 0 && k[5] == 0 && k[6] > 0 && k[7] > 0; transposed {
		k = []float64{k[0], k[3], k[6], k[1], k[4], k[7], k[2], k[5], k[8]}
	}
	if k[3] != 0 || k[6] != 0 || k[7] != 0 || math.Abs(k[8]-1) > 1e-6 {
		r.fail(n.errorf("%g is not a camera matrix; it must read fx, 0, cx, 0, fy, cy, 0, 0, 1", k))
	}
	r.at, r.Fx, r.Fy, r.Cx, r.Cy = n, k[0], k[4], k[2], k[5]
	r.skew(k[1])
	return transposed
}

func (r *reading) skew(pixels float64) {
	if lean := degrees(math.Abs(pixels / r.Fx * r.Cy / r.Fy)); lean > 0.01 {
		r.warn("the skew of %.3g is ignored, which moves bearings by up to %.2f°; "+
			"calibrate again with the skew fixed at zero", pixels, lean)
	}
}

// firstPixelAt moves the centre from a convention in which the first pixel's centre is (origin, origin).
func (r *reading) firstPixelAt(origin float64) { r.Cx, r.Cy = r.Cx-origin, r.Cy-origin }

// size takes a width and a height, which are both zero where the size is unknown.
func (r *reading) size(at *node, values ...float64) {
	impossible := func(v float64) bool { return v < 0 || v > maxSide || v != math.Trunc(v) }
	if len(values) != 2 || (values[0] == 0) != (values[1] == 0) || slices.ContainsFunc(values, impossible) {
		r.fail(at.errorf("%s is not an image size; give a width and a height in whole pixels",
			clip(fmt.Sprint(values))))
		return
	}
	r.Width, r.Height = int(values[0]), int(values[1])
}

// fitError takes the reprojection error, if n holds one. It serves only a warning, so a faulty one is passed over.
func (r *reading) fitError(n *node) {
	if n != nil {
		r.errorPixels, _ = n.number()
	}
}

// refuse fails for a lens model that this package does not have.
func (r *reading) refuse(at *node, model string) { r.fail(at.errorf("%w", unsupportedModel(model))) }

func allZero(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 })
}
