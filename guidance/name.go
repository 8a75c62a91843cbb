package guidance

import (
	"fmt"
	"slices"
	"strings"
)

// Name identifies one of the eight laws. Below, s = Σ ωᵢ gᵢ, v is the vehicle's velocity,
// e is its velocity relative to the beacons, and sgn and sig act on each component.
type Name string

// The laws.
const (
	Gradient        Name = "gradient"         // velocity s
	FiniteTime      Name = "finite-time"      // velocity sigᵃ(s)
	Adaptive        Name = "adaptive"         // velocity s + v̂, with v̂' = k s
	Sliding         Name = "sliding"          // velocity k s + β sgn s
	AdaptiveSliding Name = "adaptive-sliding" // the same, with β' = k_β(‖s‖₁ − τ_β β)
	Damped          Name = "damped"           // acceleration s − k v
	DampedAdaptive  Name = "damped-adaptive"  // acceleration (k₂+1)s − k₁(v − v̂), with v̂' = k₂ s
	DampedSliding   Name = "damped-sliding"   // acceleration 2s − 2e + β sgn(q − e), with q' = s − e
)

// Default is the law of a mission that names none.
const Default = Sliding

// Names lists the laws in the paper's order.
func Names() []Name {
	names := make([]Name, len(laws))
	for i := range laws {
		names[i] = laws[i].name
	}
	return names
}

// row returns the law's place in laws. An unknown name gets the gradient law's, which has no gains.
func (n Name) row() int {
	for i := range laws {
		if laws[i].name == n {
			return i
		}
	}
	return 0
}

func (n Name) definition() *definition { return &laws[n.row()] }

// Accelerates reports whether the law commands an acceleration rather than a velocity.
func (n Name) Accelerates() bool { return n.definition().accelerates }

// GainNames lists the gains that the law takes.
func (n Name) GainNames() []string {
	var names []string
	for _, g := range n.definition().gains {
		names = append(names, g.name)
	}
	return names
}

// CheckGain says what is wrong with giving the law this gain, or returns nil.
func (n Name) CheckGain(gain string, value float64) error {
	names := n.GainNames()
	if len(names) == 0 {
		return fmt.Errorf("the %s law takes no gains but scale, which multiplies its sum; remove %s", n, gain)
	}
	i := slices.Index(names, gain)
	if i < 0 {
		return fmt.Errorf("the %s law has no gain %s; it takes %s", n, gain, strings.Join(names, ", "))
	}
	return n.definition().gains[i].check(value)
}
