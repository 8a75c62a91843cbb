package vehicle

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
)

// arducopterDeafUntil is the time after boot before which ArduCopter accepts an interval to no effect.
const arducopterDeafUntil = 2500 * time.Millisecond

// RefuseGuided makes the autopilot refuse commands for the guided mode, giving a reason. An empty one ends that.
func (v *Vehicle) RefuseGuided(reason string) { v.refusal = reason }

func (v *Vehicle) answerCommand(from sender, m *common.MessageCommandLong) {
	result := common.MAV_RESULT_UNSUPPORTED
	switch m.Command {
	case common.MAV_CMD_DO_SET_MODE:
		result = v.commandMode(m)
	case common.MAV_CMD_SET_MESSAGE_INTERVAL:
		result = v.commandInterval(uint32(m.Param1), time.Duration(m.Param2)*time.Microsecond)
	case common.MAV_CMD_REQUEST_MESSAGE:
		result = common.MAV_RESULT_FAILED
		if stream := v.streams.find(uint32(m.Param1)); stream != nil {
			v.link.send(stream.build(v))
			result = common.MAV_RESULT_ACCEPTED
		}
	case commandSourceSet:
		if a, ok := v.firmware.(*arducopter); ok && m.Param1 >= 1 && int(m.Param1) <= len(sourceParameters) {
			a.sourceSet, result = int(m.Param1)-1, common.MAV_RESULT_ACCEPTED
		}
	}
	v.link.send(&common.MessageCommandAck{Command: m.Command, Result: result, TargetSystem: from.system, TargetComponent: from.component})
}

// commandSourceSet is ArduPilot's MAV_CMD_SET_EKF_SOURCE_SET.
const commandSourceSet common.MAV_CMD = 42007

func (v *Vehicle) commandMode(m *common.MessageCommandLong) common.MAV_RESULT {
	number := uint32(m.Param2)
	if v.px4 {
		number = uint32(m.Param2)<<16 | uint32(orZero(float64(m.Param3)))<<24
	}
	mode, known := v.modes.find(number)
	if !known || int(m.Param1)&int(common.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED) == 0 {
		return common.MAV_RESULT_DENIED
	}
	if mode == Guided && v.refusal != "" {
		v.say(common.MAV_SEVERITY_CRITICAL, v.refusal)
	} else if v.firmware.request(mode) {
		return common.MAV_RESULT_ACCEPTED
	}
	switch {
	case !v.px4:
		return common.MAV_RESULT_FAILED
	case mode == Guided:
		// PX4's acceptance does not mean that the mode changed.
		return common.MAV_RESULT_ACCEPTED
	default:
		return common.MAV_RESULT_TEMPORARILY_REJECTED
	}
}

func (v *Vehicle) commandInterval(id uint32, interval time.Duration) common.MAV_RESULT {
	stream := v.streams.find(id)
	switch {
	case stream == nil, v.px4 && id == (*common.MessageHeartbeat)(nil).GetID():
		return common.MAV_RESULT_FAILED
	case !v.px4 && v.boot < arducopterDeafUntil:
	case interval == 0:
		stream.interval = stream.usual
	default:
		stream.interval, stream.due = max(interval, 0), 0
	}
	return common.MAV_RESULT_ACCEPTED
}
