package vehicle

import (
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/ardupilotmega"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/internal/base/wire"
)

// stream is a message that is sent at an interval, or not at all while that is zero.
type stream struct {
	id uint32
	// bytes is the frame's full length.
	bytes                int
	build                func(*Vehicle) message.Message
	usual, interval, due time.Duration
}

type streams []stream

func every(hertz float64, kind message.Message, build func(*Vehicle) message.Message) stream {
	s := stream{id: kind.GetID(), build: build, bytes: wire.FullLength(kind.GetID())}
	if hertz > 0 {
		s.usual = time.Duration(float64(time.Second) / hertz)
	}
	s.interval = s.usual
	return s
}

// px4Streams are those of PX4's onboard link that bear on guidance.
func px4Streams() streams {
	return streams{
		every(1, &common.MessageHeartbeat{}, (*Vehicle).heartbeat),
		every(0.5, &common.MessageCurrentMode{}, (*Vehicle).currentMode),
		every(100, &common.MessageAttitude{}, (*Vehicle).attitude),
		every(50, &common.MessageAttitudeQuaternion{}, (*Vehicle).attitudeQuaternion),
		every(30, &common.MessageLocalPositionNed{}, (*Vehicle).localPosition),
		every(10, &common.MessageGlobalPositionInt{}, (*Vehicle).globalPosition),
		every(10, &common.MessageAltitude{}, (*Vehicle).altitude),
		every(8, &common.MessageGpsRawInt{}, (*Vehicle).gpsRaw),
		every(5, &common.MessageExtendedSysState{}, (*Vehicle).landedState),
		every(1, &common.MessageEstimatorStatus{}, (*Vehicle).estimatorStatus),
		every(10, &common.MessageTimesync{}, (*Vehicle).timesyncRequest),
		every(0.5, &common.MessageHomePosition{}, (*Vehicle).homePosition),
		every(0, &common.MessageAutopilotVersion{}, (*Vehicle).version),
	}
}

// arducopterStreams are silent until asked for, but for the heartbeat and TIMESYNC.
func arducopterStreams() streams {
	return streams{
		every(1, &common.MessageHeartbeat{}, (*Vehicle).heartbeat),
		every(0.1, &common.MessageTimesync{}, (*Vehicle).timesyncRequest),
		every(0, &common.MessageAttitude{}, (*Vehicle).attitude),
		every(0, &common.MessageAttitudeQuaternion{}, (*Vehicle).attitudeQuaternion),
		every(0, &common.MessageLocalPositionNed{}, (*Vehicle).localPosition),
		every(0, &common.MessageGlobalPositionInt{}, (*Vehicle).globalPosition),
		every(0, &common.MessageGpsRawInt{}, (*Vehicle).gpsRaw),
		every(0, &common.MessageExtendedSysState{}, (*Vehicle).landedState),
		every(0, &ardupilotmega.MessageEkfStatusReport{}, (*Vehicle).ekfStatus),
		every(0, &common.MessageHomePosition{}, (*Vehicle).homePosition),
		every(0, &common.MessageAutopilotVersion{}, (*Vehicle).version),
		every(0, &common.MessageGpsGlobalOrigin{}, (*Vehicle).globalOrigin),
	}
}

func (s streams) find(id uint32) *stream {
	for i := range s {
		if s[i].id == id {
			return &s[i]
		}
	}
	return nil
}

// hurry sends a message at the next tick.
func (s streams) hurry(kind message.Message) { s.find(kind.GetID()).due = 0 }

func (s streams) send(v *Vehicle) {
	pace := v.streamPace()
	for i := range s {
		stream := &s[i]
		if stream.interval == 0 || v.boot < stream.due {
			continue
		}
		interval := stream.interval
		if stream.id != (*common.MessageHeartbeat)(nil).GetID() {
			interval = time.Duration(float64(interval) / pace)
		}
		if stream.due += interval; stream.due <= v.boot {
			stream.due = v.boot + interval
		}
		v.link.send(stream.build(v))
	}
}

// SetStreamRate changes a message's rate behind the companion's back, as a ground station may.
func (v *Vehicle) SetStreamRate(kind message.Message, hertz float64) {
	if stream := v.streams.find(kind.GetID()); stream != nil {
		stream.interval = every(hertz, kind, nil).interval
	}
}
