package guidance

import (
	"errors"
	"fmt"
	"maps"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

const (
	// smoothing is the distance from a beacon, in metres, within which its bearing shrinks to nothing.
	// Directly over a beacon the bearing is all noise, and flips.
	smoothing = 0.15
	// Integrators run only this near the point, in metres: an approach is no disturbance to be learned.
	integratorReach = 0.5
)

// Controller fits a law to a vehicle with lag. It works in the beacons' frame: the caller adds
// their velocity to a velocity command, and their acceleration to an acceleration command.
//
// With no gains given, the law reads s scaled by the inverse of the mean Hessian between the vehicle
// and the point. That is zero just where s is, and it gives the law one stiffness in every direction
// and at every distance, which lopsided groups and a point on a beacon need. With any gain given, the
// law reads s as it is. Either way sgn and sig get a boundary layer.
type Controller struct {
	name     Name
	given    Gains
	geometry Geometry
	plant    Plant

	started bool
	law     Law
	tuning  tuning
	offset  r3.Vec
}

// NewController returns a controller whose missing gains are designed for the plant.
func NewController(name Name, gains Gains, geometry Geometry, plant Plant) (*Controller, error) {
	if err := errors.Join(gains.check(name), geometry.check()); err != nil {
		return nil, err
	}
	for _, lag := range []float64{plant.Delay, plant.VelocityLag, plant.TiltLag} {
		if !(lag >= 0 && lag <= 10) {
			return nil, fmt.Errorf("the plant has a lag of %v s; give from 0 to 10", lag)
		}
	}
	return &Controller{name: name, given: maps.Clone(gains), geometry: geometry, plant: plant}, nil
}

// Step returns the law's command, given the beacons' positions relative to the vehicle and the
// vehicle's velocity relative to them. Limited says that the last command could not be followed
// in full; the integrators then do not grow.
func (c *Controller) Step(relative []Beacon, velocity r3.Vec, limited bool, dt float64) r3.Vec {
	c.start(relative)
	sum, offset := c.geometry.Steer(relative, c.offset)
	c.offset = offset
	if len(c.given) == 0 {
		sum = r3.Scale(c.tuning.stiffness, offset)
	}
	if c.geometry != Space {
		velocity.Z = 0
	}
	pace := c.tuning.pace
	velocity = r3.Scale(1/pace, velocity)
	c.law.layer = c.plant.layer(&c.law, c.tuning.stiffness)
	before := c.law
	command := c.law.Step(Measurement{Sum: sum, Velocity: velocity, RelativeVelocity: velocity}, dt*pace)
	grew := r3.Norm2(c.law.integral) > r3.Norm2(before.integral) || c.law.beta > before.beta
	if grew && (limited || geom.Length(offset) > integratorReach) {
		c.law = before
	}
	return r3.Scale(pace*pace, command)
}

// Stable predicts whether the loop settles over these beacons, by flying the law on a model of the
// plant along the geometry's stiffest direction. It credits nothing to a predictor, so it errs toward false.
func (c *Controller) Stable(relative []Beacon) bool {
	c.start(relative)
	return c.plant.settles(c.law, c.tuning)
}

func (c *Controller) start(relative []Beacon) {
	if c.started {
		return
	}
	c.started, c.tuning = true, c.plant.design(c.name)
	if len(c.given) > 0 {
		_, offset := c.geometry.Steer(relative, r3.Vec{})
		_, stiffest := hessian(c.geometry.project(nil, relative, 0), offset, smoothing).spectrum(c.geometry.dimensions())
		c.tuning = c.tuning.unscaled(c.name, max(stiffest, 1e-9))
	}
	c.law = newLaw(c.name, c.given.over(c.tuning.gains), 0)
}

// Steer returns s = Σ ωᵢ gᵢ in this geometry for beacons placed relative to the vehicle, smoothed within
// 0.15 m of a beacon, and the offset from the vehicle to the point. Guess is the last offset, or zero.
// Along a valley so flat that the point is not unique, the offset leads to the valley's nearest part.
func (g Geometry) Steer(relative []Beacon, guess r3.Vec) (sum, offset r3.Vec) {
	if len(relative) == 0 {
		return r3.Vec{}, r3.Vec{}
	}
	relative = g.project(make([]Beacon, 0, 16), relative, 0)
	sum = smoothSum(relative, r3.Vec{}, smoothing)
	if g != Space {
		sum.Z, guess.Z = 0, 0
	}
	var reach, lightest float64
	for i, b := range relative {
		reach = max(reach, geom.Length(b.Position), smoothing)
		if i == 0 || b.Weight < lightest {
			lightest = b.Weight
		}
	}
	q := problem{beacons: relative, dimensions: g.dimensions(), radius: 0.005, anchor: 0.01 * lightest / reach}
	return sum, q.minimise(guess, 30, 1e-4)
}
