package recordings

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/wire"
)

// In a telemetry log each MAVLink frame follows the ground station's own time. That includes the radio's delay,
// and serves only to tell how long a silence lasted. A capture with no such stamps reads just as well.
const stampSize = 8

// The messages that tell which vehicle to read.
const (
	idHeartbeat          = 0
	idAttitude           = 30
	idAttitudeQuaternion = 31
)

// nextStamp returns the ground station's time before the next frame, or zero if there is none.
func nextStamp(in *stream) time.Duration {
	b := in.peek(stampSize)
	if len(b) < stampSize {
		return 0
	}
	return max(fromMicroseconds(binary.BigEndian.Uint64(b)), 0)
}

// nextFrame returns the next frame, which is valid until the stream is used again.
func nextFrame(in *stream) (wire.Frame, error) {
	if b := in.peek(stampSize + wire.MaxFrame); len(b) > stampSize {
		if frame, err := wire.Parse(b[stampSize:]); err == nil {
			in.advance(stampSize + len(frame.Bytes))
			return frame, nil
		}
	}
	var frame wire.Frame
	skipped, err := in.search(func() bool {
		frame, _ = wire.Parse(in.peek(wire.MaxFrame)) // A failure leaves the frame unverified.
		return frame.Verified
	})
	if err != nil && skipped > stampSize+wire.MaxFrame || err == nil && skipped > 0 {
		in.damaged(max(skipped-stampSize, 1))
	}
	in.advance(len(frame.Bytes))
	return frame, err
}

// isTelemetry looks for a frame at the start, or for three anywhere: one could pass its checksum by chance.
func isTelemetry(head []byte) bool {
	in := newStream(bytes.NewReader(head), int64(len(head)), new(Info))
	for verified := 0; verified < 3; {
		frame, err := nextFrame(in)
		if err != nil {
			return false
		}
		if frame.Verified {
			if in.info.Damaged == 0 {
				break
			}
			verified++
		}
	}
	return true
}

// speaker is one component of one system on the link.
type speaker struct {
	system, component uint8
	attitude          bool
	// heartbeat is nil until the speaker has said that it is an autopilot.
	heartbeat *common.MessageHeartbeat
}

// rank orders the speakers by how likely each is to be the vehicle that the user means.
func (s speaker) rank() (rank int) {
	for _, merit := range [...]bool{s.attitude, s.heartbeat != nil, s.heartbeat != nil &&
		isMulticopter(s.heartbeat.Type), s.component == 1} {
		if rank *= 2; merit {
			rank++
		}
	}
	return rank
}

const (
	bestRank    = 15
	maxSpeakers = 1024
)

// findVehicle reads ahead until it is sure which speaker is the vehicle, since the vehicle's
// first attitudes may come before its first heartbeat.
func findVehicle(in *stream, system uint8) (best speaker, err error) {
	speakers, others := map[[2]uint8]speaker{}, []int{}
	for best.rank() < bestRank {
		frame, err := nextFrame(in)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return best, err
		}
		key := [2]uint8{frame.System, frame.Component}
		s := speakers[key]
		if heartbeat := autopilotHeartbeat(frame); heartbeat != nil {
			s.heartbeat = heartbeat
		} else if frame.ID == idAttitude || frame.ID == idAttitudeQuaternion {
			s.attitude = true
		} else {
			continue
		}
		if system != 0 && frame.System != system {
			others = addSystem(others, frame.System)
			continue
		}
		if s.system, s.component = frame.System, frame.Component; len(speakers) < maxSpeakers {
			speakers[key] = s
		}
		if s.rank() > best.rank() {
			best = s
		}
	}
	if best.rank() == 0 && len(others) > 0 {
		return best, fmt.Errorf("it has no vehicle with system id %d, only %v; choose one of those", system, others)
	}
	return best, nil
}

// autopilotHeartbeat returns nil for any other frame, such as a ground station's or a gimbal's heartbeat.
func autopilotHeartbeat(frame wire.Frame) *common.MessageHeartbeat {
	if frame.ID != idHeartbeat {
		return nil
	}
	m, ok := frame.Message().(*common.MessageHeartbeat)
	if !ok || m.Autopilot == common.MAV_AUTOPILOT_INVALID || m.Type == common.MAV_TYPE_GCS ||
		m.Type == common.MAV_TYPE_GIMBAL {
		return nil
	}
	return m
}

func addSystem(systems []int, system uint8) []int {
	if i, found := slices.BinarySearch(systems, int(system)); !found {
		return slices.Insert(systems, i, int(system))
	}
	return systems
}

func isMulticopter(t common.MAV_TYPE) bool {
	return slices.Contains([]common.MAV_TYPE{
		common.MAV_TYPE_QUADROTOR, common.MAV_TYPE_HEXAROTOR, common.MAV_TYPE_OCTOROTOR, common.MAV_TYPE_TRICOPTER,
		common.MAV_TYPE_COAXIAL,
		common.MAV_TYPE_DECAROTOR, common.MAV_TYPE_DODECAROTOR, common.MAV_TYPE_GENERIC_MULTIROTOR,
	}, t)
}
