package sim

import (
	"context"
	"fmt"
	"slices"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim/render"
	"github.com/weber/weber/internal/sim/vehicle"
)

// Ideal is the model of the paper's agent, which has no lag and sees exact bearings.
const Ideal = "ideal"

// Options change how a scenario is flown. The ideal model reads only Sample.
type Options struct {
	// Sample is given the truth from t = 0 on: every 20 ms, or every 10 ms with the ideal model.
	Sample    func(Sample)
	Observers []flight.Observer

	// NoRender projects each marker's corners, with noise, in place of rendering and detecting it.
	NoRender bool
	// Image replaces the flaws of the rendered frames.
	Image *render.Options
	// Mount is the first camera's true mount, where that is not the mission's.
	Mount *calib.Mount
	// Calibration is the lens that weber is given for it, where that is not the true one.
	Calibration *calib.Lens
	// Vehicle may change the vehicle before it is built.
	Vehicle func(*vehicle.Config)
	// ClockRate is the autopilot's seconds in one of the companion's; zero means 1.
	ClockRate float64
	Faults    Faults
}

// Check refuses a scenario that its agent cannot fly, as may be after a change of model.
func Check(scenario scenario.Scenario) error {
	m := scenario.Mission
	if scenario.World.Agent.Model == Ideal {
		return nil
	}
	uncalibrated := func(c mission.Camera) bool { return c.Lens.Fx == 0 }
	if slices.ContainsFunc(m.Cameras(), uncalibrated) || m.Marker.Dictionary == "" {
		return fmt.Errorf("%s: a %s vehicle needs camera.calibration and marker.dictionary; add them, or fly the ideal model", m.Path, scenario.World.Agent.Model)
	}
	if _, err := SizedMission(scenario); err != nil {
		return fmt.Errorf("%s: %w", m.Path, err)
	}
	for i, beacon := range scenario.World.Beacons {
		if beacon.PositionNED.Z > 0 {
			return fmt.Errorf("%s: beacon %d is %g m under the ground, since the third axis points down; give 0 or a negative number", m.Path, m.Beacons[i].ID, beacon.PositionNED.Z)
		}
	}
	return nil
}

// Run flies a scenario to its end. If ctx ends first, it returns the result so far with ctx's error.
func Run(ctx context.Context, scenario scenario.Scenario, options Options) (Result, error) {
	fly := runVehicle
	if scenario.World.Agent.Model == Ideal {
		fly = runIdeal
	}
	result, err := fly(ctx, scenario, options)
	result.Model, result.Law, result.Seed = scenario.World.Agent.Model, scenario.Mission.Law.Name, scenario.World.Seed
	if result.Input = scenario.Mission.Law.Input(); result.Model == Ideal {
		result.Input = mission.Law{OnBearings: true}.Input()
	}
	return result, err
}
