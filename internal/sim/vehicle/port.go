package vehicle

import (
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/internal/base/geom"
)

// The companion is wired to TELEM2, and a telemetry radio to TELEM1.

// portParameters describe the two ports, set up as the manual says but with forwarding on.
func portParameters(px4 bool, baud int) parameters {
	if px4 {
		return parameters{
			{"MAV_0_CONFIG", 101, true}, {"MAV_0_RATE", 1200, true}, {"MAV_0_FORWARD", 1, true}, {"MAV_0_MODE", 0, true},
			{"MAV_1_CONFIG", 102, true}, {"MAV_1_RATE", 0, true}, {"MAV_1_FORWARD", 1, true}, {"MAV_1_MODE", 2, true},
			{"SER_TEL1_BAUD", 57600, true}, {"SER_TEL2_BAUD", float64(baud), true},
		}
	}
	return parameters{
		{"SERIAL1_PROTOCOL", 2, true}, {"SERIAL1_BAUD", 57, true}, {"SERIAL1_OPTIONS", 0, true},
		{"SERIAL2_PROTOCOL", 2, true}, {"SERIAL2_BAUD", float64(baud / 1000), true}, {"SERIAL2_OPTIONS", 0, true},
	}
}

// useSerialPort gives the companion's link a serial port's parameters, and on PX4 the rest of its default streams.
func (v *Vehicle) useSerialPort(baud int) {
	v.baud, v.params = baud, append(v.params, portParameters(v.px4, baud)...)
	if !v.px4 {
		return
	}
	// The last fields are set so that MAVLink 2 cannot shorten the frames.
	for _, s := range []struct {
		hertz float64
		message.Message
	}{
		{50, &common.MessageHighresImu{Id: 1}}, {30, &common.MessageOdometry{Quality: 1}},
		{20, &common.MessageRcChannels{Rssi: 1}}, {10, &common.MessageAttitudeTarget{TypeMask: 1}},
		{10, &common.MessagePositionTargetLocalNed{CoordinateFrame: 1}}, {10, &common.MessageVfrHud{Throttle: 1}},
		{10, &common.MessageServoOutputRaw{Servo16Raw: 1}}, {5, &common.MessageSysStatus{BatteryRemaining: 1}},
	} {
		v.streams = append(v.streams, every(s.hertz, s.Message, func(*Vehicle) message.Message { return s.Message }))
	}
	// PX4 charges for streams that have nothing to send, too. This one stands for them all.
	silent := every(12, &common.MessageObstacleDistance{}, func(*Vehicle) message.Message { return nil })
	v.streams = append(v.streams, silent)
}

// streamPace is the factor by which PX4 slows all of a serial port's streams but the heartbeat, so that
// they would fit MAV_n_RATE, or else a twentieth of the baud rate, if each message were sent when due.
func (v *Vehicle) streamPace() float64 {
	if !v.px4 || v.baud == 0 {
		return 1
	}
	limit, wanted := v.params.get("MAV_1_RATE"), 0.0
	if limit == 0 {
		limit = float64(v.baud) / 20
	}
	for _, s := range v.streams {
		if s.interval > 0 {
			wanted += float64(s.bytes) / s.interval.Seconds()
		}
	}
	return geom.Clamp(limit/wanted, 0.05, 1)
}

// Forwarded counts the companion's bytes that the autopilot has copied to the telemetry radio.
func (v *Vehicle) Forwarded() int { return v.forwarded }

// forward copies a message that has no target, unless the ports' options forbid it.
func (v *Vehicle) forward(m message.Message, bytes int) {
	const private = 1 << 10
	switch m.(type) {
	case *common.MessageOdometry, *common.MessageStatustext, *common.MessageNamedValueFloat:
	default:
		return
	}
	switch {
	case v.baud == 0:
	case v.px4 && v.params.get("MAV_0_FORWARD") != 0 && v.params.get("MAV_1_FORWARD") != 0,
		!v.px4 && (int(v.params.get("SERIAL1_OPTIONS"))|int(v.params.get("SERIAL2_OPTIONS")))&private == 0:
		v.forwarded += bytes
	}
}
