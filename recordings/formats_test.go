package recordings

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/internal/base/wire"
)

// appendedULog was cut off within its third attitude by a crash, and had a fourth added afterwards.
func appendedULog() []byte {
	b := sampleULog(steady(3)...)
	b = b[:len(b)-10]
	flags := b[ulogFileHeader+ulogHeader:]
	flags[8] = 1
	binary.LittleEndian.PutUint64(flags[16:], uint64(len(b)))
	return append(b, ulogAttitude(10060)...)
}

func TestULogWithAppendedData(t *testing.T) {
	c := mustRead(t, appendedULog())
	if !slices.Equal(attitudeTimes(c), []uint32{10000, 10020, 10060}) || c.Damaged > 0 {
		t.Errorf("got %v, %+v", attitudeTimes(c), c.Info)
	}
}

func TestULogIgnoresASecondInstance(t *testing.T) {
	second := ulogAttitude(10030)
	second[ulogHeader] = 9
	c := mustRead(t, slices.Concat(sampleULog(steady(2)...), ulogMessage('A', uint8(1), uint16(9), "vehicle_attitude"), second))
	if !slices.Equal(attitudeTimes(c), steady(2)) {
		t.Errorf("got %v", attitudeTimes(c))
	}
}

// oldDataFlash has ArduCopter 3.2's layout: milliseconds, and hundredths of a degree.
func oldDataFlash() []byte {
	return slices.Concat(
		dataFlashFMT(1, 19, "ATT", "IccccCC", "TimeMS,DesRoll,Roll,DesPitch,Pitch,DesYaw,Yaw"),
		dataFlashRecord(1, uint32(5000), [4]int16{0, -1000, 0, 500}, [2]uint16{0, 35000}),
	)
}

func TestOldDataFlashLayout(t *testing.T) {
	const radians = math.Pi / 180
	c := mustRead(t, oldDataFlash())
	got := last(c.samples[Attitude])
	if got.Boot.Seconds() != 5 || degreesApart(got.BodyToNED, fromEuler(-10*radians, 5*radians, -10*radians)) > 1e-9 {
		t.Errorf("got %+v", got)
	}
}

func TestDataFlashTakesTheFastAttitude(t *testing.T) {
	b := append(sampleDataFlash(10000, 10100), dataFlashFMT(9, 23, "ANG", "Qfff", "TimeUS,Roll,Pitch,Yaw")...)
	for _, ms := range steady(10) {
		b = append(b, dataFlashRecord(9, uint64(ms)*1000, [3]float32{})...)
	}
	if c := mustRead(t, b); !slices.Equal(attitudeTimes(c), steady(10)) || c.AttitudeMessages[0] != "ANG" {
		t.Errorf("got %v from %v", attitudeTimes(c), c.AttitudeMessages)
	}
}

func TestTelemetryReadsOnlyOneVehicle(t *testing.T) {
	attitude := func(ms uint32) *common.MessageAttitude { return &common.MessageAttitude{TimeBootMs: ms} }
	data := slices.Concat(
		tlogRecords(255, 190, heartbeat(common.MAV_TYPE_GCS, common.MAV_AUTOPILOT_INVALID)),
		tlogRecords(3, 154, heartbeat(common.MAV_TYPE_GIMBAL, common.MAV_AUTOPILOT_INVALID), attitude(154)),
		tlogRecords(2, 1, heartbeat(common.MAV_TYPE_GROUND_ROVER, common.MAV_AUTOPILOT_ARDUPILOTMEGA), attitude(200)),
		tlogRecords(3, 1, attitude(300), heartbeat(common.MAV_TYPE_HEXAROTOR, common.MAV_AUTOPILOT_PX4), attitude(320)),
	)
	c := mustRead(t, data)
	if !slices.Equal(attitudeTimes(c), []uint32{300, 320}) || c.System != 3 || !slices.Equal(c.OtherSystems, []int{2}) {
		t.Errorf("got %v, %+v", attitudeTimes(c), c.Info)
	}
	c, err := readBytes(data, 2)
	if err != nil || !slices.Equal(attitudeTimes(c), []uint32{200}) || last(c.samples[Status]).Mode != "MODE_4" {
		t.Errorf("system 2 gives %v, %v", c.samples, err)
	}
	if _, err := readBytes(data, 9); err == nil || !strings.Contains(err.Error(), "[2 3]") {
		t.Errorf("system 9 gives %v", err)
	}
}

func TestTelemetryMergesBothAttitudeMessages(t *testing.T) {
	c := mustRead(t, tlogRecords(1, 1,
		&common.MessageAttitude{TimeBootMs: 100}, &common.MessageAttitudeQuaternion{TimeBootMs: 101, Q1: 1},
		&common.MessageAttitudeQuaternion{TimeBootMs: 120, Q1: 1}, &common.MessageAttitudeQuaternion{TimeBootMs: 140},
		&common.MessageAttitude{TimeBootMs: 150, Roll: float32(math.NaN())}, &common.MessageAttitude{TimeBootMs: 160}))
	if !slices.Equal(attitudeTimes(c), []uint32{100, 120, 160}) || c.Implausible != 2 {
		t.Errorf("got %v, %+v", attitudeTimes(c), c.Info)
	}
}

func TestTelemetryWithOnlyGlobalPositions(t *testing.T) {
	c := mustRead(t, tlogRecords(1, 1, heartbeat(common.MAV_TYPE_QUADROTOR, common.MAV_AUTOPILOT_ARDUPILOTMEGA),
		&common.MessageGlobalPositionInt{TimeBootMs: 100, Lat: 600_000_000, Lon: 1_799_999_900},
		&common.MessageGlobalPositionInt{TimeBootMs: 200, Lat: 600_001_000, Lon: -1_799_999_100, RelativeAlt: 3000, Vx: 150}))
	m := last(c.samples[Motion]).Motion
	if math.Abs(m.PositionNED.X-11.12) > 0.01 || math.Abs(m.PositionNED.Y-5.56) > 0.01 || m.Height != 3 || m.VelocityNED.X != 1.5 || !m.PositionValid {
		t.Errorf("got %+v", m)
	}
}

func TestTelemetryJoinsAChunkedText(t *testing.T) {
	start := strings.Repeat("x", 49) + " "
	c := mustRead(t, tlogRecords(1, 1, &common.MessageAttitude{},
		&common.MessageStatustext{Text: start, Id: 7}, &common.MessageStatustext{Text: "end", Id: 7, ChunkSeq: 1}))
	if texts := c.samples[Text]; len(texts) != 1 || texts[0].Text != start+"end" || !texts[0].Warning {
		t.Errorf("got %+v", texts)
	}
}

func TestCaptureWithoutTimestamps(t *testing.T) {
	var data []byte
	encoder := wire.Encoder{System: 1, Component: 1}
	for _, ms := range steady(5) {
		data = encoder.Append(data, &common.MessageAttitude{TimeBootMs: ms})
	}
	if c := mustRead(t, data); !slices.Equal(attitudeTimes(c), steady(5)) || c.Damaged > 0 {
		t.Errorf("got %v, %+v", attitudeTimes(c), c.Info)
	}
}
