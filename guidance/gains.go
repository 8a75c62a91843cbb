package guidance

import (
	"fmt"
	"maps"
	"slices"

	"github.com/weber/weber/internal/base/geom"
)

// Gains holds a law's constants under their mission-file names: "a", "k", "k1", "k2",
// "beta", "k_beta" and "tau_beta".
type Gains map[string]float64

// PaperGains returns the gains of the paper's simulation of the law. They suit an agent with no lag.
func PaperGains(name Name) Gains {
	gains := Gains{}
	for _, g := range name.definition().gains {
		gains[g.name] = g.paper
	}
	return gains
}

// gain describes one constant of a law.
type gain struct {
	name string
	// paper is its value in the paper's simulation.
	paper  float64
	domain domain
}

// domain is the set of values that a gain may take.
type domain int

const (
	positive domain = iota
	nonNegative
	fraction // above 0 and below 1
)

func (g gain) check(value float64) error {
	switch {
	case !geom.Finite(value):
		return fmt.Errorf("gain %s is %v; give a finite number", g.name, value)
	case g.domain == fraction && (value <= 0 || value >= 1):
		return fmt.Errorf("gain %s is %v; give a number above 0 and below 1", g.name, value)
	case g.domain == nonNegative && value < 0:
		return fmt.Errorf("gain %s is %v; give 0 or more", g.name, value)
	case g.domain == positive && value <= 0:
		return fmt.Errorf("gain %s is %v; give a number above 0", g.name, value)
	}
	return nil
}

// over returns base with g's values in place of its own.
func (g Gains) over(base Gains) Gains {
	maps.Copy(base, g)
	return base
}

func (g Gains) check(name Name) error {
	if !slices.Contains(Names(), name) {
		return fmt.Errorf("%q is no law; use one of %v", string(name), Names())
	}
	for _, gain := range slices.Sorted(maps.Keys(g)) {
		if err := name.CheckGain(gain, g[gain]); err != nil {
			return err
		}
	}
	return nil
}
