package report

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// layer is a part of a chart over time. It draws nothing where the flight has no data for it.
type layer interface {
	addTo(p *plot.Plot) (_ key, drawn bool)
}

type curve struct {
	key
	series *series
}

func (c curve) addTo(p *plot.Plot) (key, bool) {
	for _, line := range c.series.lines() {
		p.Add(newLine(line, c.Colour))
	}
	return c.key, c.series.buckets != nil
}

// band fills the space between two series that were given the same times.
type band struct {
	key
	low, high *series
}

func (b band) addTo(p *plot.Plot) (key, bool) {
	var below, above plotter.XYs
	for i, low := range b.low.buckets {
		below = append(below, plotter.XY{X: low.first, Y: low.low.Y})
		above = append(above, plotter.XY{X: low.first, Y: b.high.buckets[i].high.Y})
		if i+1 == len(b.low.buckets) || b.low.buckets[i+1].first-low.last > longestBridge {
			slices.Reverse(below)
			p.Add(&plotter.Polygon{XYs: []plotter.XYs{append(above, below...)}, Color: b.Colour})
			below, above = nil, nil
		}
	}
	return b.key, b.low.buckets != nil
}
