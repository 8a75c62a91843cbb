package vehicle

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/internal/mission/scenario"
	"github.com/weber/weber/internal/sim/gimbal"
)

// mount is a gimbal with the autopilot's manager of it. PX4 has a MAVLink gimbal, whose own messages it forwards.
// ArduCopter has one on a serial port, which it polls, and whose last answer it sends under its own stamp.
type mount struct {
	device *gimbal.Device
	config scenario.Gimbal
	// link carries the gimbal's own messages.
	link link
	// holder has primary control.
	holder sender
	// polled is the last answer, and pollDue when the next is asked for.
	polled  common.MessageGimbalDeviceAttitudeStatus
	pollDue time.Duration
	silent  bool
}

func (v *Vehicle) fitGimbal(config scenario.Gimbal, seed uint64) {
	v.mount = &mount{device: gimbal.New(config, seed), config: config, link: newLink(v.link.out)}
	v.mount.link.encoder.Component = gimbal.Component
	statusHz := 0.0
	if v.px4 {
		statusHz = 0.5
	}
	v.streams = append(v.streams, every(0, &common.MessageGimbalDeviceAttitudeStatus{}, (*Vehicle).gimbalCopy))
	if config.Steerable {
		v.streams = append(v.streams,
			every(statusHz, &common.MessageGimbalManagerStatus{}, (*Vehicle).gimbalStatus),
			every(0, &common.MessageGimbalManagerInformation{}, (*Vehicle).gimbalInformation))
	}
}

func (v *Vehicle) stepGimbal() {
	m := v.mount
	if m == nil {
		return
	}
	m.device.Step(v.boot, gimbal.Carrier{BodyToNED: v.body.bodyToNED(), HeadingError: v.believedYaw() - v.body.yaw})
	switch {
	case m.silent:
	case v.px4:
		for _, said := range m.device.Say() {
			if _, heartbeat := said.(*common.MessageHeartbeat); !heartbeat {
				m.link.send(said)
			}
		}
	case v.boot >= m.pollDue:
		m.polled = *m.device.Report(scenario.YawVehicle)
		m.pollDue = v.boot + time.Duration(float64(time.Second)/m.config.Reports)
	}
}

// gimbalCopy has YAW_LOCK beside the frame's own flag, as ArduCopter's has whenever the gimbal is told to hold its yaw.
func (v *Vehicle) gimbalCopy() message.Message {
	if v.px4 || v.mount.silent {
		return nil
	}
	m := v.mount.polled
	m.TimeBootMs, m.GimbalDeviceId = v.bootMs(), 1
	m.Flags |= common.GIMBAL_DEVICE_FLAGS_YAW_LOCK
	return &m
}

func (v *Vehicle) gimbalID() uint8 {
	if v.px4 {
		return gimbal.Component
	}
	return 1
}

func (v *Vehicle) gimbalStatus() message.Message {
	return &common.MessageGimbalManagerStatus{
		TimeBootMs: v.bootMs(), GimbalDeviceId: v.gimbalID(),
		PrimaryControlSysid: v.mount.holder.system, PrimaryControlCompid: v.mount.holder.component,
	}
}

func (v *Vehicle) gimbalInformation() message.Message {
	d := v.mount.device.Information()
	return &common.MessageGimbalManagerInformation{
		TimeBootMs: v.bootMs(), GimbalDeviceId: v.gimbalID(), CapFlags: common.GIMBAL_MANAGER_CAP_FLAGS(d.CapFlags),
		PitchMin: d.PitchMin, PitchMax: d.PitchMax, YawMin: d.YawMin, YawMax: d.YawMax,
	}
}

// handleGimbal reports whether a message was for the gimbal or its manager. Only PX4 minds who has control.
func (v *Vehicle) handleGimbal(from sender, received message.Message) bool {
	if v.mount == nil {
		return false
	}
	switch m := received.(type) {
	case *common.MessageGimbalManagerSetAttitude:
		if !v.px4 || from == v.mount.holder {
			v.mount.device.Obey(m.Q, m.Flags&common.GIMBAL_MANAGER_FLAGS_YAW_LOCK != 0)
		}
		return true
	case *common.MessageCommandLong:
		if m.TargetComponent == gimbal.Component {
			v.mount.device.Hear(m)
			return true
		}
		if m.Command == common.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE && v.mount.config.Steerable {
			v.configureGimbal(from, m)
			return true
		}
	}
	return false
}

func (v *Vehicle) configureGimbal(from sender, m *common.MessageCommandLong) {
	const itself, release = -2, -3
	switch holder := &v.mount.holder; {
	case m.Param1 >= 0:
		*holder = sender{uint8(m.Param1), uint8(m.Param2)}
	case m.Param1 == itself && v.px4:
		*holder = sender{systemID, v.link.encoder.Component}
	case m.Param1 == itself:
		*holder = from
	case m.Param1 == release && *holder == from:
		*holder = sender{}
	}
	v.link.send(&common.MessageCommandAck{
		Command: m.Command, TargetSystem: from.system, TargetComponent: from.component,
	})
	if !v.px4 {
		v.link.send(v.gimbalStatus())
	}
}

// TurnGimbal is the pilot's hand on the gimbal's sticks, which on PX4 takes primary control.
func (v *Vehicle) TurnGimbal(pitch, pan float64) {
	if v.mount.device.Point(pitch, pan); v.px4 {
		v.mount.holder = sender{systemID, v.link.encoder.Component}
	}
}

// SilenceGimbal stops or restores the gimbal's reports.
func (v *Vehicle) SilenceGimbal(silent bool) {
	if v.mount != nil {
		v.mount.silent = silent
	}
}

// GimbalHolder is the component that has primary control, or zero.
func (v *Vehicle) GimbalHolder() int { return int(v.mount.holder.component) }

func (v *Vehicle) head() (head gimbal.Head) {
	if v.mount != nil {
		head = v.mount.device.HeadAt(v.boot)
	}
	return head
}
