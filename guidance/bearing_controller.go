package guidance

import (
	"cmp"
	"errors"
	"maps"

	"gonum.org/v1/gonum/spatial/r3"
)

// BearingController flies a law on a vehicle with lag as the paper does: it reads the sum of the measured
// bearings, and commands a velocity or an acceleration over the ground. Only its integrators learn how the
// beacons move.
//
// With no gains given, s is multiplied by a designed scale. With any given, the scale is 1 unless that is given too.
type BearingController struct {
	name    Name
	given   Gains
	shaping Shaping
	plant   Plant

	designed bool
	tuned    tunedLaw
}

// NewBearingController returns a controller whose missing gains are designed for the plant, and for the
// stiffness that Geometry.Stiffness gives.
func NewBearingController(
	name Name, gains Gains, shaping Shaping, plant Plant, stiffness float64,
) (*BearingController, error) {
	if err := errors.Join(gains.check(name), shaping.Check(name), plant.check()); err != nil {
		return nil, err
	}
	c := &BearingController{name: name, given: maps.Clone(gains), shaping: shaping.clone(), plant: plant}
	c.Redesign(stiffness)
	return c, nil
}

// Redesign designs the missing gains for another stiffness. The integrators keep what they have learned.
func (c *BearingController) Redesign(stiffness float64) {
	d := c.name.definition()
	stiffness = max(stiffness, leastStiffness)
	t := d.designOnBearings(c.plant.bearingBandwidth(c.name))
	scale := t.stiffness / stiffness
	if len(c.given) > 0 || c.shaping.Scale != 0 {
		scale = cmp.Or(c.shaping.Scale, 1)
		t = t.unscaled(c.name, scale*stiffness)
	}
	before, designedBeta := c.tuned.law, t.gains["beta"]
	c.tuned = tunedLaw{
		law: newLaw(c.name, c.given.over(t.gains)), tuning: t, fixedLayer: c.shaping.Layer, leastBeta: designedBeta,
	}
	if len(c.given) > 0 && c.shaping.Layer == nil {
		// A layer that widened with a given β would cancel it.
		reference := c.tuned
		reference.law.beta = designedBeta
		c.tuned.fixedLayer = new(reference.layer())
	}
	if c.tuned.law.scale = scale; c.designed {
		c.tuned.law.integral, c.tuned.law.beta = before.integral, before.beta
	}
	c.designed = true
}

// Step returns the law's command. Limited says that the last one could not be followed in full;
// the integrators then do not grow.
func (c *BearingController) Step(m Measurement, limited bool, dt float64) r3.Vec {
	return c.tuned.step(m, limited, dt)
}

// Gains returns the gains in force, as Controller.Gains does.
func (c *BearingController) Gains() Gains { return c.tuned.gains() }

// Stable predicts whether the loop settles, by flying the law on a model of the plant along the stiffest direction.
func (c *BearingController) Stable() bool { return c.plant.settles(c.tuned) }
