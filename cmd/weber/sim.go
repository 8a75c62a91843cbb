package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/ui/observe"
)

func init() { commands = append(commands, newSim) }

// simulation is what "weber sim" and "weber demo" were asked to do.
type simulation struct {
	law, model  string
	seed        uint64
	duration    durationFlag
	settings    []string
	csv, record string
	plot        string
	maxError    float64
	json        bool
	options     sim.Options
	page        pageFlags
	// sitl is the endpoint of an autopilot's own simulator, or empty for the built-in one.
	sitl string
}

func newSim() *cobra.Command {
	var s simulation
	cmd := &cobra.Command{
		Use:   "sim SCENARIO",
		Short: "Fly a scenario in the simulator, and score it against the truth",
		Long: `Fly a scenario in the simulator, and score it against the truth.

With agent.model px4 or ardupilot, the loop of "weber fly" steers a simulated
multicopter over MAVLink from rendered camera frames. With ideal, the law runs
exactly as the paper prints it. The exit status is 1 if guidance lost the vehicle,
or if the error is over --max-error.`,
		Example: `  weber sim examples/scenarios/still.yaml
  weber sim examples/scenarios/sway.yaml --law sliding --model ardupilot --record sway-flight
  weber sim examples/scenarios/still.yaml --sitl udpin:127.0.0.1:14540
  weber sim examples/paper/1a-gradient.yaml --csv gradient.csv --plot gradient.png
  weber sim examples/scenarios/convoy.yaml --set law.input=bearings --max-error 0.1`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			scenario, err := s.load(cmd, args[0])
			if err != nil {
				return err
			}
			result, err := s.fly(cmd, scenario)
			if err != nil {
				return err
			}
			explainMiss(cmd, scenario, result)
			return s.print(cmd, result)
		},
	}
	s.addScenarioFlags(cmd)
	s.page.addPaced(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&s.settings, "set", nil,
		"replace any key of the scenario, as `KEY=VALUE`: law.input=bearings, beacons[0].weight=2; repeat it for more")
	flags.StringVar(&s.plot, "plot", "", "draw the paper's panels in this .png, .svg or .pdf `file`")
	flags.Float64Var(&s.maxError, "max-error", 0, "exit 1 if the RMS error is over this many `metres`")
	flags.StringVar(&s.csv, "csv", "", "write the true trajectory and its error to this `file`")
	flags.StringVar(&s.record, "record", "", "record the flight in this new `folder`")
	flags.StringVar(&s.sitl, "sitl", "", "fly the PX4 or ArduCopter SITL that runs at this `endpoint`, instead of the built-in vehicle")
	flags.BoolVar(&s.json, "json", false, "print the result as JSON")
	flags.BoolVar(&s.options.NoRender, "no-render", false, noRenderUsage)
	return cmd
}

const noRenderUsage = "project the markers' corners instead of rendering frames, which is far quicker"

var simModels = []string{"px4", "ardupilot", sim.Ideal}

// addScenarioFlags adds the flags that replace a scenario's keys.
func (s *simulation) addScenarioFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&s.law, "law", "", "fly the law of this `name`, with automatic gains (the paper's, on the ideal model)")
	flags.StringVar(&s.model, "model", "", "the vehicle's `model`: px4, ardupilot or ideal (default: the scenario's)")
	flags.Uint64Var(&s.seed, "seed", 0, "the `number` that fixes all noise (default: the scenario's)")
	flags.Var(&s.duration, "duration", "how long to fly, in seconds or as a `time` such as 2m (default: the scenario's)")
}

// changes reads the flags that replace a scenario's keys.
func (s *simulation) changes(cmd *cobra.Command) (c sim.Changes, err error) {
	const longest = 24 * 3600
	given := cmd.Flags().Changed
	if c.Duration = s.duration.Seconds(); given("duration") && (c.Duration <= 0 || c.Duration > longest) {
		return c, fmt.Errorf("--duration is %v; give seconds, above 0 and at most %d", c.Duration, longest)
	}
	if given("seed") {
		c.Seed = &s.seed
	}
	if given("model") {
		c.Model, err = pick("--model", s.model, simModels)
	}
	if given("law") && err == nil {
		c.Law, err = pick("--law", s.law, guidance.Names())
	}
	for _, text := range s.settings {
		setting, bad := missionfile.ParseSetting(text)
		c.Settings, err = append(c.Settings, setting), cmp.Or(err, bad)
	}
	return c, err
}

// load reads a scenario, and applies the flags to it.
func (s *simulation) load(cmd *cobra.Command, path string) (scenario.Scenario, error) {
	changes, err := s.changes(cmd)
	if err = cmp.Or(err, s.checkOutputs(cmd)); err != nil {
		return scenario.Scenario{}, err
	}
	scenario, warnings, err := changes.Load(path)
	for _, warning := range warnings {
		cmd.PrintErrln("warning:", warning)
	}
	if err != nil {
		return scenario, err
	}
	inputs := scenario.Mission.Files()
	clash := outfile.RefuseClash(inputs, outfile.Flag("--csv", s.csv), outfile.Flag("--plot", s.plot))
	return scenario, errors.Join(s.checkSITL(cmd, scenario), clash)
}

// fly runs the scenario with the outputs that were asked for, each of which is complete up to where the flight ended.
func (s *simulation) fly(cmd *cobra.Command, scenario scenario.Scenario) (result sim.Result, err error) {
	options := s.options
	end, err := observe.Simulation{
		Page: s.page.Page, Paced: s.sitl == "", Record: s.record, CSV: s.csv, Plot: s.plot, Say: printer(cmd),
	}.Start(scenario, &options)
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, failed(end())) }()
	bar := newFlightProgress(cmd, "flying", scenario.World.Duration, scenario.World.Agent.Model != sim.Ideal)
	defer bar.close()
	keep := options.Sample
	options.Sample = func(sample sim.Sample) { bar.set(sample.T); keep(sample) }

	result, err = s.run(cmd, scenario, options)
	if errors.Is(err, context.Canceled) {
		err = fmt.Errorf("interrupted %.1f s into the flight", result.Duration)
	}
	return result, failed(err)
}
