package calib

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// centreWarning says so when the principal point is too far from the image's middle for a real lens.
func (l Lens) centreWarning() string {
	w, h := float64(l.Width), float64(l.Height)
	if w <= 0 || h <= 0 || math.Abs(l.Cx-w/2) <= 0.1*w && math.Abs(l.Cy-h/2) <= 0.1*h {
		return ""
	}
	return fmt.Sprintf("the centre (%.0f, %.0f) does not suit %dx%d: it suggests an image of about %.0fx%.0f; "+
		"check the size at which the lens was calibrated, or calibrate again", l.Cx, l.Cy, l.Width, l.Height, 2*l.Cx,
		2*l.Cy)
}

// possible refuses numbers that no camera has.
func (l Lens) possible() error {
	switch {
	case l.Fx == 0 && l.Fy == 0:
		return errors.New("the focal length is zero, as for a camera that was never calibrated; run \"weber " +
			"calib intrinsics\"")
	case l.Fx < 10 || l.Fy < 10 || l.Fx > 1e6 || l.Fy > 1e6:
		return fmt.Errorf("the focal lengths %g and %g are not possible; give them in pixels, not in millimetres "+
			"or as a share of the image", l.Fx, l.Fy)
	case l.Cx <= 0 || l.Cy <= 0 || l.Cx > maxSide || l.Cy > maxSide:
		return fmt.Errorf("the centre (%g, %g) lies outside any image; give it in pixels from the top left corner",
			l.Cx, l.Cy)
	}
	return nil
}

// warnings lists the signs of a failed fit, given its error in pixels where that is known.
func (l Lens) warnings(errorPixels float64) (warnings []string) {
	const again = "; calibrate again with \"weber calib intrinsics\""
	switch limit := max(1.5, l.Cx/640); {
	case errorPixels > 5*limit:
		warnings = append(warnings, fmt.Sprintf("the fit failed: its reprojection error is %.3g px, where a good "+
			"one is under 1 px; do not fly with it%s", errorPixels, again))
	case errorPixels > limit:
		warnings = append(warnings, fmt.Sprintf("the fit is poor: its reprojection error is %.3g px, where a "+
			"good one is under 1 px%s", errorPixels, again))
	}
	undistorted := !slices.ContainsFunc(l.Distortion, func(k float64) bool { return k != 0 })
	if l.Model == Equidistant && undistorted && math.Abs(l.Fx*math.Pi-float64(max(l.Width, l.Height))) < 0.01 {
		warnings = append(warnings, "the numbers are OpenCV's starting guess for a fisheye, so the fit failed "+
			"before it began"+again)
	}
	if warning := l.centreWarning(); warning != "" {
		warnings = append(warnings, warning)
	}
	if ratio := l.Fx / l.Fy; ratio < 0.95 || ratio > 1.05 {
		warnings = append(warnings, fmt.Sprintf("fx (%.1f) and fy (%.1f) differ by more than 5%%; unless the "+
			"image is stretched, the fit is wrong%s", l.Fx, l.Fy, again))
	}
	// A fisheye's image circle may well leave the corners dark.
	if share := l.reach(); share < 0.75 || l.Model != Equidistant && share < 0.98 {
		warnings = append(warnings, fmt.Sprintf("the distortion folds back inside the image, so markers in the "+
			"outer %.0f%% of it are refused%s, "+
			"with the board in the corners", 100*(1-share), again))
	}
	return warnings
}

// reach is the share of the image that Unproject accepts.
func (l Lens) reach() float64 {
	const steps = 32
	w, h := float64(l.Width), float64(l.Height)
	if w == 0 {
		w, h = 2*l.Cx, 2*l.Cy
	}
	accepted := 0.0
	for row := range steps {
		for column := range steps {
			_, ok := l.Unproject(r2.Vec{X: w * (float64(column) + 0.5) / steps, Y: h * (float64(row) + 0.5) / steps})
			if ok {
				accepted++
			}
		}
	}
	return accepted / (steps * steps)
}
