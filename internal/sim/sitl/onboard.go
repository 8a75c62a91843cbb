package sitl

import (
	"image"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/sim"
	"github.com/weber/weber/internal/sim/vehicle"
)

const (
	// truthLag is how long after an exposure its pose and attitude have surely come.
	truthLag  = 25 * time.Millisecond
	maxEvents = 200
)

// shot is an exposure that waits to be rendered and searched.
type shot struct {
	frame    control.Frame
	t        float64
	truth    vehicle.Truth
	expected []bearings.Sighting
}

type developed struct {
	frame control.Frame
	err   error
}

// onboard is the usual Companion: the loop of "weber fly" in this process, on the simulator's clock.
// Frames are rendered and searched on a second goroutine, within the camera's delay if the computer
// is quick enough. If it is not, frames are late or dropped, as they would be on board.
type onboard struct {
	flight *Flight
	loop   *flight.Loop
	camera mission.Camera

	shots   chan shot
	results chan developed
	// waiting holds the frames that are ready before their time.
	waiting  []control.Frame
	index    int
	exposure time.Duration
	stepped  time.Duration
	output   control.Output
}

func newOnboard(f *Flight) (Companion, error) {
	m, err := sim.SizedMission(f.scenario)
	if err != nil {
		return nil, err
	}
	// The mission's link is that of a real vehicle.
	m.Link = mission.Link{System: f.session.Stats().System}
	o := &onboard{flight: f, camera: m.Camera, exposure: f.now, shots: make(chan shot, 1), results: make(chan developed, 4)}
	observers := append([]flight.Observer{journal{&f.result}}, f.options.Observers...)
	if o.loop, err = flight.NewLoop(m, f, flight.Options{Observers: observers}); err != nil {
		return nil, err
	}
	// The goroutine has a world of its own.
	camera, err := sim.NewCamera(sim.NewWorld(f.scenario, nil))
	if err != nil {
		return nil, err
	}
	detector, err := detect.New(m)
	if err != nil {
		return nil, err
	}
	go o.develop(camera, detector)
	return o, nil
}

func (o *onboard) develop(camera *sim.Camera, detector detect.Detector) {
	defer close(o.results)
	defer detector.Close()
	random := rand.New(rand.NewPCG(o.flight.scenario.World.Seed, 0))
	for s := range o.shots {
		if o.flight.options.NoRender {
			s.frame.Sightings = camera.Sightings(s.t, s.truth, random)
			o.results <- developed{frame: s.frame}
			continue
		}
		img := camera.Image(s.t, s.truth)
		sightings, err := detector.Detect(img, s.expected)
		s.frame.Sightings = sightings
		o.loop.Image(img, s.frame)
		o.results <- developed{s.frame, err}
	}
}

func (o *onboard) Receive(now time.Duration, frame []byte) { o.loop.Receive(now, frame) }

func (o *onboard) Stop() { o.loop.Stop() }

func (o *onboard) Close() error {
	close(o.shots)
	for range o.results {
	}
	return nil
}

func (o *onboard) Advance(now time.Duration) (control.Output, error) {
	o.expose(now)
	for range len(o.results) {
		result := <-o.results
		if result.err != nil {
			return o.output, result.err
		}
		o.waiting = append(o.waiting, result.frame)
	}
	for len(o.waiting) > 0 && o.waiting[0].Arrival <= now {
		frame := o.waiting[0]
		o.waiting = o.waiting[1:]
		o.flight.result.countFrame(now - frame.Exposure)
		if err := o.step(now, &frame); err != nil {
			return o.output, err
		}
	}
	if now-o.stepped < flight.Period {
		return o.output, nil
	}
	err := o.step(now, nil)
	return o.output, err
}

// expose hands over the newest exposure that is due, in place of any that still waits.
func (o *onboard) expose(now time.Duration) {
	period := time.Duration(float64(time.Second) / o.camera.FPS)
	due := (now - min(truthLag, o.camera.Delay) - o.exposure) / period
	if due < 1 {
		return
	}
	o.index, o.exposure = o.index+int(due), o.exposure+due*period
	s := shot{
		frame: control.Frame{Index: o.index, Exposure: o.exposure, Arrival: o.exposure + o.camera.Delay},
		t:     o.flight.T(o.exposure), truth: o.flight.Truth(o.exposure),
	}
	if !s.truth.Armed {
		// The camera faces the ground that the vehicle stands on.
		o.waiting = append(o.waiting, s.frame)
		return
	}
	s.expected = o.loop.Expect(o.exposure)
	select {
	case <-o.shots:
	default:
	}
	o.shots <- s
}

func (o *onboard) step(now time.Duration, frame *control.Frame) error {
	for _, observer := range o.flight.options.Observers {
		if keeper, ok := observer.(interface{ Truth(recorder.Truth) }); ok {
			s, err := o.flight.sample(now)
			if err != nil {
				return err
			}
			keeper.Truth(recorder.Truth{PositionNED: s.PositionNED, PointNED: s.PointNED, BeaconsNED: o.flight.world.BeaconsNED(s.T)})
		}
	}
	var err error
	o.stepped = now
	o.output, err = o.loop.Step(now, frame)
	o.flight.world.Adopt(o.loop.Settings())
	return err
}

// journal keeps the first events of a flight, timed on the harness's clock until the result is finished.
type journal struct{ result *Result }

func (journal) Wire(time.Duration, bool, []byte) {}

func (journal) Image(*image.Gray, control.Frame) {}

func (j journal) Step(step flight.Step) {
	events := slices.Clone(step.Output.Events)
	for _, n := range step.Notices {
		events = append(events, control.Event{Warning: n.Warning, Text: n.Source + ": " + n.Text})
	}
	for _, e := range events[:min(len(events), maxEvents-len(j.result.events))] {
		j.result.events = append(j.result.events, sim.Event{T: step.Input.Now.Seconds(), Warning: e.Warning, Text: e.Text})
	}
}
