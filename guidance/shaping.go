package guidance

import (
	"fmt"
	"math"
)

// Shaping holds the two constants that the paper's laws lack, and a vehicle with lag needs.
// Those that are left out are designed, or for a plain Law are as printed.
type Shaping struct {
	// Scale multiplies s before the law reads it, as multiplying every weight would. Zero leaves it out.
	Scale float64
	// Layer is the half-width within which sgn and sig are straight lines. Nil leaves it out, and 0 is as printed.
	Layer *float64
}

// Check says what is wrong with giving the law this shaping, or returns nil.
func (s Shaping) Check(name Name) error {
	switch {
	case !(s.Scale >= 0) || math.IsInf(s.Scale, 0):
		return fmt.Errorf("scale is %v; give a finite number above 0", s.Scale)
	case s.Layer == nil:
	case name.definition().layer == nil:
		return fmt.Errorf("the %s law has no sgn or sig term, and so no boundary layer; remove layer", name)
	case !(*s.Layer >= 0) || math.IsInf(*s.Layer, 0):
		return fmt.Errorf("layer is %v; give a finite number, 0 or more", *s.Layer)
	}
	return nil
}

// clone returns a shaping that the caller can no longer change.
func (s Shaping) clone() Shaping {
	if s.Layer != nil {
		s.Layer = new(*s.Layer)
	}
	return s
}
