package stage

// Glide is a number that moves to each new target along a smooth step, which starts and ends at rest.
type Glide struct {
	from, to float64
	// left is the share of the way's time that remains, and span the whole of it, in seconds.
	left, span float64
}

// GlideAt returns a Glide at rest.
func GlideAt(value float64) Glide { return Glide{to: value} }

// Aim sets off for a target, to arrive in span seconds. Aiming at the present target changes nothing.
func (g *Glide) Aim(target, span float64) {
	if target != g.to {
		*g = Glide{from: g.Value(), to: target, left: 1, span: span}
	}
}

// Step advances by dt seconds, and returns the value.
func (g *Glide) Step(dt float64) float64 {
	if g.left > 0 {
		g.left = max(0, g.left-dt/g.span)
	}
	return g.Value()
}

// Value is exactly the target once the glide is over.
func (g *Glide) Value() float64 { return g.to + (g.from-g.to)*g.left*g.left*(3-2*g.left) }
