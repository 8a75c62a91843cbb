package vehicle

import (
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/ardupilotmega"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
)

// Each builder returns nil while the real autopilot would withhold its message.

func (v *Vehicle) say(severity common.MAV_SEVERITY, text string) {
	v.link.send(&common.MessageStatustext{Severity: severity, Text: text})
}

func (v *Vehicle) bootMs() uint32 { return uint32(v.boot.Milliseconds()) }
func (v *Vehicle) bootUs() uint64 { return uint64(v.boot.Microseconds()) }

func (v *Vehicle) heartbeat() message.Message {
	m := &common.MessageHeartbeat{
		Type: common.MAV_TYPE_QUADROTOR, Autopilot: common.MAV_AUTOPILOT_ARDUPILOTMEGA,
		BaseMode: common.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED, CustomMode: v.modes[v.mode],
		SystemStatus: common.MAV_STATE_STANDBY, MavlinkVersion: 3,
	}
	if v.px4 {
		m.Autopilot = common.MAV_AUTOPILOT_PX4
	}
	if v.armed {
		m.BaseMode |= common.MAV_MODE_FLAG_SAFETY_ARMED
		m.SystemStatus = common.MAV_STATE_ACTIVE
	}
	if v.armed && (v.failsafe || v.warning && v.px4Before(15)) {
		m.SystemStatus = common.MAV_STATE_CRITICAL
	}
	return m
}

// currentMode goes out only when the commander has spoken: on a change, and twice a second.
func (v *Vehicle) currentMode() message.Message {
	m := common.MessageCurrentMode{CustomMode: v.modes[v.mode], IntendedCustomMode: v.modes[v.intended]}
	if m == v.reported && v.boot-v.reportedAt < 500*time.Millisecond {
		return nil
	}
	v.reported, v.reportedAt = m, v.boot
	return &m
}

// version is that of the firmware whose behaviour is copied.
func (v *Vehicle) version() message.Message {
	if v.px4 {
		return &common.MessageAutopilotVersion{FlightSwVersion: 1<<24 | uint32(v.px4Minor)<<16}
	}
	return &common.MessageAutopilotVersion{FlightSwVersion: 4<<24 | 6<<16 | 2<<8 | uint32(common.FIRMWARE_VERSION_TYPE_OFFICIAL)}
}

func (v *Vehicle) landedState() message.Message {
	if v.body.landed() {
		return &common.MessageExtendedSysState{LandedState: common.MAV_LANDED_STATE_ON_GROUND}
	}
	return &common.MessageExtendedSysState{LandedState: common.MAV_LANDED_STATE_IN_AIR}
}

func (v *Vehicle) timesyncRequest() message.Message {
	return &common.MessageTimesync{Ts1: v.boot.Nanoseconds()}
}

// estimatedAttitude returns the estimated attitude, and the rates about the body's axes.
func (v *Vehicle) estimatedAttitude() (r3.Rotation, r3.Vec) {
	actual := v.body.bodyToNED()
	believed := turn(actual, v.estimator.attitudeError())
	if yaw := v.estimator.headingError; yaw != 0 {
		believed = geom.Compose(r3.NewRotation(yaw, r3.Vec{Z: 1}), believed)
	}
	return believed, geom.Inverse(actual).Rotate(v.body.ratesNED())
}

func (v *Vehicle) attitude() message.Message {
	q, rates := v.estimatedAttitude()
	roll, pitch, yaw := euler(q)
	return &common.MessageAttitude{
		TimeBootMs: v.bootMs(), Roll: float32(roll), Pitch: float32(pitch), Yaw: float32(yaw),
		Rollspeed: float32(rates.X), Pitchspeed: float32(rates.Y), Yawspeed: float32(rates.Z),
	}
}

func (v *Vehicle) attitudeQuaternion() message.Message {
	q, rates := v.estimatedAttitude()
	return &common.MessageAttitudeQuaternion{
		TimeBootMs: v.bootMs(), Q1: float32(q.Real), Q2: float32(q.Imag), Q3: float32(q.Jmag), Q4: float32(q.Kmag),
		Rollspeed: float32(rates.X), Pitchspeed: float32(rates.Y), Yawspeed: float32(rates.Z),
	}
}

// localPosition is sent by PX4 even when it is not valid.
func (v *Vehicle) localPosition() message.Message {
	e := &v.estimator
	if !v.px4 && !e.hasPosition {
		return nil
	}
	return &common.MessageLocalPositionNed{
		TimeBootMs: v.bootMs(), X: float32(e.local.X), Y: float32(e.local.Y), Z: float32(e.local.Z),
		Vx: float32(e.velocity.X), Vy: float32(e.velocity.Y), Vz: float32(e.velocity.Z),
	}
}

func (v *Vehicle) altitude() message.Message {
	height := float32(-v.estimator.local.Z)
	return &common.MessageAltitude{
		TimeUsec: v.bootUs(), AltitudeMonotonic: originAltitude + height, AltitudeAmsl: originAltitude + height,
		AltitudeLocal: height, AltitudeRelative: height + float32(v.homeZ()), AltitudeTerrain: float32(unset), BottomClearance: float32(unset),
	}
}

// estimatorFlags has the bits that ESTIMATOR_STATUS and EKF_STATUS_REPORT share.
func (v *Vehicle) estimatorFlags() common.ESTIMATOR_STATUS_FLAGS {
	if v.estimatorFault && v.px4Before(16) {
		return common.ESTIMATOR_CONST_POS_MODE
	}
	flags := common.ESTIMATOR_ATTITUDE | common.ESTIMATOR_VELOCITY_VERT | common.ESTIMATOR_POS_VERT_ABS
	if v.estimator.hasPosition {
		flags |= common.ESTIMATOR_VELOCITY_HORIZ | common.ESTIMATOR_POS_HORIZ_REL | common.ESTIMATOR_PRED_POS_HORIZ_REL
	} else {
		flags |= common.ESTIMATOR_CONST_POS_MODE
	}
	if v.estimator.global || (v.estimator.hasPosition && !v.px4 && v.firmware.aids().visionPosition) {
		flags |= common.ESTIMATOR_POS_HORIZ_ABS | common.ESTIMATOR_PRED_POS_HORIZ_ABS
	}
	return flags
}

func (v *Vehicle) estimatorStatus() message.Message {
	return &common.MessageEstimatorStatus{TimeUsec: v.bootUs(), Flags: v.estimatorFlags()}
}

func (v *Vehicle) ekfStatus() message.Message {
	return &ardupilotmega.MessageEkfStatusReport{Flags: ardupilotmega.EKF_STATUS_FLAGS(v.estimatorFlags())}
}

func centidegrees(angle float64) uint16 {
	return uint16(math.Mod(angle*18000/math.Pi+72000, 36000))
}
