package sitl

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/base/wire"
	"github.com/weber/weber/internal/mission/params"
	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim/gimbal"
)

// mount is a simulated MAVLink gimbal on the harness's link, which the autopilot's own manager finds and drives.
type mount struct {
	*gimbal.Device
	encoder wire.Encoder
	stepped time.Duration
}

// fitGimbal must follow the proof that the autopilot is a simulator.
func (f *Flight) fitGimbal(ctx context.Context) error {
	if config, _ := f.scenario.Mission.Gimbal(); !config.Present {
		return nil
	}
	config := f.scenario.World.Agent.Gimbal
	if f.state.Firmware == autopilot.ArduPilot {
		// ArduCopter takes the yaw to be from the heading, whatever the gimbal's flags say.
		config.YawFrame = scenario.YawVehicle
	} else if err := f.needStartedFor(ctx, params.ForGimbal(autopilot.PX4, true)); err != nil {
		return err
	}
	f.mount = &mount{Device: gimbal.New(config, f.scenario.World.Seed), stepped: f.now}
	f.mount.encoder = wire.Encoder{System: uint8(f.session.Stats().System), Component: gimbal.Component}
	// Nothing is forwarded within one link, so weber's own request would not reach it.
	f.mount.Hear(&common.MessageCommandLong{
		TargetComponent: gimbal.Component, Command: common.MAV_CMD_SET_MESSAGE_INTERVAL,
		Param1: float32((*common.MessageGimbalDeviceAttitudeStatus)(nil).GetID()),
		Param2: float32(1e6 / config.Reports),
	})
	return nil
}

func (f *Flight) needStartedFor(ctx context.Context, needs []params.Need) error {
	var names []string
	for _, need := range needs {
		names = append(names, need.Name)
	}
	values, err := f.read(ctx, names...)
	unmet := func(need params.Need) bool { v, ok := values[need.Name]; return !ok || !need.Accepts(v) }
	if err == nil && slices.ContainsFunc(needs, unmet) {
		return errors.New("the scenario has a gimbal, and PX4's simulator cannot be restarted from here; " +
			"start it with PX4_PARAM_MNT_MODE_IN=4 and PX4_PARAM_MNT_MODE_OUT=2 in its environment")
	}
	return err
}

// hearForGimbal passes on what the autopilot says to the gimbal.
func (s *simulator) hearForGimbal(f wire.Frame) {
	attitude := (*common.MessageGimbalDeviceSetAttitude)(nil).GetID()
	command := (*common.MessageCommandLong)(nil).GetID()
	if s.mount != nil && (f.ID == attitude || f.ID == command) {
		s.mount.Hear(f.Message())
	}
}

// stepGimbal lets the gimbal move and speak. PX4 would forward its reports, and ArduCopter copies them.
func (s *simulator) stepGimbal() {
	const step = 5 * time.Millisecond
	m := s.mount
	if m == nil {
		return
	}
	for m.stepped = max(m.stepped, s.now-time.Second); m.stepped+step <= s.now; {
		m.stepped += step
		m.Step(m.stepped, gimbal.Carrier{BodyToNED: s.track.at(m.stepped).BodyToNED})
	}
	for _, said := range m.Say() {
		frame := m.encoder.Append(nil, said)
		_, _ = s.conn.Write(frame) // the session's next write reports a failure
		if s.forward != nil && s.state.Firmware == autopilot.PX4 {
			s.forward(frame)
		}
	}
}

// turnGimbal is the pilot's pointing it from the ground station, through the manager.
func (f *Flight) turnGimbal() {
	pitch, pan, ok := f.world.PilotsAim(f.Truth(f.now))
	if !ok {
		return
	}
	f.command(common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE, groundSystem, groundComponent)
	q, none := geom.PitchYaw(max(pitch, -1.55), pan), float32(math.NaN())
	f.send(&common.MessageGimbalManagerSetAttitude{
		TargetSystem: uint8(f.session.Stats().System), TargetComponent: 1,
		Flags:            common.GIMBAL_MANAGER_FLAGS_ROLL_LOCK | common.GIMBAL_MANAGER_FLAGS_PITCH_LOCK,
		Q:                [4]float32{float32(q.Real), float32(q.Imag), float32(q.Jmag), float32(q.Kmag)},
		AngularVelocityX: none, AngularVelocityY: none, AngularVelocityZ: none,
	})
}
