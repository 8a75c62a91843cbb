package observe

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/sim"
)

// Simulation says how a simulated flight is to be shown and kept.
type Simulation struct {
	Page Page
	// Paced slows the flight to real time while the page is on. An autopilot's own simulator sets its own pace.
	Paced bool
	// Record is a new folder, and CSV a file; either may be empty.
	Record, CSV string
	Say         func(line string)
}

// Start adds the observers to options, and sets its Sample. End completes each output up to where the flight ended.
func (s Simulation) Start(scene scenario.Scenario, options *sim.Options) (end func() error, err error) {
	watchers, closePage, err := s.watch(scene)
	if err != nil {
		return nil, err
	}
	options.Observers, options.Sample = slices.Concat(options.Observers, watchers), func(sim.Sample) {}
	endRecording, err := s.record(scene, options)
	if err != nil {
		closePage()
		return nil, err
	}
	endOthers := func() error { defer closePage(); return endRecording() }
	if s.CSV == "" {
		return endOthers, nil
	}
	file, err := os.Create(s.CSV)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("--csv: %w", err), endOthers())
	}
	table := sim.NewCSV(file, scene.World)
	options.Sample = table.Add
	return func() error { return errors.Join(table.Flush(), file.Close(), endOthers()) }, nil
}

func (s Simulation) watch(scene scenario.Scenario) ([]flight.Observer, func(), error) {
	if !s.Page.On {
		return nil, func() {}, nil
	}
	m, err := missionTo("show on the page", scene)
	if err != nil {
		return nil, nil, err
	}
	return s.Page.Rerun("simulation", m, s.Paced, s.Say)
}

func (s Simulation) record(scene scenario.Scenario, options *sim.Options) (end func() error, err error) {
	if s.Record == "" {
		return func() error { return nil }, nil
	}
	m, err := missionTo("record", scene)
	if err != nil {
		return nil, err
	}
	kept, err := recorder.New(s.Record, m, recorder.Options{Simulated: true, Block: true, NoVideo: options.NoRender})
	if err != nil {
		return nil, err
	}
	options.Observers = append(options.Observers, kept)
	return func() error {
		err := kept.Close()
		if loss := kept.Loss(); loss != "" {
			s.Say("warning: " + loss)
		}
		return err
	}, nil
}

// missionTo returns the mission that an observer needs for its purpose.
func missionTo(purpose string, s scenario.Scenario) (mission.Mission, error) {
	if s.World.Agent.Model == sim.Ideal {
		const fix = "use --csv, or --model px4"
		return s.Mission, fmt.Errorf("the ideal agent has no camera or autopilot to %s; %s", purpose, fix)
	}
	return sim.SizedMission(s)
}
