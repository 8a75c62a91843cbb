package bundle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Term is a group of residuals of one view.
type Term struct {
	// First and Count give the run of shared parameters that the residuals depend on.
	First, Count int
	// Size is the number of residuals.
	Size int
	// Residuals fills out from that run and the view's pose, or reports that the model does not reach there.
	Residuals func(shared []float64, pose Pose, out []float64) bool
}

// View is one picture: its pose, which Solve improves, and what was seen in it.
type View struct {
	Pose  Pose
	Terms []Term
}

// Problem is a sum of squares over views.
type Problem struct {
	Shared []float64
	// Pull, if set, adds (Pull[i]·Shared[i])² to the cost, which keeps a parameter near zero where the views say nothing of it.
	Pull  []float64
	Views []View
	// Robust, if set, is the length of a term's residuals beyond which it counts for less (Cauchy's loss).
	Robust float64
}

// loss returns a term's cost and the weight of its residuals.
func (p *Problem) loss(residuals []float64) (cost, weight float64) {
	square := floats.Dot(residuals, residuals)
	if p.Robust == 0 {
		return square, 1
	}
	ratio := square / (p.Robust * p.Robust)
	return p.Robust * p.Robust * math.Log1p(ratio), 1 / (1 + ratio)
}

// Cost is the sum that Solve lowers; it is infinite where the model does not reach.
func (p *Problem) Cost() float64 {
	var sum float64
	for i, pull := range p.Pull {
		sum += pull * pull * p.Shared[i] * p.Shared[i]
	}
	var out []float64
	for _, view := range p.Views {
		for _, term := range view.Terms {
			out = slices.Grow(out[:0], term.Size)[:term.Size]
			if !term.Residuals(p.Shared[term.First:term.First+term.Count], view.Pose, out) {
				return math.Inf(1)
			}
			cost, _ := p.loss(out)
			sum += cost
		}
	}
	if math.IsNaN(sum) {
		return math.Inf(1)
	}
	return sum
}

// Solve runs Levenberg-Marquardt for at most the given number of rounds, and returns the cost.
func (p *Problem) Solve(rounds int) float64 {
	cost, damping := p.Cost(), 1e-4
	for ; rounds > 0 && !math.IsInf(cost, 1); rounds-- {
		equations, before := p.linearise(), cost
		for ; damping < 1e6; damping *= 10 {
			if trial, ok := equations.step(p, damping); ok {
				if c := trial.Cost(); c < cost {
					copy(p.Shared, trial.Shared)
					copy(p.Views, trial.Views)
					cost, damping = c, max(damping/10, 1e-10)
					break
				}
			}
		}
		if before-cost <= 1e-6*cost {
			break
		}
	}
	return cost
}

// Covariance returns that of the shared parameters for residuals of unit variance, with the poses unknown.
func (p *Problem) Covariance() (*mat.SymDense, bool) {
	reduced, _, _, ok := p.linearise().reduce(1e-14)
	var factor mat.Cholesky
	if !ok || !factor.Factorize(reduced) {
		return nil, false
	}
	var covariance mat.SymDense
	return &covariance, factor.InverseTo(&covariance) == nil
}
