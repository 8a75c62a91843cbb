package recordings

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/ardupilotmega"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/internal/base/wire"
)

// The sample logs hold attitudes at the given milliseconds, each with this yaw, and a little of everything else.
const sampleYaw = 0.5

var builders = map[string]func(times ...uint32) []byte{"tlog": sampleTelemetry, "ulog": sampleULog, "dataflash": sampleDataFlash}

// steady returns n times, 20 ms apart.
func steady(n int) (times []uint32) {
	for i := range n {
		times = append(times, uint32(10000+20*i))
	}
	return times
}

func readBytes(data []byte, system uint8) (contents, error) {
	log, err := newLog(bytes.NewReader(data), int64(len(data)), system)
	if err != nil {
		return contents{}, err
	}
	return drain(log)
}

func mustRead(t testing.TB, data []byte) contents {
	t.Helper()
	c, err := readBytes(data, 0)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// pack joins strings and little-endian values.
func pack(values ...any) (b []byte) {
	for _, value := range values {
		if text, ok := value.(string); ok {
			value = []byte(text)
		}
		var err error
		if b, err = binary.Append(b, binary.LittleEndian, value); err != nil {
			panic(err)
		}
	}
	return b
}

func tlogRecords(system, component uint8, messages ...message.Message) (b []byte) {
	encoder := wire.Encoder{System: system, Component: component}
	for _, m := range messages {
		b = encoder.Append(binary.BigEndian.AppendUint64(b, 1_700_000_000_000_000), m)
	}
	return b
}

func heartbeat(kind common.MAV_TYPE, firmware common.MAV_AUTOPILOT) *common.MessageHeartbeat {
	return &common.MessageHeartbeat{Type: kind, Autopilot: firmware, BaseMode: common.MAV_MODE_FLAG_SAFETY_ARMED, CustomMode: 4}
}

func sampleTelemetry(times ...uint32) []byte {
	messages := []message.Message{
		heartbeat(common.MAV_TYPE_QUADROTOR, common.MAV_AUTOPILOT_ARDUPILOTMEGA),
		&ardupilotmega.MessageEkfStatusReport{Flags: 0x3F},
		&common.MessageLocalPositionNed{TimeBootMs: 9000, X: 1, Y: 2, Z: -5, Vx: 0.5},
		&common.MessageGlobalPositionInt{TimeBootMs: 9000, Lat: 1, RelativeAlt: 7000},
		&common.MessageLocalPositionNed{TimeBootMs: 9100, X: 1, Y: 2, Z: -5, Vx: 0.5},
		&common.MessageExtendedSysState{LandedState: common.MAV_LANDED_STATE_IN_AIR},
		&common.MessageStatustext{Text: "\x1b[2Jhello"},
	}
	for _, ms := range times {
		messages = append(messages, &common.MessageAttitude{TimeBootMs: ms, Yaw: sampleYaw})
	}
	return tlogRecords(1, 1, messages...)
}

func ulogMessage(kind byte, values ...any) []byte {
	payload := pack(values...)
	return pack(uint16(len(payload)), kind, payload)
}

func ulogFile(messages ...[]byte) []byte {
	return slices.Concat(pack(ulogMagic, uint8(1), uint64(0)), slices.Concat(messages...))
}

func ulogAttitude(ms uint32) []byte {
	return ulogMessage('D', uint16(0), uint64(ms)*1000, [6]byte{}, [4]float32{float32(math.Cos(sampleYaw / 2)), 0, 0, float32(math.Sin(sampleYaw / 2))})
}

func sampleULog(times ...uint32) []byte {
	const at = uint64(9_000_000)
	messages := [][]byte{
		ulogMessage('B', [40]byte{}),
		ulogMessage('I', uint8(14), "char[4] ver_hw", "FMU6"),
		ulogMessage('F', "vehicle_attitude:uint64_t timestamp;part[2] parts;float[4] q;uint8_t[2] _padding0;"),
		ulogMessage('F', "part:int16_t a;uint8_t[1] _padding0;"),
		ulogMessage('F', "home_position:uint64_t timestamp;float z;"),
		ulogMessage('F', "vehicle_local_position:uint64_t timestamp;float x;float y;double z;float vx;float vy;float vz;bool xy_valid;"),
		ulogMessage('F', "vehicle_status:uint64_t timestamp;uint8_t nav_state;uint8_t arming_state;"),
		ulogMessage('F', "vehicle_land_detected:uint64_t timestamp;bool landed;"),
	}
	for id, name := range []string{"vehicle_attitude", "home_position", "vehicle_local_position", "vehicle_status", "vehicle_land_detected"} {
		messages = append(messages, ulogMessage('A', uint8(0), uint16(id), name))
	}
	messages = append(messages,
		ulogMessage('D', uint16(1), at, float32(2)),
		ulogMessage('D', uint16(3), at, uint8(14), uint8(2)),
		ulogMessage('D', uint16(4), at, false),
		ulogMessage('D', uint16(1), at, float32(3.5)), // a correction in flight
		ulogMessage('D', uint16(2), at, [2]float32{1, 2}, float64(-5), [3]float32{0.5}, true),
		ulogMessage('Z', "a type from the future"),
		ulogMessage('L', uint8('3'), at, "\x1b[2Jhello"),
	)
	for _, ms := range times {
		messages = append(messages, ulogAttitude(ms))
	}
	return ulogFile(messages...)
}

func padded(text string, size int) []byte {
	return append([]byte(text), make([]byte, size-len(text))...)
}

func dataFlashRecord(kind uint8, values ...any) []byte {
	return pack(dataFlashMarker, kind, pack(values...))
}

func dataFlashFMT(kind, size uint8, name, letters, names string) []byte {
	return dataFlashRecord(fmtType, kind, size, padded(name, 4), padded(letters, 16), padded(names, 64))
}

func sampleDataFlash(times ...uint32) []byte {
	const at = uint64(9_000_000)
	b := slices.Concat(
		dataFlashFMT(fmtType, fmtSize, "FMT", "BBnNZ", "Type,Length,Name,Format,Columns"),
		dataFlashFMT(1, 23, "ATT", "Qfff", "TimeUS,Roll,Pitch,Yaw"),
		dataFlashFMT(2, 19, "POS", "Qff", "TimeUS,RelHomeAlt,RelOriginAlt"),
		dataFlashFMT(3, 36, "XKF1", "QBffffff", "TimeUS,C,PN,PE,PD,VN,VE,VD"),
		dataFlashFMT(4, 12, "MODE", "QM", "TimeUS,Mode"),
		dataFlashFMT(5, 4, "EV", "B", "Id"),
		dataFlashFMT(6, 75, "MSG", "QZ", "TimeUS,Message"),
		dataFlashRecord(2, at, [2]float32{7, 5}),
		dataFlashRecord(3, at, uint8(0), [6]float32{1, 2, -5, 0.5}),
		dataFlashRecord(3, at, uint8(1), [6]float32{9, 9, 9}),
		dataFlashRecord(4, at, uint8(4)),
		dataFlashRecord(5, uint8(eventNotLanded)),
		dataFlashRecord(6, at, padded("\x1b[2Jhello", 64)),
	)
	for _, ms := range times {
		b = append(b, dataFlashRecord(1, uint64(ms)*1000, [3]float32{0, 0, sampleYaw * 180 / math.Pi})...)
	}
	return b
}
