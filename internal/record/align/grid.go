package align

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
)

const gridStep = 10 * time.Millisecond

// grid is a stretch of attitude at even steps, for quick look-up. A zero stands where the log has a gap.
type grid struct {
	start     time.Duration
	attitudes []quat.Number
}

// end is the time of the next attitude to be added.
func (g *grid) end() time.Duration { return g.start + time.Duration(len(g.attitudes))*gridStep }

// extend fills the grid as far as boot.
func (g *grid) extend(history *bearings.History, boot time.Duration) {
	for g.end() <= boot {
		bodyToNED, _ := history.At(g.end()) // A gap gives the zero rotation.
		q := quat.Number(bodyToNED)
		if n := len(g.attitudes); n > 0 && quat.Mul(quat.Conj(g.attitudes[n-1]), q).Real < 0 {
			q = quat.Scale(-1, q)
		}
		g.attitudes = append(g.attitudes, q)
	}
}

// forget drops what lies before boot.
func (g *grid) forget(boot time.Duration) {
	if n := min(int((boot-g.start)/gridStep), len(g.attitudes)); n > 0 {
		g.start, g.attitudes = g.start+time.Duration(n)*gridStep, g.attitudes[n:]
	}
}

func (g *grid) clone() *grid { return &grid{g.start, slices.Clone(g.attitudes)} }

func (g *grid) at(boot time.Duration) (r3.Rotation, bool) {
	i := (boot - g.start) / gridStep
	if boot < g.start || i+1 >= time.Duration(len(g.attitudes)) {
		return r3.Rotation{}, false
	}
	a, b := g.attitudes[i], g.attitudes[i+1]
	if a == (quat.Number{}) || b == (quat.Number{}) {
		return r3.Rotation{}, false
	}
	q := quat.Add(a, quat.Scale(float64(boot-g.start-i*gridStep)/float64(gridStep), quat.Sub(b, a)))
	return r3.Rotation(quat.Scale(1/math.Sqrt(q.Real*q.Real+q.Imag*q.Imag+q.Jmag*q.Jmag+q.Kmag*q.Kmag), q)), true
}
