package recordings

import (
	"math"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/ardupilotmega"
	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/base/wire"
)

// checkPromises reads whatever it is given, and checks what Sample and Info promise.
func checkPromises(t *testing.T, data []byte) {
	c, _ := readBytes(data, 0) // A refusal is a fine outcome.
	attitudes := c.samples[Attitude]
	for i, s := range attitudes {
		if s.Boot < 0 || !(math.Abs(quat.Abs(quat.Number(s.BodyToNED))-1) < 1e-9) {
			t.Fatalf("%+v is no attitude", s)
		}
		if i > 0 && (s.Run < attitudes[i-1].Run || s.Run == attitudes[i-1].Run && s.Boot <= attitudes[i-1].Boot) {
			t.Fatalf("%+v follows %+v", s, attitudes[i-1])
		}
	}
	for _, s := range c.samples[Motion] {
		sum := r3.Norm(s.Motion.PositionNED) + r3.Norm(s.Motion.VelocityNED) + s.Motion.Height
		if math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Fatalf("%+v is not finite", s.Motion)
		}
	}
	for _, s := range c.samples[Text] {
		if !utf8.ValidString(s.Text) || slices.ContainsFunc([]rune(s.Text), func(r rune) bool { return r < ' ' }) {
			t.Fatalf("%q is not safe to print", s.Text)
		}
	}
	if c.DamagedBytes > int64(len(data)) {
		t.Fatalf("%d of %d bytes are damaged", c.DamagedBytes, len(data))
	}
}

var fuzzTimes = []uint32{10000, 10020, 90000, 10040, 500, 520}

func FuzzULog(f *testing.F) {
	f.Add(sampleULog(fuzzTimes...))
	f.Add(appendedULog())
	f.Fuzz(checkPromises)
}

func FuzzDataFlash(f *testing.F) {
	f.Add(sampleDataFlash(fuzzTimes...))
	f.Add(oldDataFlash())
	f.Fuzz(checkPromises)
}

// FuzzTelemetry also frames arbitrary payloads, since few changed frames would pass their checksum.
func FuzzTelemetry(f *testing.F) {
	var codecs []*message.ReadWriter
	for _, m := range ardupilotmega.Dialect.Messages {
		if codec := (&message.ReadWriter{Message: m}); wanted[m.GetID()] && codec.Initialize() == nil {
			codecs = append(codecs, codec)
		}
	}
	f.Add(sampleTelemetry(fuzzTimes...), []byte{})
	f.Add(tlogRecords(1, 1, heartbeat(common.MAV_TYPE_QUADROTOR, common.MAV_AUTOPILOT_PX4)), pack(uint8(2), uint8(8), uint32(77), float32(1)))
	f.Fuzz(func(t *testing.T, data, payloads []byte) {
		data = slices.Clone(data)
		for len(payloads) > 2 {
			codec, size := codecs[int(payloads[0])%len(codecs)], min(int(payloads[1])%64, len(payloads)-2)
			payload := append(make([]byte, 0, wire.MaxFrame), payloads[2:2+size]...)
			m, err := codec.Read(&message.MessageRaw{ID: codec.Message.GetID(), Payload: payload}, true)
			if err == nil {
				data = append(data, tlogRecords(1, 1, m)...)
			}
			payloads = payloads[2+size:]
		}
		checkPromises(t, data)
	})
}
