package lensfit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/setup/bundle"
)

var coefficientCount = map[calib.Model]int{calib.PlumbBob: 5, calib.RationalPolynomial: 8, calib.Equidistant: 4}

// distortionPull is the cost, in pixels, of a coefficient of 1: a corner's usual error of 0.15 px over a
// coefficient's plausible size of 3. It only keeps a coefficient that the views do not fix from growing wild.
const distortionPull = 0.05

// solution is a lens and the board's pose in each view.
type solution struct {
	lens  calib.Lens
	views []View
	poses []bundle.Pose
}

func parameters(l calib.Lens) []float64 {
	return append([]float64{l.Fx, l.Fy, l.Cx, l.Cy}, l.Distortion...)
}

func withParameters(l calib.Lens, p []float64) calib.Lens {
	l.Fx, l.Fy, l.Cx, l.Cy, l.Distortion = p[0], p[1], p[2], p[3], p[4:]
	return l
}

// reproject writes each corner's error in x and y.
func reproject(lens calib.Lens, view View, pose bundle.Pose, out []float64) bool {
	for i, corner := range view.Board {
		px, ok := lens.Project(pose.Apply(r3.Vec{X: corner.X, Y: corner.Y}))
		if !ok {
			return false
		}
		out[2*i], out[2*i+1] = px.X-view.Pixels[i].X, px.Y-view.Pixels[i].Y
	}
	return true
}

// problem varies the poses and the given parameters, from which build makes the lens.
func (s *solution) problem(shared []float64, build func([]float64) calib.Lens) *bundle.Problem {
	p := &bundle.Problem{Shared: shared}
	for i, view := range s.views {
		p.Views = append(p.Views, bundle.View{Pose: s.poses[i], Terms: []bundle.Term{{
			Count: len(shared), Size: 2 * len(view.Board),
			Residuals: func(shared []float64, pose bundle.Pose, out []float64) bool {
				return reproject(build(shared), view, pose, out)
			},
		}}})
	}
	return p
}

func (s *solution) fullProblem() *bundle.Problem {
	p := s.problem(parameters(s.lens), func(p []float64) calib.Lens { return withParameters(s.lens, p) })
	p.Pull = append(make([]float64, 4), slices.Repeat([]float64{distortionPull}, len(s.lens.Distortion))...)
	return p
}

func (s *solution) solve(p *bundle.Problem, rounds int) {
	p.Solve(rounds)
	s.poses = nil
	for _, view := range p.Views {
		s.poses = append(s.poses, view.Pose)
	}
}

// refine fits every parameter. With robust set, a view that errs by more than that a corner counts for less.
func (s *solution) refine(robust float64) {
	p := s.fullProblem()
	p.Robust = robust * math.Sqrt(float64(len(s.views[0].Board)))
	s.solve(p, 60)
	s.lens = withParameters(s.lens, p.Shared)
}

// errors returns each corner's distance from where the lens puts it, or nil if the lens does not reach them all.
func (s *solution) errors(view int) []float64 {
	out := make([]float64, 2*len(s.views[view].Board))
	if !reproject(s.lens, s.views[view], s.poses[view], out) {
		return nil
	}
	for i := range len(out) / 2 {
		out[i] = math.Hypot(out[2*i], out[2*i+1])
	}
	return out[:len(out)/2]
}

func (s *solution) allErrors() (all []float64) {
	for i := range s.views {
		all = append(all, s.errors(i)...)
	}
	return all
}

func rms(values []float64) float64 {
	if len(values) == 0 {
		return math.Inf(1)
	}
	var sum float64
	for _, v := range values {
		sum += v * v
	}
	return math.Sqrt(sum / float64(len(values)))
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// subset returns the solution for the views that keep accepts.
func (s *solution) subset(keep func(view int) bool) *solution {
	part := &solution{lens: s.lens}
	for i := range s.views {
		if keep(i) {
			part.views, part.poses = append(part.views, s.views[i]), append(part.poses, s.poses[i])
		}
	}
	return part
}

// place finds first poses for a given lens; a view that has none is left with infinite errors.
func place(lens calib.Lens, views []View) *solution {
	s := &solution{lens: lens, views: views}
	for _, view := range views {
		var points []r2.Vec
		var rays []r3.Vec
		for i, px := range view.Pixels {
			if ray, ok := lens.Unproject(px); ok {
				points, rays = append(points, view.Board[i]), append(rays, ray)
			}
		}
		pose, ok := bundle.PlanePose(points, rays)
		if !ok || len(points) < 4 {
			pose = bundle.Pose{Translation: r3.Vec{X: math.NaN()}}
		}
		s.poses = append(s.poses, pose)
	}
	return s
}

func (s *solution) viewErrors() []float64 {
	each := make([]float64, len(s.views))
	for i := range each {
		each[i] = rms(s.errors(i))
	}
	return each
}

// begin tries focal lengths from a 220° fisheye's to a telephoto's, since a fit that starts from one guess
// fails on some lenses, and then fits the focal length and the first coefficient alone.
func begin(model calib.Model, views []View, width, height int) (lens calib.Lens, ok bool) {
	centred := func(p []float64) calib.Lens {
		distortion := make([]float64, coefficientCount[model])
		distortion[0] = p[1]
		return calib.Lens{Model: model, Width: width, Height: height, Fx: p[0], Fy: p[0],
			Cx: float64(width-1) / 2, Cy: float64(height-1) / 2, Distortion: distortion}
	}
	var sample []View
	for i := range min(len(views), 10) {
		sample = append(sample, views[i*len(views)/min(len(views), 10)])
	}
	var best *solution
	least, side := math.Inf(1), float64(max(width, height))
	for focal := side / 6; focal < 12*side; focal *= 1.3 {
		s := place(centred([]float64{focal, 0}), sample)
		if cost := median(s.viewErrors()); cost < least {
			best, least = s, cost
		}
	}
	if best == nil {
		return lens, false
	}
	each := best.viewErrors()
	best = best.subset(func(i int) bool { return each[i] <= 5*least })
	p := best.problem([]float64{best.lens.Fx, 0}, centred)
	p.Pull = []float64{0, distortionPull}
	p.Solve(15)
	return centred(p.Shared), true
}
