package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/setup/plan"
)

func init() { commands = append(commands, newPlan) }

// A camera that is not calibrated yet is taken to be a common webcam.
const (
	assumedFOV                  = 70
	assumedWidth, assumedHeight = 1280, 720
)

type planCommand struct {
	layout, out       string
	fov, height, size float64
	asJSON            bool
}

func newPlan() *cobra.Command {
	var c planCommand
	cmd := &cobra.Command{
		Use:   "plan [MISSION]",
		Short: "Find the point, and the heights that suit a rough layout of the beacons",
		Long: `Find where the vehicle will hold, at which heights the camera can read every marker, and how far
the vehicle may tilt there. The layout is each beacon's "position" in the mission, or --layout.
It need only be rough: flight never uses it.`,
		Example: `  weber plan mission.yaml
  weber plan --layout "2,0 0,2 -2,0 0,-1.5" --fov 85 --size 0.3 --out field.png`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&c.layout, "layout", "", "the beacons' `places` in the mission's order, each as NORTH,EAST or NORTH,EAST,DOWN in metres")
	flags.Float64Var(&c.fov, "fov", 0, "the horizontal field of view in `degrees`, in place of the calibration")
	flags.Float64Var(&c.height, "height", 0, "the height to examine, in `metres` (default: the mission's, or else the suggested one)")
	flags.Float64Var(&c.size, "size", 0, "the side of a marker, in `metres` (default: the mission's)")
	flags.StringVarP(&c.out, "out", "o", "", "write the picture to this PNG `file` (default: plan.png, numbered if that exists)")
	flags.BoolVar(&c.asJSON, "json", false, "print JSON")
	return cmd
}

func (c *planCommand) run(cmd *cobra.Command, args []string) error {
	if err := c.checkFlags(cmd); err != nil {
		return err
	}
	s, places, err := c.load(args)
	if err != nil {
		return err
	}
	m := s.Mission
	if err := c.complete(&m, len(args) > 0); err != nil {
		return err
	}
	p, err := plan.Make(m, places, s.World.Agent.Heading)
	if err != nil {
		return err
	}
	p.Warnings = append(p.Warnings, m.Warnings...)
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
	}{{"fov", c.fov, 5, 170}, {"height", c.height, 0.3, 500}, {"size", c.size, 0.005, 10}} {
		if cmd.Flags().Changed(f.name) && !(f.value >= f.low && f.value <= f.high) {
			return fmt.Errorf("--%s is %v; give a number from %v to %v", f.name, f.value, f.low, f.high)
		}
	}
	if c.out != "" && !strings.EqualFold(filepath.Ext(c.out), ".png") {
		return fmt.Errorf("--out %s: the picture is a PNG; give a name that ends in .png", c.out)
	}
	return nil
}

// load returns the mission, without its lens, and the beacons' places.
func (c *planCommand) load(args []string) (s scenario.Scenario, places []r3.Vec, err error) {
	if c.layout != "" {
		if places, err = plan.ParseLayout(c.layout); err != nil {
			return s, nil, fmt.Errorf("--layout: %w", err)
		}
	}
	switch {
	case len(args) > 0:
		s, err = missionfile.LoadLayout(args[0], places == nil)
	case places == nil:
		err = errors.New(`name a mission, or give the beacons' places, such as --layout "2,0 -1,1.5 -1,-1.5"`)
	default:
		draft := missionfile.NewDraft()
		draft.IDs = make([]int, len(places))
		for i := range places {
			draft.IDs[i] = i + 1
		}
		_, s, err = draft.Render()
		s.Mission.Height, s.Mission.Marker.Size = 0, 0
	}
	if places == nil {
		for _, b := range s.World.Beacons {
			places = append(places, b.PositionNED)
		}
	}
	return s, places, err
}

// complete applies the flags, reads the lens, and says what it had to assume.
func (c *planCommand) complete(m *mission.Mission, fromFile bool) error {
	assume := func(format string, args ...any) { m.Warnings = append(m.Warnings, fmt.Sprintf(format, args...)) }
	m.Height = cmp.Or(c.height, m.Height)
	if m.Marker.Size = cmp.Or(c.size, m.Marker.Size); m.Marker.Size == 0 {
		m.Marker.Size = missionfile.NewDraft().Size
		assume("assuming markers of %v m; give --size, or marker.size", m.Marker.Size)
	}
	var calibrated mission.Mission
	var err error
	if fromFile && c.fov == 0 && m.Camera.Calibration != "" {
		if calibrated, err = missionfile.LoadStored(m.Path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	lens := calibrated.Camera.Lens
	width, height := cmp.Or(m.Camera.Width, lens.Width, assumedWidth), cmp.Or(m.Camera.Height, lens.Height, assumedHeight)
	if lens.Fx == 0 {
		if m.Camera.Lens = plan.Pinhole(cmp.Or(c.fov, assumedFOV), width, height); c.fov == 0 {
			assume("there is no calibration, so assuming a lens that sees %d degrees across %dx%d pixels; give --fov, or camera.calibration", assumedFOV, width, height)
		}
		return nil
	}
	if m.Warnings = append(m.Warnings, calibrated.Warnings...); lens.Width == 0 && m.Camera.Width == 0 {
		width, height = int(2*lens.Cx+1), int(2*lens.Cy+1)
		assume("the calibration has no size, so assuming %dx%d; give camera.size", width, height)
	}
	m.Camera.Lens, _, err = lens.ForSize(width, height)
	return err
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
	c.out = "plan.png"
	for n := 2; ; n++ {
		if err := writeNew(c.out, png.Bytes()); !errors.Is(err, fs.ErrExist) {
			return err
		}
		c.out = fmt.Sprintf("plan-%d.png", n)
	}
}
