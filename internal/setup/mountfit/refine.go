package mountfit

import (
	"math"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/setup/bundle"
)

const (
	// The jackknife leaves out stretches of the recording, since errors of attitude last for seconds.
	stretch   = 2500 * time.Millisecond
	stretches = 12
	rateSpan  = 15 * time.Millisecond
)

// equations are Newton's, for a turn of the mount about the body's axes and a change of lag in seconds.
type equations struct {
	matrix [16]float64
	right  [4]float64
}

func (e *equations) add(other equations, factor float64) {
	for i, v := range other.matrix {
		e.matrix[i] += factor * v
	}
	for i, v := range other.right {
		e.right[i] += factor * v
	}
}

// solve fails where the motion leaves some mix of the unknowns free.
func (e *equations) solve() (step []float64, inverse mat.SymDense, ok bool) {
	var factor mat.Cholesky
	x := mat.NewVecDense(4, nil)
	ok = factor.Factorize(mat.NewSymDense(4, e.matrix[:])) &&
		factor.SolveVecTo(x, mat.NewVecDense(4, e.right[:])) == nil && factor.InverseTo(&inverse) == nil
	return x.RawVector().Data, inverse, ok
}

// agreement is how the two series of turns compare under one mount and lag.
type agreement struct {
	parts [stretches]equations
	whole equations
	// count is the number of turns with attitude; miss is the median of what the mount leaves unexplained.
	count int
	miss  float64
	// motion is the size of the turns that both saw, about their three principal axes, the least first.
	motion [3]float64
	// gain is the camera's turns over the body's; unexplained is the share of the turning that they do not have in common.
	gain, unexplained float64
}

func (a attitudes) compare(turns []turn, m match) (g agreement) {
	type pair struct {
		part               int
		body, camera, rate r3.Vec
	}
	var pairs []pair
	var misses []float64
	for _, t := range turns {
		body, ok := a.body(t, m.lag)
		more, okMore := a.body(t, m.lag+rateSpan)
		less, okLess := a.body(t, m.lag-rateSpan)
		if ok && okMore && okLess {
			camera := m.mount.Rotate(t.camera)
			pairs = append(pairs, pair{int((t.from - turns[0].from) / stretch % stretches), body, camera, r3.Scale(0.5/rateSpan.Seconds(), r3.Sub(more, less))})
			misses = append(misses, r3.Norm(r3.Sub(body, camera)))
		}
	}
	if g.count = len(pairs); g.count == 0 {
		return g
	}
	g.miss = quantile(misses, 0.5)
	outlier := max(3*g.miss, quantile(misses, 0.9), 1e-9)
	common := mat.NewSymDense(3, nil)
	var weights, bodySquare, missSquare float64
	for k, p := range pairs {
		weight := 1 / (1 + math.Pow(misses[k]/outlier, 4))
		// Taking one factor from each sensor keeps the noise of either from passing for motion.
		byBody, byCamera := slopes(p.body, p.rate), slopes(p.camera, p.rate)
		body, camera := [3]float64{p.body.X, p.body.Y, p.body.Z}, [3]float64{p.camera.X, p.camera.Y, p.camera.Z}
		for i := range 4 {
			g.parts[p.part].right[i] -= weight * r3.Dot(byBody[i], r3.Sub(p.body, p.camera))
			for j := i; j < 4; j++ {
				g.parts[p.part].matrix[4*i+j] += weight * (r3.Dot(byBody[i], byCamera[j]) + r3.Dot(byCamera[i], byBody[j])) / 2
				if j < 3 {
					common.SetSym(i, j, common.At(i, j)+weight*(body[i]*camera[j]+body[j]*camera[i])/2)
				}
			}
		}
		weights, bodySquare, missSquare = weights+weight, bodySquare+weight*r3.Norm2(p.body), missSquare+weight*misses[k]*misses[k]
	}
	for _, part := range g.parts {
		g.whole.add(part, 1)
	}
	var eigen mat.EigenSym
	if eigen.Factorize(common, false) {
		for i, value := range eigen.Values(nil) {
			g.motion[i] = math.Sqrt(max(0, value) / weights)
		}
	}
	g.gain, g.unexplained = common.Trace()/bodySquare, math.Sqrt(missSquare/bodySquare)
	return g
}

// slopes are the derivatives of the body's turn less the camera's, by each unknown.
func slopes(turn, rate r3.Vec) [4]r3.Vec {
	return [4]r3.Vec{r3.Cross(turn, r3.Vec{X: 1}), r3.Cross(turn, r3.Vec{Y: 1}), r3.Cross(turn, r3.Vec{Z: 1}), rate}
}

// refine improves a match, and returns the agreement there.
func (a attitudes) refine(turns []turn, m match) (match, agreement) {
	g := a.compare(turns, m)
	for range 8 {
		step, _, ok := g.whole.solve()
		change := r3.Vec{X: step[0], Y: step[1], Z: step[2]}
		if !ok || math.Abs(step[3]) > 0.1 || r3.Norm(change) < 1e-5 && math.Abs(step[3]) < 1e-5 {
			break
		}
		m.mount = geom.Compose(bundle.Exp(change), m.mount)
		m.lag += time.Duration(step[3] * float64(time.Second))
		g = a.compare(turns, m)
	}
	return m, g
}

// deviations returns those of the four unknowns: the jackknife's, or the formal ones where they are larger.
func (g *agreement) deviations() (sigma [4]float64, ok bool) {
	whole, inverse, ok := g.whole.solve()
	if !ok {
		return sigma, false
	}
	var parts float64
	for _, part := range g.parts {
		if part.matrix[15] == 0 {
			continue
		}
		rest := g.whole
		rest.add(part, -1)
		step, _, ok := rest.solve()
		if !ok {
			return sigma, false
		}
		parts++
		for i := range sigma {
			sigma[i] += (step[i] - whole[i]) * (step[i] - whole[i])
		}
	}
	// Each frame is an end of two turns of every span, and a miss has three axes.
	variance := g.miss * g.miss * float64(2*len(turnSpans)) / 3
	for i := range sigma {
		sigma[i] = math.Sqrt(max(sigma[i]*(parts-1)/parts, variance*inverse.At(i, i)))
	}
	return sigma, true
}
