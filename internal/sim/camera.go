package sim

import (
	"cmp"
	"fmt"
	"image"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim/render"
	"github.com/weber/weber/internal/sim/vehicle"
)

// SizedMission returns the scenario's mission as it is flown: with its lenses sized for the simulated frames.
func SizedMission(scenario scenario.Scenario) (m mission.Mission, err error) {
	m = scenario.Mission.EachCamera(func(_ int, c *mission.Camera) {
		// A simulated frame is stamped as it arrives, which is never before its exposure.
		c.Delay = max(c.Delay, 0)
		// A calibration with no size has its centre near the middle of the image.
		width := cmp.Or(c.Width, c.Lens.Width, 2*int(c.Lens.Cx+1))
		height := cmp.Or(c.Height, c.Lens.Height, 2*int(c.Lens.Cy+1))
		var misfit error
		if c.Lens, _, misfit = c.Lens.ForSize(width, height); misfit != nil && err == nil {
			err = fmt.Errorf("%s%w", c.Label(), misfit)
		}
	})
	return m, err
}

// Camera photographs a scenario's world from a vehicle.
type Camera struct {
	world    *World
	renderer *render.Camera
	// offset is the lens's place on the body.
	offset   r3.Vec
	onGimbal bool
}

// NewCamera returns the mission's first camera, with typical flaws.
func NewCamera(world *World) (*Camera, error) { return NewCameraAt(world, 0) }

// NewCameraAt is NewCamera for the camera at an index.
func NewCameraAt(world *World, index int) (*Camera, error) {
	return newCamera(world, index, world.scenario.Mission.Cameras()[index].Mount, render.Typical())
}

func newCamera(world *World, index int, mount calib.Mount, flaws render.Options) (*Camera, error) {
	m, err := SizedMission(world.scenario)
	if err != nil {
		return nil, err
	}
	renderer, err := render.New(m.Cameras()[index].Lens, mount, m.Marker.Dictionary, world.scenario.World.Seed, flaws)
	if err != nil {
		return nil, err
	}
	c := &Camera{world: world, renderer: renderer, offset: mount.Offset, onGimbal: m.Cameras()[index].Gimbal.Present}
	return c, renderer.SetStyle(detect.Style(m.Marker))
}

// Image renders the frame exposed at t, whose pixels are valid until the next call.
func (c *Camera) Image(t float64, truth vehicle.Truth) *image.Gray {
	// The renderer's ground lies at zero, so the whole scene is moved to put it there.
	pose, markers, ground := c.pose(truth), c.world.Markers(t, truth.PositionNED), c.world.GroundZ(t, truth.PositionNED)
	pose.PositionNED.Z -= ground
	for i := range markers {
		markers[i].CentreNED.Z -= ground
	}
	return c.renderer.Render(pose, markers)
}
