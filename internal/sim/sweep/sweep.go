package sweep

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/figure"
)

// maxFlights is about a day's work for a laptop, with rendered frames.
const maxFlights = 10_000

var errTooMany = fmt.Errorf("the sweep has more than %d flights; give fewer values or seeds", maxFlights)

// Request says what to fly.
type Request struct {
	Scenarios []string
	// Changes apply to every flight, and Axes after them.
	Changes sim.Changes
	Axes    []Axis
	// Seeds is how many flights each case has. They count up from the scenario's seed.
	Seeds    int
	NoRender bool
	// Plots keeps what it takes to draw each case's first flight.
	Plots bool
}

// Sweep is a request whose every case has been read and checked.
type Sweep struct {
	Request
	Cases    []*Case
	Warnings []string
}

// Case is one combination of a scenario and a value from each axis.
type Case struct {
	Scenario scenario.Scenario
	Settings []missionfile.Setting
	// Flights parallels the seeds. One that has not been flown to its end is nil.
	Flights []*Flight
	trace   *figure.Trace
}

// Flight is how one seed of a case ended. Err says why it could not be flown.
type Flight struct {
	sim.Result
	Err error
}

// Kept reports whether the law flew to the end.
func (f *Flight) Kept() bool { return f.Err == nil && f.Outcome().Kept }

// Held reports whether it also ended on the point.
func (f *Flight) Held() bool { return f.Err == nil && f.Outcome().Held(0) }

// New reads every case, so that a mistake shows before any flight.
func New(r Request) (*Sweep, error) {
	combinations := [][]missionfile.Setting{nil}
	for i, axis := range r.Axes {
		if slices.ContainsFunc(r.Axes[:i], func(other Axis) bool { return other[0].SameKey(axis[0]) }) {
			return nil, fmt.Errorf("--set %s is given twice; list all its values in one, with commas", axis[0].Key)
		}
		if len(combinations)*len(axis) > maxFlights {
			return nil, errTooMany
		}
		var longer [][]missionfile.Setting
		for _, settings := range combinations {
			for _, setting := range axis {
				longer = append(longer, append(slices.Clip(settings), setting))
			}
		}
		combinations = longer
	}
	cases := len(r.Scenarios) * len(combinations)
	if r.Seeds > maxFlights/cases {
		return nil, errTooMany
	}
	s := &Sweep{Request: r}
	for _, path := range r.Scenarios {
		for _, settings := range combinations {
			if err := s.add(path, settings, r.Plots || cases <= figure.MaxCurves); err != nil {
				return nil, err
			}
		}
	}
	return s, nil
}

func (s *Sweep) add(path string, settings []missionfile.Setting, traced bool) error {
	changes := s.Changes
	changes.Settings = slices.Concat(changes.Settings, settings)
	scene, warnings, err := changes.Load(path)
	if err != nil {
		return err
	}
	c := &Case{Scenario: scene, Settings: settings, Flights: make([]*Flight, s.Seeds)}
	if traced {
		c.trace = new(figure.Trace)
	}
	s.Cases = append(s.Cases, c)
	for _, warning := range warnings {
		if !slices.Contains(s.Warnings, warning) {
			s.Warnings = append(s.Warnings, warning)
		}
	}
	return nil
}

// Run flies on that many goroutines, until all is flown or ctx ends. The results do not depend on their number.
// Progress is given the share that is done, by one goroutine at a time.
func (s *Sweep) Run(ctx context.Context, workers int, progress func(share float64)) {
	var lock sync.Mutex
	var done float64
	advance := func(flights float64) {
		lock.Lock()
		defer lock.Unlock()
		done += flights
		progress(done / float64(len(s.Cases)*s.Seeds))
	}
	var group sync.WaitGroup
	free := make(chan struct{}, workers)
	for _, c := range s.Cases {
		for n := 0; n < s.Seeds && ctx.Err() == nil; n++ {
			free <- struct{}{}
			group.Go(func() {
				defer func() { <-free }()
				c.fly(ctx, n, s.NoRender, advance)
			})
		}
	}
	group.Wait()
}

// fly flies the case's nth seed, and reports its progress in shares that add up to one.
func (c *Case) fly(ctx context.Context, n int, noRender bool, advance func(float64)) {
	const grain = 1.0 / 64 // exact in binary, so that the shares' sum is too
	scene, reported := c.Scenario, 0.0
	scene.World.Seed += uint64(n)
	result, err := sim.Run(ctx, scene, sim.Options{NoRender: noRender, Sample: func(sample sim.Sample) {
		if n == 0 && c.trace != nil {
			c.trace.Add(sample)
		}
		if min(sample.T/scene.World.Duration, 1) >= reported+grain {
			reported += grain
			advance(grain)
		}
	}})
	if ctx.Err() == nil {
		c.Flights[n] = &Flight{Result: result, Err: err}
		advance(1 - reported)
	}
}

// Label names a case by what sets it apart from the others.
func (s *Sweep) Label(c *Case) string { return strings.Join(s.labels(c), " ") }

// labels has a word for each thing that varies. A value that is a bare number keeps its key.
func (s *Sweep) labels(c *Case) (words []string) {
	for i, setting := range c.Settings {
		if len(s.Axes[i]) == 1 {
			continue
		}
		word := setting.Value
		if !startsWithLetter.MatchString(word) {
			word = setting.Key + "=" + word
		}
		words = append(words, word)
	}
	if len(s.Scenarios) > 1 || len(words) == 0 {
		words = slices.Insert(words, 0, c.Scenario.Mission.Name)
	}
	return words
}
