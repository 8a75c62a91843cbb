package lensfit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
)

const (
	gridSteps = 16
	maxFolds  = 6
	degree    = math.Pi / 180
	moreViews = "take 15 or more views, tilted by 30° or so in different directions, and out to the image's corners"
)

// reached returns the rays of a grid over the image, where the lens has one.
func reached(lens calib.Lens) (rays []r3.Vec) {
	for row := range gridSteps {
		for column := range gridSteps {
			px := r2.Vec{X: (float64(column) + 0.5) / gridSteps * float64(lens.Width), Y: (float64(row) + 0.5) / gridSteps * float64(lens.Height)}
			if ray, ok := lens.Unproject(px); ok {
				rays = append(rays, ray)
			}
		}
	}
	return rays
}

// crossValidate fits the lens again without each share of the views. It returns the errors on the views
// left out, and the jackknife's covariance, which unlike the fit's own sees errors that a whole view shares.
func (s *solution) crossValidate() (heldOut []float64, covariance *mat.SymDense) {
	folds, whole := min(len(s.views), maxFolds), parameters(s.lens)
	covariance = mat.NewSymDense(len(whole), nil)
	for fold := range folds {
		rest := s.subset(func(i int) bool { return i%folds != fold })
		rest.refine(0)
		var shift mat.VecDense
		shift.SubVec(mat.NewVecDense(len(whole), parameters(rest.lens)), mat.NewVecDense(len(whole), whole))
		covariance.SymRankOne(covariance, float64(folds-1)/float64(folds), &shift)
		for i := fold; i < len(s.views); i += folds {
			test := &solution{lens: rest.lens, views: []View{{}}, poses: s.poses[i : i+1]}
			// A corner past the reach of that lens has no error to measure.
			for k, corner := range s.views[i].Board {
				if _, ok := rest.lens.Project(s.poses[i].Apply(r3.Vec{X: corner.X, Y: corner.Y})); ok {
					view := &test.views[0]
					view.Board, view.Pixels = append(view.Board, corner), append(view.Pixels, s.views[i].Pixels[k])
				}
			}
			if len(test.views[0].Board) >= MinCorners {
				test.solve(test.problem(nil, func([]float64) calib.Lens { return rest.lens }), 20)
				heldOut = append(heldOut, test.errors(0)...)
			}
		}
	}
	return heldOut, covariance
}

// bearingDeviations carries a covariance of the parameters to the angle of each ray of the grid.
func bearingDeviations(lens calib.Lens, covariance *mat.SymDense) (deviations []float64) {
	count := len(parameters(lens))
	for _, ray := range reached(lens) {
		px, _ := lens.Project(ray)
		slopes := mat.NewDense(3, count, nil)
		for i := range count {
			p := parameters(lens)
			step := 1e-6 * max(1, math.Abs(p[i]))
			p[i] += step
			if moved, ok := withParameters(lens, p).Unproject(px); ok {
				slope := r3.Scale(1/step, r3.Sub(moved, ray))
				slopes.SetCol(i, []float64{slope.X, slope.Y, slope.Z})
			}
		}
		var variance float64
		for axis := range 3 {
			variance += mat.Inner(slopes.RowView(axis), covariance, slopes.RowView(axis))
		}
		deviations = append(deviations, math.Sqrt(variance))
	}
	return deviations
}

func (c *candidate) assess() Result {
	lens := c.lens
	heldOut, jackknife := c.crossValidate()
	r := Result{
		Lens: lens, Views: len(c.views), Dropped: c.dropped, Coverage: cover(c.views, lens.Width, lens.Height),
		FitPixels: rms(c.allErrors()), HeldOutPixels: rms(heldOut), BearingRMS: math.Inf(1), FocalShare: math.Inf(1),
	}
	formal, ok := c.fullProblem().Covariance()
	if !ok || len(reached(lens)) == 0 {
		return r
	}
	formal.ScaleSym(r.FitPixels*r.FitPixels/2, formal)
	r.FocalShare = math.Sqrt(max(formal.At(0, 0), jackknife.At(0, 0))) / lens.Fx
	deviations := bearingDeviations(lens, formal)
	for i, deviation := range bearingDeviations(lens, jackknife) {
		deviations[i] = max(deviations[i], deviation)
	}
	// Beside a fold the deviation has no bound, and would hide what holds for the rest of the image.
	slices.Sort(deviations)
	deviations = deviations[:len(deviations)-len(deviations)/20]
	r.BearingRMS, r.BearingWorst = rms(deviations), slices.Max(deviations)
	tilts := c.tiltRange()
	if tilts < 2*degree {
		r.FocalShare = math.Inf(1)
	}
	r.warn(tilts)
	return r
}

// tiltRange is the greatest angle between two of the board's planes. Parallel planes do not fix a focal length.
func (s *solution) tiltRange() (widest float64) {
	for i, a := range s.poses {
		for _, b := range s.poses[:i] {
			cos := r3.Dot(a.Rotation.Rotate(r3.Vec{Z: 1}), b.Rotation.Rotate(r3.Vec{Z: 1}))
			widest = max(widest, math.Acos(min(1, math.Abs(cos))))
		}
	}
	return widest
}

// poorPixels is the error above which a fit is poor, which grows with the image's size.
func (r *Result) poorPixels() float64 { return max(1, float64(r.Lens.Width)/1600) }

func (r *Result) warn(tilts float64) {
	var weak []string
	if r.Views < 10 {
		weak = append(weak, fmt.Sprintf("it rests on only %d views", r.Views))
	}
	if share := r.Coverage.Share(); share < 0.6 {
		weak = append(weak, fmt.Sprintf("the board covered only %.0f%% of the image", 100*share))
	}
	if tilts < 15*degree {
		weak = append(weak, fmt.Sprintf("the board's tilt varies by only %.0f°", tilts/degree))
	}
	if r.FocalShare > 0.01 {
		weak = append(weak, fmt.Sprintf("the focal length is uncertain by %.1f%%", 100*r.FocalShare))
	}
	if r.BearingRMS > 0.5*degree {
		weak = append(weak, fmt.Sprintf("bearings are uncertain by %.1f°", r.BearingRMS/degree))
	}
	if weak != nil {
		r.Warnings = append(r.Warnings, "the lens is weakly constrained: "+strings.Join(weak, ", ")+"; "+moreViews)
	}
	if r.HeldOutPixels > r.poorPixels() {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the error on views that were not fitted is %.2f px, which is high; "+
			"use a rigid, flat board, hold it still, and lock the focus", r.HeldOutPixels))
	}
	if len(r.Dropped) > r.Views/3 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d of %d views did not fit; check for blur, and that all come from one camera at one focus",
			len(r.Dropped), len(r.Dropped)+r.Views))
	}
}

// verdict refuses a lens that nobody should fly with.
func (r *Result) verdict(advice []string) error {
	switch {
	case !(r.FitPixels < 3*r.poorPixels()):
		return fmt.Errorf("the fit failed, with an error of %.1f px; %s", r.FitPixels,
			strings.Join(append(advice, "check the board's size, and that it is flat and sharp"), "; "))
	case !(r.FocalShare < 0.1) || !(r.BearingRMS < 10*degree) || math.IsInf(r.HeldOutPixels, 0):
		return fmt.Errorf("these views do not fix the lens, as when the board always faces the same way; %s", moreViews)
	}
	return nil
}
