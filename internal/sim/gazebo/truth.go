package gazebo

import (
	"context"
	"errors"
	"fmt"
	"image"
	"sync"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/guard"
	"github.com/weber/weber/internal/base/gz"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/sim"
)

// startTopic sets an exported world's beacons going.
const startTopic = "/weber/start"

// Witness is the observer of a flight in Gazebo. It starts the beacons when guidance engages,
// and gives the recorder Gazebo's true poses, which flight code never sees. It must come before the recorder.
type Witness struct {
	mission mission.Mission
	vehicle string
	record  func(recorder.Truth)

	truth   atomic.Pointer[recorder.Truth]
	engaged chan struct{}
	engage  sync.Once
	stop    context.CancelFunc
	working sync.WaitGroup

	// mu guards world, which only says what is in the sum, and now, the host time of the last step.
	mu    sync.Mutex
	world *sim.World
	now   float64
}

func newWitness(m mission.Mission, vehicle string, record func(recorder.Truth)) *Witness {
	return &Witness{
		mission: m, vehicle: vehicle, record: record, engaged: make(chan struct{}),
		world: sim.NewWorld(scenario.Scenario{Mission: m}, nil),
	}
}

// Watch begins to follow the model that bears the camera with that topic, and the models named beacon_ID.
// With no record function it only starts the beacons.
func Watch(world gz.World, camera string, m mission.Mission, record func(recorder.Truth), warn func(string)) *Witness {
	ctx, stop := context.WithCancel(context.Background())
	w := newWitness(m, gz.ModelOf(camera), record)
	w.stop = stop
	complain := func(about string, err error) {
		if err != nil && ctx.Err() == nil {
			warn(fmt.Sprintf("%s: %v", about, err))
		}
	}
	w.working.Go(func() {
		defer guard.Recover("the beacons' start")
		select {
		case <-w.engaged:
			complain("the beacons were not started", gz.Signal(ctx, startTopic))
		case <-ctx.Done():
		}
	})
	if record != nil {
		w.working.Go(func() {
			defer guard.Recover("Gazebo's truth")
			defer w.truth.Store(nil)
			complain("the recording goes on without Gazebo's true poses", world.FollowPlaces(ctx, w.take))
		})
	}
	return w
}

// take works out the truth from the places of one instant.
func (w *Witness) take(placesENU map[string]r3.Vec) (err error) {
	place := func(model string) r3.Vec {
		p, found := placesENU[model]
		if !found {
			err = fmt.Errorf("the world has no model %q", model)
		}
		return r3.Vec{X: p.Y, Y: p.X, Z: -p.Z}
	}
	if w.vehicle == "" {
		return errors.New("the camera's topic does not name the vehicle, as /world/W/model/NAME/… does")
	}
	truth := recorder.Truth{PositionNED: place(w.vehicle)}
	for _, b := range w.mission.Beacons {
		truth.BeaconsNED = append(truth.BeaconsNED, place(fmt.Sprint("beacon_", b.ID)))
	}
	if err != nil {
		return err
	}
	if truth.PointNED, err = w.mission.Geometry.Descend(w.terms(truth.BeaconsNED), truth.PositionNED); err != nil {
		return err
	}
	if w.mission.Geometry != guidance.Space {
		truth.PointNED.Z = truth.PositionNED.Z
	}
	w.truth.Store(&truth)
	return nil
}

func (w *Witness) terms(placesNED []r3.Vec) []guidance.Beacon {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.world.Terms(w.now, placesNED)
}

// Adopt moves the true point to that of the weights in force.
func (w *Witness) Adopt(settings []control.Command) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.world.Adopt(settings)
}

// Step passes on the latest truth.
func (w *Witness) Step(step flight.Step) {
	w.mu.Lock()
	w.now = step.Input.Now.Seconds()
	w.world.Sight(w.now, step.Output.Beacons)
	w.mu.Unlock()
	if step.Output.State == control.Guiding {
		w.engage.Do(func() { close(w.engaged) })
	}
	if truth := w.truth.Load(); truth != nil {
		w.record(*truth)
	}
}

// Wire does nothing.
func (*Witness) Wire(time.Duration, bool, []byte) {}

// Image does nothing.
func (*Witness) Image(*image.Gray, control.Frame) {}

// Close stops listening.
func (w *Witness) Close() {
	w.stop()
	w.working.Wait()
}
