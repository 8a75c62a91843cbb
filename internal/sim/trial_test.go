package sim_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim"
)

var (
	trace = flag.String("trace", "", "write each flight's CSV to this file, which suits a -run of one flight")
	seed  = flag.Uint64("seed", 0, "add this to each scenario's seed")
)

var models = []string{"px4", "ardupilot"}

// trial is one flight of a test. It is not rendered unless the test says so.
type trial struct {
	scenario.Scenario
	sim.Options
	// over may end the flight early.
	over func(sim.Sample) bool
	// mayRefuse lets weber refuse to engage, which then leaves no samples.
	mayRefuse bool
}

// newTrial loads one of the sample scenarios, and flies it with designed gains.
func newTrial(t testing.TB, name, model string, law guidance.Name) *trial {
	t.Helper()
	scenario, err := missionfile.LoadScenario(filepath.Join("..", "..", "examples", "scenarios", name+".yaml"))
	if err != nil {
		t.Fatal(err)
	}
	scenario.World.Agent.Model, scenario.Mission.Law = model, mission.Law{Name: law}
	scenario.World.Seed += *seed
	return &trial{Scenario: scenario, Options: sim.Options{NoRender: true}}
}

// eachModel runs a subtest for each autopilot.
func eachModel(t *testing.T, test func(t *testing.T, model string)) {
	for _, model := range models {
		t.Run(model, func(t *testing.T) {
			t.Parallel()
			test(t, model)
		})
	}
}

// long reports whether to fly every case, and not just the few that suit CI.
func long() bool { return os.Getenv("WEBER_LONG") == "1" }

// flown is all that was seen of a flight. Its times are seconds since guidance engaged.
type flown struct {
	sim.Result
	samples []sim.Sample
	steps   []timed[flight.Step]
	sent    []timed[message.Message]
	// now is the time of the latest sample, or −1 before the first.
	now float64
}

type timed[V any] struct {
	t     float64
	value V
}

func (f *flown) Image(*image.Gray, control.Frame) {}

func (f *flown) Step(step flight.Step) { f.steps = append(f.steps, timed[flight.Step]{f.now, step}) }

func (f *flown) Wire(_ time.Duration, sent bool, bytes []byte) {
	if sent {
		frame, _ := wire.Parse(bytes)
		f.sent = append(f.sent, timed[message.Message]{f.now, frame.Message()})
	}
}

// fly runs the trial. If the test fails, it shows the flight's events.
func (tr *trial) fly(t testing.TB) *flown {
	t.Helper()
	f := &flown{now: -1}
	options := tr.Options
	options.Observers = append(slices.Clone(options.Observers), f)
	ctx, end := context.WithCancel(t.Context())
	defer end()
	options.Sample = func(s sim.Sample) {
		f.samples, f.now = append(f.samples, s), s.T
		if tr.over != nil && tr.over(s) {
			end()
		}
	}
	var err error
	f.Result, err = sim.Run(ctx, tr.Scenario, options)
	if tr.mayRefuse && errors.Is(err, sim.ErrNotEngaged) {
		return f
	}
	if err != nil && (tr.over == nil || !errors.Is(err, context.Canceled)) {
		t.Fatal(err)
	}
	if *trace != "" {
		f.writeTrace(t, tr.World)
	}
	story := f.story()
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(story)
		}
	})
	return f
}

func (f *flown) writeTrace(t testing.TB, world scenario.World) {
	file, err := os.Create(*trace)
	if err != nil {
		t.Fatal(err)
	}
	table := sim.NewCSV(file, world)
	for _, sample := range f.samples {
		table.Add(sample)
	}
	if err := errors.Join(table.Flush(), file.Close()); err != nil {
		t.Fatal(err)
	}
}

func (f *flown) story() string {
	const longest = 25
	lines := []string{"events:"}
	for _, event := range f.Events[:min(len(f.Events), longest)] {
		lines = append(lines, fmt.Sprintf("%6.2f %s", event.T, event.Text))
	}
	return strings.Join(lines, "\n")
}

// between returns the samples from one time up to another.
func (f *flown) between(from, to float64) []sim.Sample {
	index := func(t float64) int {
		if i := slices.IndexFunc(f.samples, func(s sim.Sample) bool { return s.T >= t }); i >= 0 {
			return i
		}
		return len(f.samples)
	}
	return f.samples[index(from):index(to)]
}

func (f *flown) at(t float64) sim.Sample { return f.between(t, t+1)[0] }

func (f *flown) last() sim.Sample { return f.samples[len(f.samples)-1] }

// first returns the time of the first sample that meets a condition, and fails the test if none does.
func (f *flown) first(t testing.TB, what string, condition func(sim.Sample) bool) float64 {
	t.Helper()
	i := slices.IndexFunc(f.samples, condition)
	if i < 0 {
		t.Fatalf("it never happened that %s", what)
	}
	return f.samples[i].T
}

// wantEvent fails the test unless some event holds all the words.
func (f *flown) wantEvent(t testing.TB, words ...string) {
	t.Helper()
	if !slices.ContainsFunc(f.Events, func(e sim.Event) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(e.Text, word) })
	}) {
		t.Errorf("no event speaks of %q", words)
	}
}

// maxTiltVariation is the most that the tilt may vary in a settled hold, in degrees RMS.
const maxTiltVariation = 2

// wantHold fails the test unless guidance held steadily to the end, within an RMS error.
func (f *flown) wantHold(t testing.TB, limit float64) {
	t.Helper()
	t.Logf("%.3f m RMS (limit %.2f), tilt %.2f°", f.RMSError, limit, f.TiltVariation)
	if !f.Kept {
		t.Errorf("guidance did not hold: it ended in %s (%s), with the autopilot in %s", f.State, f.Reason, f.Mode)
		return
	}
	atMost(t, "the RMS error", f.RMSError, limit)
	atMost(t, "the tilt's variation", f.TiltVariation, maxTiltVariation)
}

func atMost(t testing.TB, what string, got, limit float64) {
	t.Helper()
	if !(got <= limit) {
		t.Errorf("%s is %.3f, over the limit of %.3g", what, got, limit)
	}
}

// peak is the greatest value of a measure over some samples.
func peak(samples []sim.Sample, measure func(sim.Sample) float64) float64 {
	most := measure(samples[0])
	for _, s := range samples {
		most = max(most, measure(s))
	}
	return most
}

func sampleError(s sim.Sample) float64 { return s.Error }
