package sim

import (
	"time"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission/params"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim/vehicle"
)

// uptime is how long the autopilot has been running when weber starts.
const uptime = 83 * time.Second

// VehicleConfig describes a scenario's vehicle, hovering at its start, with the parameters that "weber check" asks for.
func VehicleConfig(scenario scenario.Scenario) vehicle.Config {
	world := scenario.World
	config := vehicle.Config{
		Firmware:      autopilot.Firmware(world.Agent.Model),
		Seed:          world.Seed,
		PositionNED:   NewWorld(scenario, nil).StartNED(),
		Heading:       world.Agent.Heading,
		WindNED:       world.WindNED,
		Drag:          world.Agent.Drag,
		VelocityError: world.Agent.VelocityError,
		NoGPS:         world.GPSLost < 0,
		OpticalFlow:   world.Agent.OpticalFlow,
		Parameters:    map[string]float64{},
		Uptime:        uptime,
	}
	if gimbal, _ := scenario.Mission.Gimbal(); gimbal.Present {
		config.Gimbal = &world.Agent.Gimbal
	}
	for _, need := range params.For(config.Firmware, scenario.Mission) {
		config.Parameters[need.Name] = need.Want
	}
	return config
}
