package recordings

import (
	"fmt"
	"math"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/ardupilotmega"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/flightmode"
)

// wanted has the ids of the messages that telemetry.read uses; decoding the others would take most of the time.
var wanted = func() map[uint32]bool {
	ids := map[uint32]bool{}
	for _, m := range []message.Message{
		&common.MessageHeartbeat{}, &common.MessageCurrentMode{}, &common.MessageExtendedSysState{},
		&common.MessageAttitude{}, &common.MessageAttitudeQuaternion{},
		&common.MessageLocalPositionNed{}, &common.MessageGlobalPositionInt{},
		&common.MessageEstimatorStatus{}, &ardupilotmega.MessageEkfStatusReport{},
		&common.MessageStatustext{}, &common.MessageAutopilotVersion{},
	} {
		ids[m.GetID()] = true
	}
	return ids
}()

// quaternionLife is how long after a quaternion a live link passes over the Euler angles.
const quaternionLife = 50 * time.Millisecond

// telemetry turns one vehicle's MAVLink messages into samples.
type telemetry struct {
	in      *stream
	out     *sink
	vehicle speaker
	sorter  sorter
	flags   estimatorFlags
	// local is the latest local position.
	local *autopilot.Motion
	// origin is the first global position, from which the others are measured in a log with no local ones.
	origin *common.MessageGlobalPositionInt
	// unfinished is the start of a status text that comes in chunks.
	unfinished string
	// preferQuaternions passes over the Euler angles near quaternionAt, the time of the latest quaternion.
	preferQuaternions bool
	quaternionAt      *time.Duration
}

func newTelemetry(in, survey *stream, system uint8, out *sink) (*telemetry, error) {
	vehicle, err := findVehicle(survey, system)
	out.info.Format, out.info.System = "tlog", int(vehicle.system)
	if vehicle.heartbeat != nil {
		switch vehicle.heartbeat.Autopilot {
		case common.MAV_AUTOPILOT_PX4:
			out.info.Firmware = autopilot.PX4
		case common.MAV_AUTOPILOT_ARDUPILOTMEGA:
			out.info.Firmware = autopilot.ArduPilot
		}
	}
	t := &telemetry{in: in, out: out, vehicle: vehicle, flags: allEstimated}
	t.sorter = sorter{pass: t.read, info: &out.info}
	return t, err
}

func (t *telemetry) decode() error {
	received := nextStamp(t.in)
	frame, err := nextFrame(t.in)
	switch {
	case err != nil:
		t.sorter.settle()
		return err
	case frame.System != t.vehicle.system:
		if autopilotHeartbeat(frame) != nil {
			t.out.info.OtherSystems = addSystem(t.out.info.OtherSystems, frame.System)
		}
	case frame.Component == t.vehicle.component && wanted[frame.ID]:
		t.sorter.add(arrival{frame.Message(), frame.Sequence, received})
	}
	return nil
}

func (t *telemetry) read(m message.Message) {
	switch m := m.(type) {
	case *common.MessageAttitude, *common.MessageAttitudeQuaternion:
		name, a, _ := attitudeOf(m)
		if _, euler := m.(*common.MessageAttitude); !euler {
			t.quaternionAt = &a.Boot
		} else if t.preferQuaternions && t.quaternionAt != nil && (a.Boot-*t.quaternionAt).Abs() <= quaternionLife {
			return
		}
		t.out.attitude(name, a.Boot, a.BodyToNED)
	case *common.MessageLocalPositionNed:
		t.readLocal(m)
	case *common.MessageGlobalPositionInt:
		t.readGlobal(m)
	case *common.MessageEstimatorStatus:
		t.flags = estimatorFlags(m.Flags) &^ unaided // PX4 also sets that flag at rest.
	case *ardupilotmega.MessageEkfStatusReport:
		t.flags = estimatorFlags(m.Flags)
	case *common.MessageHeartbeat:
		t.out.setStatus(t.out.now(), func(s *Sample) {
			s.Mode, s.Armed = t.modeName(m.CustomMode), m.BaseMode&common.MAV_MODE_FLAG_SAFETY_ARMED != 0
			s.InAir = s.InAir && s.Armed
		})
	case *common.MessageCurrentMode:
		t.out.setStatus(t.out.now(), func(s *Sample) { s.Mode = t.modeName(m.CustomMode) })
	case *common.MessageExtendedSysState:
		t.out.setStatus(t.out.now(), func(s *Sample) {
			s.InAir = s.Armed &&
				m.LandedState > common.MAV_LANDED_STATE_ON_GROUND
		})
	case *common.MessageStatustext:
		t.readText(m)
	case *common.MessageAutopilotVersion:
		if v := m.FlightSwVersion; t.out.info.Version == "" && v != 0 {
			t.out.info.Version = fmt.Sprintf("%d.%d.%d", v>>24, v>>16&0xFF, v>>8&0xFF)
		}
	}
}

func (t *telemetry) modeName(custom uint32) string {
	switch firmware := t.out.info.Firmware; {
	case firmware == autopilot.PX4:
		return flightmode.PX4(custom)
	case firmware == autopilot.ArduPilot && (isMulticopter(t.vehicle.heartbeat.Type) ||
		t.vehicle.heartbeat.Type == common.MAV_TYPE_HELICOPTER):
		return flightmode.Copter(custom)
	default:
		return flightmode.Numbered(custom)
	}
}

func (t *telemetry) readLocal(m *common.MessageLocalPositionNed) {
	t.local = &autopilot.Motion{
		Boot:        milliseconds(m.TimeBootMs),
		PositionNED: r3.Vec{X: float64(m.X), Y: float64(m.Y), Z: float64(m.Z)},
		VelocityNED: r3.Vec{X: float64(m.Vx), Y: float64(m.Vy), Z: float64(m.Vz)},
		Height:      t.out.homeDown - float64(m.Z),
	}
	t.out.motion(t.flags.judge(*t.local))
}

// readGlobal places the take-off point for the local positions, or stands in where there are none.
func (t *telemetry) readGlobal(m *common.MessageGlobalPositionInt) {
	// Until PX4 has a home, its relative altitude is the one above the sea.
	if t.out.info.Firmware == autopilot.PX4 && m.RelativeAlt == m.Alt && math.Abs(float64(m.Alt)) > 1000 {
		return
	}
	boot, height := milliseconds(m.TimeBootMs), float64(m.RelativeAlt)/1000
	if t.local != nil && (boot-t.local.Boot).Abs() < 2*time.Second {
		// Telemetry tells of the take-off late or never, and the two messages agree best at rest.
		if !t.out.status.Armed || !t.out.homeKnown {
			t.out.placeHome(t.local.PositionNED.Z + t.local.VelocityNED.Z*(boot-t.local.Boot).Seconds() + height)
		}
		return
	}
	motion := t.flags.judge(autopilot.Motion{
		Boot: boot, Height: height,
		PositionNED: r3.Vec{Z: t.out.homeDown - height},
		VelocityNED: r3.Scale(0.01, r3.Vec{X: float64(m.Vx), Y: float64(m.Vy), Z: float64(m.Vz)}),
	})
	fixed := m.Lat != 0 || m.Lon != 0
	motion.VelocityValid = motion.VelocityValid && fixed
	// Once there have been local positions, these would be measured from another origin.
	if motion.PositionValid = motion.PositionValid && fixed && t.local == nil; motion.PositionValid {
		if t.origin == nil {
			t.origin = m
		}
		const radiansPerUnit, earthRadius = 1e-7 * math.Pi / 180, 6371000
		east := math.Remainder((float64(m.Lon)-float64(t.origin.Lon))*radiansPerUnit, 2*math.Pi)
		motion.PositionNED.X = (float64(m.Lat) - float64(t.origin.Lat)) * radiansPerUnit * earthRadius
		motion.PositionNED.Y = east * earthRadius * math.Cos(float64(t.origin.Lat)*radiansPerUnit)
	}
	t.out.motion(motion)
}

func (t *telemetry) readText(m *common.MessageStatustext) {
	const chunkSize = 50
	if m.ChunkSeq == 0 {
		t.out.text(t.out.now(), t.unfinished, false)
		t.unfinished = ""
	}
	text := t.unfinished + m.Text
	if t.unfinished = ""; m.Id != 0 && len(m.Text) == chunkSize && len(text) < maxTextBytes {
		t.unfinished = text
		return
	}
	if text = cleanText(text); isArduPilotBanner(text) {
		t.out.info.Version = text
	}
	t.out.text(t.out.now(), text, m.Severity <= common.MAV_SEVERITY_WARNING)
}

func milliseconds(ms uint32) time.Duration { return time.Duration(ms) * time.Millisecond }
