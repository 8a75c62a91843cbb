package main

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/sim/gazebo"
)

func init() { commands = append(commands, newGazebo) }

type gazeboCommand struct {
	out, size string
	fps       float64
	asJSON    bool
}

func newGazebo() *cobra.Command {
	var c gazeboCommand
	cmd := &cobra.Command{
		Use:   "gazebo SCENARIO --out DIR",
		Short: "Write a scenario as a Gazebo world, with a mission and the commands to fly it",
		Long: `Write a scenario as a Gazebo world whose beacons move as the scenario says, with a mission
and its calibration, and print the commands that fly it with PX4 or ArduPilot.

world.sdf has no vehicle, uses only Gazebo's stock systems, and fetches nothing.
px4.world and ardupilot.world add a vehicle with a camera that faces down.`,
		Example: `  weber gazebo examples/scenarios/convoy.yaml --out convoy
  weber gazebo examples/scenarios/still.yaml --out still --size 800x600 --fps 15`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	stock := gazebo.PX4Camera
	cmd.Flags().StringVar(&c.out, "out", "", "the new `folder` to write")
	cmd.Flags().StringVar(&c.size, "size", fmt.Sprintf("%dx%d", stock.Width, stock.Height), "the picture's `WxH`")
	cmd.Flags().Float64Var(&c.fps, "fps", stock.FPS, "`frames` in a second of Gazebo's time")
	cmd.Flags().BoolVar(&c.asJSON, "json", false, "print JSON")
	return cmd
}

func (c *gazeboCommand) run(cmd *cobra.Command, path string) error {
	camera := gazebo.Camera{FPS: c.fps}
	_, err := fmt.Sscanf(strings.ToLower(c.size)+"\n", "%dx%d\n", &camera.Width, &camera.Height)
	width, height := camera.Width, camera.Height
	switch {
	case c.out == "":
		return errors.New("name the folder to write with --out, such as --out world")
	// PX4's stream pads no row, and H.264 needs even sides.
	case err != nil || min(width, height) < 120 || max(width, height) > 4096 || width%4 != 0 || height%2 != 0:
		return fmt.Errorf("--size is %q; give sides from 120 to 4096, the width a multiple of 4 and the height even, "+
			"such as 800x600", c.size)
	case !(c.fps >= 5 && c.fps <= 120):
		return fmt.Errorf("--fps is %g; give from 5 to 120", c.fps)
	}
	scenario, err := missionfile.LoadScenario(path)
	if err != nil {
		return err
	}
	dir, err := filepath.Abs(c.out)
	if err != nil {
		return err
	}
	export, err := gazebo.New(scenario, camera, dir)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := export.Write(c.out); err != nil {
		return err
	}
	return calibResult(cmd, export.Warnings, export.Commands, c.asJSON, map[string]any{
		"folder": c.out, "files": slices.Sorted(maps.Keys(export.Files)), "commands": export.Commands,
		"warnings": append([]string{}, export.Warnings...),
	})
}
