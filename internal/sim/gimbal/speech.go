package gimbal

import (
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission/scenario"
)

// Component is the gimbal's MAVLink id.
const Component = uint8(common.MAV_COMP_ID_GIMBAL)

const (
	// usualReports a second are sent until more are asked for.
	usualReports = 5
	// The gimbal's clock started at another time than the autopilot's, and runs one part in so many fast.
	clockAhead, clockGain = 3217 * time.Millisecond, 5000
)

// speech is the gimbal's side of the link.
type speech struct {
	asked                   float64
	reportDue, heartbeatDue time.Duration
	replies                 []message.Message
}

// Hear takes a message from the link.
func (d *Device) Hear(received message.Message) {
	switch m := received.(type) {
	case *common.MessageGimbalDeviceSetAttitude:
		if m.TargetComponent == Component {
			d.Obey(m.Q, m.Flags&common.GIMBAL_DEVICE_FLAGS_YAW_LOCK != 0)
		}
	case *common.MessageCommandLong:
		if m.TargetComponent == Component || m.TargetComponent == 0 {
			d.answer(m)
		}
	}
}

// Obey is Point for an attitude as the protocol has it.
func (d *Device) Obey(q [4]float32, fromNorth bool) {
	pitch, pan := geom.PitchYawOf(r3.Rotation{
		Real: float64(q[0]), Imag: float64(q[1]), Jmag: float64(q[2]), Kmag: float64(q[3]),
	})
	if fromNorth {
		pan -= d.momentAt(d.now).from
	}
	d.Point(pitch, pan)
}

func (d *Device) answer(m *common.MessageCommandLong) {
	about := func(kind message.Message) bool { return m.Param1 == float32(kind.GetID()) }
	switch {
	case m.Command == common.MAV_CMD_SET_MESSAGE_INTERVAL && about(&common.MessageGimbalDeviceAttitudeStatus{}):
		if d.asked = 0; m.Param2 > 0 {
			d.asked = 1e6 / float64(m.Param2)
		}
	case m.Command == common.MAV_CMD_REQUEST_MESSAGE && about(&common.MessageGimbalDeviceInformation{}):
		d.replies = append(d.replies, d.Information())
	}
}

// Information describes the gimbal's axes and stops.
func (d *Device) Information() *common.MessageGimbalDeviceInformation {
	m := &common.MessageGimbalDeviceInformation{VendorName: "weber", ModelName: "simulated"}
	if d.config.Steerable {
		m.CapFlags = common.GIMBAL_DEVICE_CAP_FLAGS_HAS_PITCH_AXIS | common.GIMBAL_DEVICE_CAP_FLAGS_HAS_YAW_AXIS
		m.PitchMin, m.PitchMax, m.YawMin, m.YawMax = LeastPitch, MostPitch, -MostPan, MostPan
	}
	return m
}

// Say returns the messages that are due.
func (d *Device) Say() []message.Message {
	due := d.replies
	d.replies = nil
	if d.now >= d.heartbeatDue {
		d.heartbeatDue = d.now + time.Second
		due = append(due, &common.MessageHeartbeat{
			Type: common.MAV_TYPE_GIMBAL, Autopilot: common.MAV_AUTOPILOT_INVALID, MavlinkVersion: 3,
		})
	}
	if d.now >= d.reportDue {
		interval := time.Duration(float64(time.Second) / min(max(d.asked, usualReports), d.config.Reports))
		d.reportDue = max(d.reportDue, d.now-interval/2) + interval
		due = append(due, d.Report(d.config.YawFrame))
	}
	return due
}

// Report gives the attitude that the gimbal believed it had a latency ago, under the present time.
func (d *Device) Report(frame scenario.YawFrame) *common.MessageGimbalDeviceAttitudeStatus {
	then, unknown := d.momentAt(d.now-d.config.Latency), float32(math.NaN())
	round := func(angle float64) float64 { return math.Round(angle/motors.resolution) * motors.resolution }
	leak := geom.PitchYaw(0, -then.from).Rotate(then.leak)
	leak = r3.Vec{X: round(leak.X), Y: round(leak.Y)}
	q := geom.Compose(rotation(leak), geom.PitchYaw(round(then.pitch), round(then.pan)))
	flags := common.GIMBAL_DEVICE_FLAGS_ROLL_LOCK | common.GIMBAL_DEVICE_FLAGS_PITCH_LOCK
	flags |= map[scenario.YawFrame]common.GIMBAL_DEVICE_FLAGS{
		scenario.YawVehicle: common.GIMBAL_DEVICE_FLAGS_YAW_IN_VEHICLE_FRAME,
		scenario.YawEarth:   common.GIMBAL_DEVICE_FLAGS_YAW_IN_EARTH_FRAME,
		scenario.YawLegacy:  common.GIMBAL_DEVICE_FLAGS_YAW_LOCK,
	}[frame]
	if frame != scenario.YawVehicle {
		q = geom.Compose(geom.PitchYaw(0, round(then.from)), q)
	}
	return &common.MessageGimbalDeviceAttitudeStatus{
		TimeBootMs: uint32((d.now + d.now/clockGain + clockAhead).Milliseconds()), Flags: flags,
		Q:                [4]float32{float32(q.Real), float32(q.Imag), float32(q.Jmag), float32(q.Kmag)},
		AngularVelocityX: unknown, AngularVelocityY: unknown, AngularVelocityZ: unknown,
		DeltaYaw: unknown, DeltaYawVelocity: unknown,
	}
}
