package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/setup/plan"
)

func init() { commands = append(commands, newPlan) }

type planCommand struct {
	request plan.Request
	out     string
	asJSON  bool
}

func newPlan() *cobra.Command {
	var c planCommand
	cmd := &cobra.Command{
		Use:   "plan [MISSION]",
		Short: "Find the point, and the heights that suit a rough layout of the beacons",
		Long: `Find where the vehicle will hold, at which heights the camera can read every marker, and how far
the vehicle may tilt there. The layout is each beacon's "position" in the mission, or --layout.
It need only be rough: flight never uses it.

A marker counts as readable with a white cell around it and 3 pixels to a cell. The suggested height
is the least that leaves 10 degrees of tilt, about the lean into a wind of 5 m/s. Markers are taken
to lie flat, or in the space geometry to face the vehicle. Without a calibration, the lens is taken
to span 70 degrees across 1280x720 pixels. Warnings leave the exit status at 0.`,
		Example: `  weber plan mission.yaml
  weber plan --layout "2,0 0,2 -2,0 0,-1.5" --fov 85 --size 0.3 --out field.png`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&c.request.Layout, "layout", "", "the beacons' `places` in the mission's order, each as NORTH,EAST or NORTH,EAST,DOWN in metres")
	flags.Float64Var(&c.request.FOV, "fov", 0, "the horizontal field of view in `degrees`, in place of the calibration")
	flags.Float64Var(&c.request.Height, "height", 0, "the height to examine, in `metres` (default: the mission's, or else the suggested one)")
	flags.Float64Var(&c.request.Size, "size", 0, "the side of a marker, in `metres` (default: the mission's)")
	flags.StringVarP(&c.out, "out", "o", "", "write the picture to this PNG `file` (default: plan.png, numbered if that exists)")
	flags.BoolVar(&c.asJSON, "json", false, "print JSON")
	return cmd
}

func (c *planCommand) run(cmd *cobra.Command, args []string) error {
	if err := c.checkFlags(cmd); err != nil {
		return err
	}
	if len(args) > 0 {
		c.request.Mission = args[0]
	}
	p, err := c.request.Plan()
	if err != nil {
		return err
	}
	lines, named := p.Lines(), c.out != ""
	switch err := c.writePicture(p); {
	case err == nil:
		lines = append(lines, "picture      "+c.out)
	case named:
		return err
	default:
		p.Warnings, c.out = append(p.Warnings, fmt.Sprintf("there is no picture (%v); name its file with --out", err)), ""
	}
	for _, warning := range p.Warnings {
		cmd.PrintErrln("warning:", warning)
	}
	if c.asJSON {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(struct {
			*plan.Plan
			Picture string `json:"picture"`
		}{p, c.out})
	}
	return printLines(cmd, lines)
}

func (c *planCommand) checkFlags(cmd *cobra.Command) error {
	for _, f := range []struct {
		name             string
		value, low, high float64
	}{
		{"fov", c.request.FOV, 5, 170}, {"height", c.request.Height, 0.3, 500}, {"size", c.request.Size, 0.005, 10},
	} {
		if cmd.Flags().Changed(f.name) && !(f.value >= f.low && f.value <= f.high) {
			return fmt.Errorf("--%s is %v; give a number from %v to %v", f.name, f.value, f.low, f.high)
		}
	}
	if c.out != "" && !strings.EqualFold(filepath.Ext(c.out), ".png") {
		return fmt.Errorf("--out %s: the picture is a PNG; give a name that ends in .png", c.out)
	}
	return nil
}

// writePicture replaces a file only if --out names it.
func (c *planCommand) writePicture(p *plan.Plan) error {
	var png bytes.Buffer
	if err := p.WritePNG(&png); err != nil {
		return failed(err)
	}
	if c.out != "" {
		return outfile.Write(c.out, func(w io.Writer) error { _, err := png.WriteTo(w); return err })
	}
	var err error
	c.out, err = outfile.WriteNumbered("plan", ".png", png.Bytes())
	return err
}
