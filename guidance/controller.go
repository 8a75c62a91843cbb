package guidance

import (
	"cmp"
	"errors"
	"maps"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Integrators run only this near the point, in metres: an approach is no disturbance to be learned.
const integratorReach = 0.5

// Controller fits a law to a vehicle with lag that knows where the beacons are. It works in their frame: the
// caller adds their velocity to a velocity command, and their acceleration to an acceleration command.
// BearingController needs no positions.
//
// With no gains given, the law reads s scaled by the inverse of the mean Hessian between the vehicle
// and the point. That is zero just where s is, and it gives the law one stiffness in every direction
// and at every distance, which lopsided groups and a point on a beacon need. With any gain or a scale given,
// the law reads s as it is. Either way sgn and sig get a boundary layer.
type Controller struct {
	name     Name
	given    Gains
	shaping  Shaping
	geometry Geometry
	plant    Plant

	started bool
	tuned   tunedLaw
	offset  r3.Vec
}

// NewController returns a controller whose missing gains are designed for the plant.
func NewController(name Name, gains Gains, geometry Geometry, plant Plant) (*Controller, error) {
	if err := errors.Join(gains.check(name), geometry.check(), plant.check()); err != nil {
		return nil, err
	}
	return &Controller{name: name, given: maps.Clone(gains), geometry: geometry, plant: plant}, nil
}

// Shape gives the law a scale or a boundary layer, and starts it afresh.
func (c *Controller) Shape(s Shaping) error {
	if err := s.Check(c.name); err != nil {
		return err
	}
	c.shaping, c.started = s.clone(), false
	return nil
}

// Step returns the law's command, given the beacons' positions relative to the vehicle and the
// vehicle's velocity relative to them. Limited says that the last command could not be followed
// in full; the integrators then do not grow.
func (c *Controller) Step(relative []Beacon, velocity r3.Vec, limited bool, dt float64) r3.Vec {
	c.start(relative)
	sum, offset := c.geometry.Steer(relative, c.offset)
	c.offset = offset
	if c.readsOffset() {
		sum = r3.Scale(c.tuned.tuning.stiffness, offset)
	}
	if c.geometry != Space {
		velocity.Z = 0
	}
	m := Measurement{Sum: sum, Velocity: velocity, RelativeVelocity: velocity}
	return c.tuned.step(m, limited || geom.Length(offset) > integratorReach, dt)
}

// Gains returns the gains in force once the controller has been stepped, as Law.Gains does. A law that reads
// the offset to the point has "stiffness", which multiplies that, in place of "scale". One that runs on a
// slower clock has that clock's rate as "pace".
func (c *Controller) Gains() Gains {
	gains := c.tuned.gains()
	if c.readsOffset() {
		delete(gains, "scale")
		gains["stiffness"] = c.tuned.tuning.stiffness
	}
	return gains
}

// Stable predicts whether the loop settles over these beacons, by flying the law on a model of the
// plant along the geometry's stiffest direction. It credits nothing to a predictor, so it errs toward false.
func (c *Controller) Stable(relative []Beacon) bool {
	c.start(relative)
	return c.plant.settles(c.tuned)
}

func (c *Controller) readsOffset() bool { return len(c.given) == 0 && c.shaping.Scale == 0 }

func (c *Controller) start(relative []Beacon) {
	if c.started {
		return
	}
	t := c.name.definition().design(c.plant.bandwidth(c.name))
	if !c.readsOffset() {
		_, stiffest := c.geometry.hessianAtPoint(relative).spectrum(c.geometry.dimensions())
		t = t.unscaled(c.name, cmp.Or(c.shaping.Scale, 1)*max(stiffest, leastStiffness))
	}
	c.tuned = tunedLaw{law: newLaw(c.name, c.given.over(t.gains)), tuning: t, fixedLayer: c.shaping.Layer}
	c.started, c.tuned.law.scale = true, c.shaping.Scale
}
