package guidance

import (
	"cmp"
	"errors"
	"maps"

	"gonum.org/v1/gonum/spatial/r3"
)

// scheduling says how designed gains follow a change in the group's shape, its weights or the height.
var scheduling = struct {
	// lag smooths the Hessian, in seconds, so that a false bearing changes nothing.
	lag float64
	// ratio is the change of stiffness that is worth new gains. It is well within their margin.
	ratio float64
	// narrowest is the least share of the boundary layer that a soft axis gets. Away from the point
	// that axis may be stiffer, and the gain margin must cover it.
	narrowest float64
}{lag: 1, ratio: 1.15, narrowest: 0.4}

// BearingController flies a law on a vehicle with lag as the paper does: it reads the sum of the measured
// bearings, and commands a velocity or an acceleration over the ground. Only its integrators learn how the
// beacons move.
//
// With no gains given, s is multiplied by a designed scale, and sgn s is taken along the group's principal axes,
// with a layer that is about as many metres wide on each. With any gain given, the scale is 1 unless that is
// given too, and the axes are the caller's.
type BearingController struct {
	name     Name
	given    Gains
	shaping  Shaping
	geometry Geometry
	plant    Plant

	// hessian is the sum's at the point, smoothed. The gains are for the stiffness designedFor, which is 0 at first.
	hessian     symmetric
	designedFor float64
	tuned       tunedLaw
}

// NewBearingController returns a controller whose missing gains are designed for the plant.
func NewBearingController(
	name Name, gains Gains, shaping Shaping, geometry Geometry, plant Plant,
) (*BearingController, error) {
	if err := errors.Join(gains.check(name), shaping.Check(name), geometry.check(), plant.check()); err != nil {
		return nil, err
	}
	return &BearingController{
		name: name, given: maps.Clone(gains), shaping: shaping.clone(), geometry: geometry, plant: plant,
	}, nil
}

// Step returns the law's command for a measurement. Rough places the beacons from the vehicle, as their bearings and
// its height suggest, and serves only to design the gains. Limited says that the last command could not be
// followed in full; the integrators then do not grow.
func (c *BearingController) Step(rough []Beacon, m Measurement, limited bool, dt float64) r3.Vec {
	c.schedule(rough, dt)
	return c.tuned.step(m, limited, dt)
}

// Gains returns the gains in force, as Controller.Gains does. The layer is that of the stiffest axis.
func (c *BearingController) Gains() Gains { return c.tuned.gains() }

// Stable predicts whether the loop settles, by flying the law on a model of the plant along the stiffest direction.
func (c *BearingController) Stable(rough []Beacon) bool {
	c.schedule(rough, 0)
	return c.plant.settles(c.tuned)
}

func (c *BearingController) schedule(rough []Beacon, dt float64) {
	share := dt / (dt + scheduling.lag)
	if c.designedFor == 0 {
		share = 1
	}
	c.hessian = c.hessian.toward(c.geometry.hessianAtPoint(rough), share)
	values, axes := c.hessian.principal(c.geometry.dimensions())
	stiffest := max(values[len(values)-1], leastStiffness)
	if stiffest > scheduling.ratio*c.designedFor || c.designedFor > scheduling.ratio*stiffest {
		c.design(stiffest)
	}
	if c.tuned.tuning.principal && len(c.given) == 0 && c.shaping == (Shaping{}) {
		for i, axis := range axes {
			c.tuned.law.axes[i] = layerAxis{axis, max(values[i]/stiffest, scheduling.narrowest)}
		}
	}
}

// design keeps what the integrators have learned.
func (c *BearingController) design(stiffness float64) {
	t := c.name.definition().designOnBearings(c.plant.reach(c.name))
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
	if c.designedFor != 0 {
		c.tuned.law.integral, c.tuned.law.beta = before.integral, before.beta
	}
	c.tuned.law.scale, c.designedFor = scale, stiffness
}
