package plan

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
)

// maxShown is how many minima the text and the picture give. A symmetric layout can have a ring of them.
const maxShown = 8

// findMinima lists the minima at the plan's height. Make has found that the beacons have one.
func (p *Plan) findMinima() {
	if !slices.ContainsFunc(p.terms, func(b guidance.Beacon) bool { return b.Weight < 0 }) {
		return
	}
	minima, _ := p.Geometry.Minima(p.terms, -p.Height)
	p.best = minima[0]
	for _, at := range minima {
		terms := slices.Clone(p.terms)
		for i := 0; i < len(terms) && p.Geometry == guidance.Plane; i++ {
			terms[i].Position.Z = at.Z
		}
		p.Minima = append(p.Minima, Minimum{Point: [3]float64{at.X, at.Y, at.Z}, Cost: guidance.Cost(terms, at)})
	}
}

// onBeacon finds the beacon that the point lies on. Lemma 1's condition would also find another minimum's.
func (p *Plan) onBeacon(terms []guidance.Beacon) (index int, ok bool) {
	if p.Minima == nil {
		return guidance.OnBeacon(terms)
	}
	index = slices.IndexFunc(terms, func(b guidance.Beacon) bool {
		to := r3.Sub(b.Position, p.best)
		return tidy(to.X) == 0 && tidy(to.Y) == 0 && (tidy(to.Z) == 0 || p.Geometry != guidance.Space)
	})
	return index, index >= 0
}

func (p *Plan) minimaLines() (lines []string) {
	for i, m := range p.Minima[:min(maxShown, len(p.Minima))] {
		lines = append(lines, fmt.Sprintf("minimum %-4d north %.2f m, east %.2f m, at a height of %.1f m; f(p) is %.3f m",
			i+1, tidy(m.Point[0]), tidy(m.Point[1]), -m.Point[2], m.Cost))
	}
	if more := len(p.Minima) - maxShown; more > 0 {
		lines = append(lines, fmt.Sprintf("minima       %d more, which --json lists", more))
	}
	return lines
}
