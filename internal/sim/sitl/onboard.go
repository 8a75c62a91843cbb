package sitl

import (
	"errors"
	"image"
	"slices"
	"time"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/recorder"
	"github.com/weber/weber/internal/sim"
)

const maxEvents = 200

// onboard is the usual Companion: the loop of "weber fly" in this process, on the simulator's clock.
type onboard struct {
	flight   *Flight
	loop     *flight.Loop
	shutters []*shutter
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
	o := &onboard{flight: f}
	observers := append([]flight.Observer{journal{&f.result}}, f.options.Observers...)
	if o.loop, err = flight.NewLoop(m, f, flight.Options{Observers: observers}); err != nil {
		return nil, err
	}
	for i := range m.Cameras() {
		s, err := newShutter(f, m, i, o.loop.Image)
		if err != nil {
			return nil, errors.Join(err, o.Close())
		}
		o.shutters = append(o.shutters, s)
	}
	return o, nil
}

func (o *onboard) Receive(now time.Duration, frame []byte) { o.loop.Receive(now, frame) }

func (o *onboard) Stop() { o.loop.Stop() }

func (o *onboard) Close() error {
	for _, s := range o.shutters {
		s.close()
	}
	return nil
}

func (o *onboard) Advance(now time.Duration) (control.Output, error) {
	for _, s := range o.shutters {
		s.expose(now, o.flight, o.loop)
		if err := o.takeFrames(now, s); err != nil {
			return o.output, err
		}
	}
	if now-o.stepped < flight.Period {
		return o.output, nil
	}
	err := o.step(now, nil)
	return o.output, err
}

func (o *onboard) takeFrames(now time.Duration, s *shutter) error {
	for {
		frame, err := s.arrived(now)
		if frame == nil {
			return err
		}
		// The first camera stands for them all, since they share the processor.
		if s.number == 0 {
			o.flight.result.countFrame(now - frame.Exposure)
		}
		if err := o.step(now, frame); err != nil {
			return err
		}
	}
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
