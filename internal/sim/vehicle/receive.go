package vehicle

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/spatial/r3"
)

// sender is the address that a message came from.
type sender struct{ system, component uint8 }

func forUs(system uint8) bool { return system == 0 || system == systemID }

func (v *Vehicle) handle(from sender, received message.Message) {
	switch m := received.(type) {
	case *common.MessageSetPositionTargetLocalNed:
		if forUs(m.TargetSystem) && m.CoordinateFrame == common.MAV_FRAME_LOCAL_NED {
			v.firmware.receive(unmask(m))
		}
	case *common.MessageTimesync:
		v.answerTimesync(m)
	case *common.MessageCommandLong:
		if forUs(m.TargetSystem) {
			v.answerCommand(from, m)
		}
	case *common.MessageParamRequestRead:
		if forUs(m.TargetSystem) && m.ParamIndex >= 0 {
			v.sendParameter(int(m.ParamIndex))
		} else if forUs(m.TargetSystem) {
			v.sendParameter(v.params.index(m.ParamId))
		}
	case *common.MessageParamSet:
		if forUs(m.TargetSystem) {
			v.setParameter(m)
		}
	case *common.MessageSetGpsGlobalOrigin:
		if forUs(m.TargetSystem) {
			v.origin = true
			v.link.send(v.globalOrigin())
		}
	case *common.MessageOdometry:
		v.takeOdometry(m)
	case *common.MessageVisionPositionEstimate:
		v.takeVision(m.Usec, vec(m.X, m.Y, m.Z), unsetVec, m.ResetCounter)
	}
}

// answerTimesync echoes a request. ArduPilot leaves the target fields zero, and PX4 leaves them uninitialised.
func (v *Vehicle) answerTimesync(m *common.MessageTimesync) {
	if m.Tc1 != 0 {
		v.companion.observeReply(v.boot, m)
		return
	}
	reply := &common.MessageTimesync{Tc1: v.boot.Nanoseconds(), Ts1: m.Ts1}
	if v.px4 {
		reply.TargetSystem, reply.TargetComponent = uint8(v.sensorNoise.Uint32()), uint8(v.sensorNoise.Uint32())
	}
	v.link.send(reply)
}

// takeOdometry keeps each autopilot's rules on frames: ArduPilot takes only LOCAL_FRD with BODY_FRD.
func (v *Vehicle) takeOdometry(m *common.MessageOdometry) {
	inBody := m.ChildFrameId == common.MAV_FRAME_BODY_FRD
	if !v.px4 && (m.FrameId != common.MAV_FRAME_LOCAL_FRD || !inBody) {
		return
	}
	velocity := vec(m.Vx, m.Vy, m.Vz)
	if inBody && v.px4 {
		estimated, _ := v.estimatedAttitude()
		velocity = estimated.Rotate(velocity)
	} else if inBody {
		velocity = r3.Rotation{Real: float64(m.Q[0]), Imag: float64(m.Q[1]), Jmag: float64(m.Q[2]), Kmag: float64(m.Q[3])}.Rotate(velocity)
	}
	v.takeVision(m.TimeUsec, vec(m.X, m.Y, m.Z), velocity, m.ResetCounter)
}

func (v *Vehicle) takeVision(stampUs uint64, position, velocity r3.Vec, resets uint8) {
	stamp := time.Duration(stampUs) * time.Microsecond
	var boot time.Duration
	if v.px4 {
		boot = v.companion.byTimesync(v.boot, stamp) - time.Duration(v.params.get("EKF2_EV_DELAY"))*time.Millisecond
	} else {
		boot = v.companion.byArrival(v.boot, stamp) - time.Duration(v.params.get("VISO_DELAY_MS"))*time.Millisecond
	}
	v.estimator.fuse(v.boot, visionSample{boot: boot, position: position, velocity: velocity, resets: resets}, v.firmware.aids())
}
