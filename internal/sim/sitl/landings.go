package sitl

import (
	"context"
	"io"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission/scenario"
)

// touchHeight is the height above the take-off point, in metres, at which the vehicle counts as down.
const touchHeight = 0.05

// Land flies to the scenario's start count times, and each time has the safety pilot switch to landing at t = 0.
// It returns how far from the point each touchdown was. weber never takes the vehicle: it only reports the point,
// if the mission has a landing target. In all else Land is like Run.
func Land(
	ctx context.Context, conn io.ReadWriteCloser, scenario scenario.Scenario, options Options, count int,
) (misses []float64, result Result, err error) {
	result, err = run(ctx, conn, scenario, options, func(f *Flight) error {
		for range count {
			miss, err := f.landOnce(ctx)
			if err != nil {
				return err
			}
			f.say("touched down %.3f m from the point", miss)
			if err := f.stopMotors(ctx); err != nil {
				return err
			}
			misses = append(misses, miss)
		}
		return nil
	})
	return misses, result, err
}

func (f *Flight) landOnce(ctx context.Context) (miss float64, err error) {
	f.engaged = nil
	if err := f.takeOff(ctx); err != nil {
		return 0, err
	}
	from := f.now + hoverTime
	if err := f.until(ctx, "the hover", time.Minute, func() bool { return f.now >= from }); err != nil {
		return 0, err
	}
	mode := LandMode
	if f.scenario.Mission.LandingTarget {
		mode = PrecisionLandMode
	}
	// PX4 would take the sticks' return to the centre for the pilot taking over, so that comes first.
	f.letGo()
	from = f.now + stickSettling
	if err := f.until(ctx, "the sticks", time.Minute, func() bool { return f.now >= from }); err != nil {
		return 0, err
	}
	f.engaged, f.result.frames, f.result.ages = new(f.now), 0, 0
	err = f.repeat(ctx, "the touchdown", 3*time.Minute, func() {
		if !f.in(mode) {
			f.flip(mode)
		}
	}, func() bool { return f.track.newest().PositionNED.Z > -touchHeight || !f.state.Armed })
	if err != nil {
		return 0, err
	}
	// When frames stall, weber stops reporting the point, and PX4 climbs to search for it.
	f.judgeFrames()
	down, err := f.sample(f.track.newest().at)
	if err != nil {
		return 0, err
	}
	return geom.Length(geom.Horizontal(r3.Sub(down.PositionNED, down.PointNED))), nil
}

// stopMotors does not wait for the autopilot to notice the ground, which it may not while it chases a moving target.
func (f *Flight) stopMotors(ctx context.Context) error {
	const force = 21196
	f.sticks.Z = 0
	err := f.repeat(ctx, "the motors to stop", time.Minute, func() {
		if math.Abs(f.track.newest().VelocityNED.Z) < 0.1 {
			f.command(common.MAV_CMD_COMPONENT_ARM_DISARM, 0, force)
		}
	}, func() bool { return !f.state.Armed })
	if err != nil {
		return err
	}
	// If PX4 is armed again before it has noticed the ground, it never notices the next take-off.
	from := f.now + hoverTime
	return f.until(ctx, "the rest", time.Minute, func() bool { return f.now >= from })
}

// stickSettling lets a stick's last movement pass out of PX4's filter.
const stickSettling = 500 * time.Millisecond
