package sim

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim/vehicle"
)

const samplePeriod = 20 * time.Millisecond

// closedLoop joins a vehicle, a link, a camera and weber's flight loop.
type closedLoop struct {
	scenario scenario.Scenario
	options  Options
	world    *World
	gusts    *Gusts
	vehicle  *vehicle.Vehicle
	// up leads to the vehicle, and down from it.
	up, down pipe
	feeds    []*feed
	loop     *flight.Loop
	journal  journal

	// now counts the autopilot's time from the simulation's start, and t is −Inf until guidance engages.
	now, engaged time.Duration
	t            float64
	stepped      time.Duration
	output       control.Output
}

func runVehicle(ctx context.Context, scenario scenario.Scenario, options Options) (Result, error) {
	c, err := newClosedLoop(scenario, options)
	if err != nil {
		return Result{}, err
	}
	defer c.close()
	if err := c.engage(ctx); err != nil {
		return Result{Hold: c.hold(false)}, err
	}

	score, held, crashed := NewScore(scenario.World.Duration), true, false
	for err == nil {
		if (c.now-c.engaged)%samplePeriod == 0 {
			var sample Sample
			if sample, err = c.sample(); err != nil {
				break
			}
			c.vehicle.SetGround(sample.PositionNED.Z + sample.Clearance)
			crashed = sample.Struck()
			held = held && sample.Mode == vehicle.Guided
			score.Add(sample)
			if options.Sample != nil {
				options.Sample(sample)
			}
			if err = ctx.Err(); err != nil || crashed || c.t >= scenario.World.Duration {
				break
			}
		}
		err = c.tick()
	}
	result := score.Result()
	result.Hold = c.hold(held && !crashed)
	result.Crashed = crashed
	return result, err
}

func newClosedLoop(scenario scenario.Scenario, options Options) (*closedLoop, error) {
	m, err := SizedMission(scenario)
	if err != nil {
		return nil, err
	}
	random := func(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(scenario.World.Seed, stream)) }
	c := &closedLoop{
		scenario: scenario,
		options:  options,
		world:    NewWorld(scenario, options.Faults),
		gusts:    NewGusts(scenario.World),
		up:       pipe{random: random(2)},
		down:     pipe{random: random(3)},
		t:        math.Inf(-1),
	}
	config := VehicleConfig(scenario)
	if options.Vehicle != nil {
		options.Vehicle(&config)
	}
	if c.vehicle, err = vehicle.New(config, &c.down); err != nil {
		return nil, err
	}
	c.vehicle.FlyTo(c.world.StartNED())

	// The simulated link is private, and its vehicle has its own address.
	m.Link, m.Camera.Lens = serialLink(config.Baud, &c.up, &c.down), *cmp.Or(options.Calibration, &m.Camera.Lens)
	observers := append([]flight.Observer{&c.journal}, options.Observers...)
	c.loop, err = flight.NewLoop(m, &c.up, flight.Options{Observers: observers})
	if err != nil {
		return nil, err
	}

	for i := range m.Cameras() {
		feed, err := newFeed(c.world, m, i, options)
		if err != nil {
			c.close()
			return nil, err
		}
		c.feeds = append(c.feeds, feed)
	}
	return c, nil
}

func (c *closedLoop) close() {
	for _, feed := range c.feeds {
		feed.detector.close()
	}
}

// host converts a time since the simulation's start to the companion computer's clock.
func (c *closedLoop) host(at time.Duration) time.Duration {
	return time.Duration(float64(at) / cmp.Or(c.options.ClockRate, 1))
}

// tick advances everything by one of the vehicle's ticks.
func (c *closedLoop) tick() error {
	before := c.t
	c.now += vehicle.Tick
	if c.t >= 0 {
		c.t = (c.now - c.engaged).Seconds()
	}
	c.disturb(before)
	if err := c.vehicle.Step(); err != nil {
		return err
	}
	c.up.deliver(c.vehicle.Receive)

	frozen := c.options.Faults.has(Stall, c.t)
	var shots [mission.MaxCameras]*exposure
	for i, feed := range c.feeds {
		shots[i] = feed.frames.step(c.now, c.t, c.vehicle.Truth)
	}
	if c.output.Done {
		c.down.deliver(func([]byte) {})
	}
	if frozen || c.output.Done {
		return nil
	}
	c.down.deliver(func(bytes []byte) { c.loop.Receive(c.host(c.now), bytes) })
	for camera, shot := range shots {
		if shot == nil {
			continue
		}
		if err := c.step(camera, shot); err != nil {
			return err
		}
	}
	if c.now-c.stepped < flight.Period {
		return nil
	}
	return c.step(0, nil)
}

// step turns the flight loop once, with a camera's frame if there is one.
func (c *closedLoop) step(camera int, shot *exposure) error {
	var frame *control.Frame
	if shot != nil {
		frame = &control.Frame{Camera: camera, Index: shot.index, Exposure: c.host(shot.stamp), Arrival: c.host(shot.arrival)}
		img, sightings, err := c.feeds[camera].detector.look(*shot, func() []bearings.Sighting {
			return c.loop.ExpectIn(camera, frame.Exposure)
		})
		if err != nil {
			return err
		}
		if frame.Sightings = sightings; img != nil {
			c.loop.Image(img, *frame)
		}
	}
	if err := c.shareTruth(); err != nil {
		return err
	}
	var err error
	c.stepped = c.now
	c.output, err = c.loop.Step(c.host(c.now), frame)
	return err
}

func (c *closedLoop) sample() (Sample, error) {
	return c.world.Sample(c.t, c.vehicle.Truth(), c.output)
}

func (c *closedLoop) hold(stayedGuided bool) *Hold {
	truth := c.vehicle.Truth()
	return &Hold{
		Kept: stayedGuided && c.output.State == control.Guiding,
		Mode: truth.Mode, Failsafe: truth.Failsafe,
		State: c.output.State, Reason: c.output.Reason,
		Events: c.journal.since(c.host(c.engaged), cmp.Or(c.options.ClockRate, 1)),
	}
}
