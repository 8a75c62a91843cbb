package observe

import (
	"errors"
	"fmt"
	"slices"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/figure"
)

// Simulation says how a simulated flight is to be shown and kept.
type Simulation struct {
	Page Page
	// Paced slows the flight to real time while the page is on. An autopilot's own simulator sets its own pace.
	Paced bool
	// Record is a new folder, and CSV and Plot are files; each may be empty.
	Record, CSV, Plot string
	Say               func(line string)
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
	endPlot := s.plot(scene, options)
	endOthers := func() error { defer closePage(); return errors.Join(endRecording(), endPlot()) }
	if s.CSV == "" {
		return endOthers, nil
	}
	file, err := outfile.Create(s.CSV)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("--csv: %w", err), endOthers())
	}
	table := sim.NewCSV(file, scene.World)
	draw := options.Sample
	options.Sample = func(sample sim.Sample) { table.Add(sample); draw(sample) }
	return func() error { return errors.Join(file.Finish(table.Flush()), endOthers()) }, nil
}

func (s Simulation) plot(scene scenario.Scenario, options *sim.Options) (end func() error) {
	var trace figure.Trace
	if s.Plot != "" {
		options.Sample = trace.Add
	}
	return func() error {
		if trace.Empty() {
			return nil
		}
		return figure.WriteFlight(s.Plot, scene, &trace)
	}
}

func (s Simulation) watch(scene scenario.Scenario) ([]flight.Observer, func(), error) {
	if !s.Page.On {
		return nil, func() {}, nil
	}
	m, err := missionTo("show on the page", scene)
	if err != nil {
		return nil, nil, err
	}
	return s.Page.Rerun(Run{Activity: "simulation"}, m, s.Paced, s.Say)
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
		return s.Mission, fmt.Errorf("the ideal model has no camera or autopilot to %s; %s", purpose, fix)
	}
	return sim.SizedMission(s)
}
