package sitl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/mission/params"
)

// prepare brings the simulator to the ground, and to the parameters that the scenario needs.
func (f *Flight) prepare(ctx context.Context) error {
	firmware, world := f.state.Firmware, f.scenario.World
	f.result.Version = f.session.Stats().Version
	f.say("found %s %s SITL", firmware, f.result.Version)
	if f.state.Armed {
		f.say("landing the vehicle, which was left flying")
		if err := f.land(ctx); err != nil {
			return err
		}
	}
	if firmware == autopilot.PX4 && world.WindNED != (r3.Vec{}) {
		f.say("note: PX4 has no parameter for wind, so the scenario's is left out")
	}
	if world.Agent.OpticalFlow {
		f.say("note: agent.optical_flow is for the built-in vehicle; this one has the sensors that it was started with")
	}

	if err := f.fitGimbal(ctx); err != nil {
		return err
	}
	needs := slices.Concat(params.For(firmware, f.scenario.Mission), worldNeeds(firmware, world))
	needs = slices.DeleteFunc(needs, func(need params.Need) bool { return need.Indoors && world.GPSLost >= 0 })
	changed, reboot, err := f.meet(ctx, needs)
	f.note(changed...)
	if err != nil {
		return err
	}
	if !math.IsInf(world.GPSLost, 1) {
		hadGPS, err := f.prepareGPS(ctx)
		if err != nil {
			return err
		}
		reboot = reboot || hadGPS && world.GPSLost < 0
	}
	if !reboot {
		return nil
	}
	f.say("restarting the autopilot")
	return f.reboot(ctx)
}

func (f *Flight) note(settings ...Setting) {
	for _, s := range settings {
		f.say("setting %s to %v (it was %v) so that %s", s.Name, float32(s.Value), float32(s.Was), s.Why)
	}
	f.result.Settings = append(f.result.Settings, settings...)
}

// prepareGPS finds the parameter that fails the GPS, and sets it now if the scenario has no GPS from boot.
func (f *Flight) prepareGPS(ctx context.Context) (hadGPS bool, err error) {
	if f.gps, err = f.findGPSSwitch(ctx); err != nil || f.holds(f.gps.name, f.gps.fail) {
		return false, err
	}
	was, _ := f.session.Parameter(f.gps.name)
	lost := f.scenario.World.GPSLost
	if lost >= 0 {
		f.note(Setting{Name: f.gps.name, Value: f.gps.fail, Was: was, Why: fmt.Sprintf("GPS fails, %v s into the flight", lost)})
		return true, nil
	}
	if f.state.Firmware == autopilot.PX4 {
		return true, errors.New("the scenario has no GPS from boot, and PX4's simulator cannot be restarted from here; " +
			"start it with PX4_PARAM_SIM_GPS_USED=0 in its environment")
	}
	f.note(Setting{Name: f.gps.name, Value: f.gps.fail, Was: was, Why: "there is no GPS from boot"})
	return true, f.set(ctx, f.gps.name, f.gps.fail)
}

// reboot restarts ArduPilot, whose simulator then takes the same connection again.
func (s *simulator) reboot(ctx context.Context) error {
	// Parameters reach the simulator's storage a little after they are acknowledged.
	saved := s.now + 3*time.Second
	err := s.until(ctx, "parameters to be saved", time.Minute, func() bool { return s.now > saved })
	if err != nil {
		return err
	}
	// The restart shows as a pause in the clock's stream, after which the autopilot speaks again.
	s.streams.next = math.MaxInt64
	s.command(common.MAV_CMD_PREFLIGHT_REBOOT_SHUTDOWN, 1)
	err = s.until(ctx, "the autopilot to restart", time.Minute, func() bool { return !s.clockRuns() && s.state.Heard > s.now-100*time.Millisecond })
	s.streams.next = 0
	return err
}
