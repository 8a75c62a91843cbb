package mission

import (
	"slices"

	"github.com/weber/weber/guidance"
)

// Adjustable says what an operator may change in flight. The zero value allows nothing.
type Adjustable struct {
	// Weights bounds each beacon's weight, and Height the height.
	Weights, Height Range
	// Laws may take the place of the mission's own.
	Laws []guidance.Name
}

// Any reports whether anything may be changed.
func (a Adjustable) Any() bool { return a.Weights.Given() || a.Height.Given() || len(a.Laws) > 0 }

// Range is the numbers from Min to Max. The zero Range has none.
type Range struct{ Min, Max float64 }

// Given reports whether the range has any numbers.
func (r Range) Given() bool { return r != Range{} }

// Has reports whether x lies in the range.
func (r Range) Has(x float64) bool { return r.Given() && r.Min <= x && x <= r.Max }

// MayAccelerate reports whether the mission's law, or one that may take its place, commands an acceleration.
func (m Mission) MayAccelerate() bool {
	return m.Law.Accelerates() || slices.ContainsFunc(m.Adjustable.Laws, guidance.Name.Accelerates)
}
