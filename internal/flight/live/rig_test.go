package live

import (
	"context"
	"image"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/testenv/livetest"
)

// rig is a test rig that flies, and keeps its steps.
type rig struct {
	*livetest.Rig

	mu    sync.Mutex
	steps []flight.Step
}

func newRig(t *testing.T, s scenario.Scenario) *rig { return &rig{Rig: livetest.NewRig(t, s)} }

func (r *rig) Wire(time.Duration, bool, []byte) {}
func (r *rig) Image(*image.Gray, control.Frame) {}

func (r *rig) Step(step flight.Step) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.steps = append(r.steps, step)
}

func (r *rig) history() []flight.Step {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.steps)
}

func (r *rig) state() control.State {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.steps) == 0 {
		return control.Standby
	}
	return r.steps[len(r.steps)-1].Output.State
}

// said returns every event and notice so far, one a line.
func (r *rig) said() string {
	var text strings.Builder
	for _, step := range r.history() {
		for _, e := range step.Output.Events {
			text.WriteString(e.Text + "\n")
		}
		for _, n := range step.Notices {
			text.WriteString(n.Text + "\n")
		}
	}
	return text.String()
}

// fly starts a flight that engages by itself. It returns a function that waits for its end.
func (r *rig) fly(ctx context.Context, t *testing.T, configure ...func(*Config)) (wait func() error) {
	t.Helper()
	camera, err := OpenCamera(ctx, r.Mission.Camera, r.Open)
	if err != nil {
		t.Fatal(err)
	}
	config := Config{Mission: r.Mission, Conn: r.Cable, Source: camera, Options: flight.Options{Engage: true, Observers: []flight.Observer{r}}}
	for _, change := range configure {
		change(&config)
	}
	ended := make(chan error, 1)
	go func() { ended <- Run(ctx, config) }()
	wait = sync.OnceValue(func() error { return <-ended })
	t.Cleanup(func() { _ = wait() })
	return wait
}

func (r *rig) await(t *testing.T, what string, limit time.Duration, met func() bool) {
	t.Helper()
	for start := time.Now(); !met(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > limit {
			t.Fatalf("not within %v: %s; weber said:\n%s", limit, what, r.said())
		}
	}
}

func (r *rig) awaitState(t *testing.T, state control.State, limit time.Duration) {
	t.Helper()
	r.await(t, "the state "+string(state), limit, func() bool { return r.state() == state })
}
