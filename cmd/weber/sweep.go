package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/sim/sweep"
)

func init() { commands = append(commands, newSweep) }

type sweepCommand struct {
	common  simulation
	request sweep.Request
	axes    []string
	out     string
	jobs    int
}

func newSweep() *cobra.Command {
	var c sweepCommand
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO...",
		Short: "Fly every combination of some settings, and compare them",
		Long: `Fly every combination of the scenarios, the values of each --set, and the seeds, on all cores.

The folder gets sweep.csv, with a row for each flight, and sweep.png, which compares them. A flight
in which guidance loses the vehicle is a result like any other; the exit status is 1 only if one
could not be flown. All are checked first, and there may be up to 10,000.`,
		Example: `  weber sweep examples/scenarios/convoy.yaml --set law.name=gradient,adaptive --seeds 3 --no-render
  weber sweep examples/scenarios/still.yaml --set law.input=bearings --set law.scale=0.2,0.4,0.8 --out scales
  weber sweep examples/paper/*.yaml --plots --out paper`,
		Args: cobra.MinimumNArgs(1),
		RunE: c.run,
	}
	c.common.addScenarioFlags(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&c.axes, "set", nil, "try each value of a key, as `KEY=A,B,…`; repeat it for more keys")
	flags.IntVar(&c.request.Seeds, "seeds", 1, "fly each combination with this `number` of seeds, from the scenario's up")
	flags.StringVar(&c.out, "out", "", "write to this `folder` (default: weber-sweep, numbered if that exists)")
	flags.BoolVar(&c.request.Plots, "plots", false, `draw each combination's first flight, as "weber sim --plot" does`)
	flags.BoolVar(&c.request.NoRender, "no-render", false, noRenderUsage)
	flags.IntVar(&c.jobs, "jobs", runtime.GOMAXPROCS(0), "the `number` of flights at a time")
	flags.BoolVar(&c.common.json, "json", false, "print the summary as JSON")
	return cmd
}

func (c *sweepCommand) run(cmd *cobra.Command, args []string) error {
	s, err := c.load(cmd, args)
	if err != nil {
		return err
	}
	if c.out == "" {
		c.out, err = outfile.MakeFolder("", "weber-sweep")
	} else if err = os.MkdirAll(c.out, 0o755); err != nil {
		err = fmt.Errorf("--out: %w; name a folder that you may write to", err)
	}
	if err != nil {
		return err
	}
	for _, warning := range s.Warnings {
		cmd.PrintErrln("warning:", warning)
	}
	bar := newFlightProgress(cmd, "flying", 1, true)
	s.Run(cmd.Context(), c.jobs, bar.set)
	bar.close()
	if err = s.Write(c.out); err == nil {
		err = c.print(cmd, s.Summaries())
	}
	if cmd.Context().Err() != nil {
		err = errors.Join(err, fmt.Errorf("interrupted; %s has the flights that were finished", c.out))
	}
	return failed(errors.Join(err, s.Err()))
}

func (c *sweepCommand) load(cmd *cobra.Command, paths []string) (s *sweep.Sweep, err error) {
	if c.request.Seeds < 1 || c.jobs < 1 {
		return nil, fmt.Errorf("--seeds is %d and --jobs is %d; give 1 or more for each", c.request.Seeds, c.jobs)
	}
	r := c.request
	r.Scenarios = paths
	if r.Changes, err = c.common.changes(cmd); err != nil {
		return nil, err
	}
	for _, text := range c.axes {
		axis, err := sweep.ParseAxis(text)
		if err != nil {
			return nil, err
		}
		r.Axes = append(r.Axes, axis)
	}
	return sweep.New(r)
}

func (c *sweepCommand) print(cmd *cobra.Command, summaries []sweep.Summary) error {
	table, plot := filepath.Join(c.out, sweep.TableFile), filepath.Join(c.out, sweep.ComparisonFile)
	if c.common.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(map[string]any{"cases": summaries, "table": table, "plot": plot})
	}
	text := "case\tRMS, m\tworst, m\theld\n"
	for _, s := range summaries {
		text += fmt.Sprintf("%s\t%.3f\t%.3f\t%d of %d\n", s.Label, s.RMSError, s.PeakError, s.Held, s.Flights)
	}
	out := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	_, err := fmt.Fprintf(out, "%s\ntable  %s\nplot   %s\n", text, table, plot)
	return errors.Join(err, out.Flush())
}
