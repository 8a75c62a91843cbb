package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/sitl"
)

// checkSITL refuses what cannot go with --sitl, before anything connects.
func (s *simulation) checkSITL(cmd *cobra.Command, scenario scenario.Scenario) error {
	if !cmd.Flags().Changed("sitl") {
		return nil
	}
	endpoint, err := autopilot.ParseEndpoint(s.sitl)
	switch {
	case err != nil:
		return fmt.Errorf("--sitl: %w", err)
	case strings.HasPrefix(endpoint.String(), "serial:"):
		return fmt.Errorf("--sitl arms what it finds, and %s is a serial port, not a software simulator; use \"weber fly\" for a real vehicle", s.sitl)
	case scenario.World.Agent.Model == sim.Ideal:
		return fmt.Errorf("%s flies the ideal model, which has no autopilot; remove --sitl, or take a scenario with a camera", scenario.Mission.Path)
	}
	return nil
}

// run flies on the simulator that the flags chose.
func (s *simulation) run(cmd *cobra.Command, scenario scenario.Scenario, options sim.Options) (sim.Result, error) {
	if s.sitl == "" {
		return sim.Run(cmd.Context(), scenario, options)
	}
	endpoint, err := autopilot.ParseEndpoint(s.sitl)
	if err != nil {
		return sim.Result{}, err
	}
	conn, err := autopilot.Dial(cmd.Context(), endpoint)
	if err != nil {
		return sim.Result{}, err
	}
	result, err := sitl.Run(cmd.Context(), conn, scenario, sitl.Options{
		Sample: options.Sample, Observers: options.Observers, NoRender: options.NoRender,
		Say: printer(cmd),
	})
	return result.Result, err
}
