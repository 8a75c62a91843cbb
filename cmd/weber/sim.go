package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/mission"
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
	csv, record string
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
exactly as the paper prints it. The exit status is 1 if guidance lost the vehicle.`,
		Example: `  weber sim examples/scenarios/still.yaml
  weber sim examples/scenarios/sway.yaml --law sliding --model ardupilot --record sway-flight
  weber sim examples/scenarios/still.yaml --sitl udpin:127.0.0.1:14540
  weber sim examples/paper/1a-gradient.yaml --csv gradient.csv`,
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
	flags.StringVar(&s.csv, "csv", "", "write the true trajectory and its error to this `file`")
	flags.StringVar(&s.record, "record", "", "record the flight in this new `folder`")
	flags.StringVar(&s.sitl, "sitl", "", "fly the PX4 or ArduCopter SITL that runs at this `endpoint`, instead of the built-in vehicle")
	flags.BoolVar(&s.json, "json", false, "print the result as JSON")
	flags.BoolVar(&s.options.NoRender, "no-render", false, "project the markers' corners instead of rendering frames, which is far quicker")
	return cmd
}

var simModels = []string{"px4", "ardupilot", sim.Ideal}

// addScenarioFlags adds the flags that replace a scenario's keys.
func (s *simulation) addScenarioFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&s.law, "law", "", "fly the law of this `name`, with designed gains (the paper's, for the ideal agent)")
	flags.StringVar(&s.model, "model", "", "the `agent`: px4, ardupilot or ideal (default: the scenario's)")
	flags.Uint64Var(&s.seed, "seed", 0, "the `number` that fixes all noise (default: the scenario's)")
	flags.Var(&s.duration, "duration", "how long to fly, in seconds or as a `time` such as 2m (default: the scenario's)")
}

// checkFlags refuses bad values of the scenario flags, and settles their spelling.
func (s *simulation) checkFlags(cmd *cobra.Command) (err error) {
	const longest = 24 * 3600
	given := cmd.Flags().Changed
	if seconds := s.duration.Seconds(); given("duration") && (seconds <= 0 || seconds > longest) {
		return fmt.Errorf("--duration is %v; give seconds, above 0 and at most %d", seconds, longest)
	}
	if given("model") {
		s.model, err = pick("--model", s.model, simModels)
	}
	if given("law") && err == nil {
		var name guidance.Name
		name, err = pick("--law", s.law, guidance.Names())
		s.law = string(name)
	}
	return err
}

// load reads a scenario, and applies the flags to it.
func (s *simulation) load(cmd *cobra.Command, path string) (scenario.Scenario, error) {
	if err := s.checkFlags(cmd); err != nil {
		return scenario.Scenario{}, err
	}
	scenario, err := missionfile.LoadScenario(path)
	if err != nil {
		return scenario, err
	}
	world := &scenario.World
	world.Agent.Model, world.Duration = cmp.Or(s.model, world.Agent.Model), cmp.Or(s.duration.Seconds(), world.Duration)
	if s.law != "" {
		scenario.Mission.Law = mission.Law{Name: guidance.Name(s.law)}
	}
	if cmd.Flags().Changed("seed") {
		world.Seed = s.seed
	}
	m := scenario.Mission
	for _, warning := range m.Warnings {
		cmd.PrintErrln("warning:", warning)
	}
	if z := world.Agent.PositionNED.Z; z > 0 && world.Agent.Model != sim.Ideal {
		cmd.PrintErrf("warning: %s: agent.position is under the ground, since the third axis points down, so that axis is ignored; write %g to start %g m up\n", path, -z, z)
	}
	clash := outfile.RefuseClash([]string{m.Path, m.Camera.Calibration}, outfile.Flag("--csv", s.csv))
	return scenario, errors.Join(sim.Check(scenario), s.checkSITL(cmd, scenario), clash)
}

// fly runs the scenario with the outputs that were asked for, each of which is complete up to where the flight ended.
func (s *simulation) fly(cmd *cobra.Command, scenario scenario.Scenario) (result sim.Result, err error) {
	options := s.options
	end, err := observe.Simulation{
		Page: s.page.Page, Paced: s.sitl == "", Record: s.record, CSV: s.csv, Say: printer(cmd),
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
