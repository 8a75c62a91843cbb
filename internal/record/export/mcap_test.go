package export

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"image/jpeg"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/klauspost/compress/zstd"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/testenv/flights"
	"github.com/weber/weber/recordings/folder"
)

// cursor reads MCAP's fields. With specReader it follows the format's specification, and shares no code with the writer's library.
type cursor []byte

func (c *cursor) take(n uint64) cursor { head := (*c)[:n]; *c = (*c)[n:]; return head }
func (c *cursor) u16() uint16          { return binary.LittleEndian.Uint16(c.take(2)) }
func (c *cursor) u32() uint32          { return binary.LittleEndian.Uint32(c.take(4)) }
func (c *cursor) u64() uint64          { return binary.LittleEndian.Uint64(c.take(8)) }
func (c *cursor) text() string         { return string(c.take(uint64(c.u32()))) }

type specReader struct {
	*testing.T
	schemas          map[uint16]map[string]any
	topics           map[uint16]string
	schemaOfChannel  map[uint16]uint16
	messages         map[string][][]byte
	first, last      uint64
	counted, claimed uint64
}

func (r *specReader) records(c cursor) {
	for len(c) > 0 {
		opcode := c.take(1)[0]
		switch body := c.take(c.u64()); opcode {
		case 0x03: // schema
			id, _, encoding := body.u16(), body.text(), body.text()
			var schema map[string]any
			if err := json.Unmarshal([]byte(body.text()), &schema); err != nil || encoding != "jsonschema" {
				r.Fatalf("a schema in %q: %v", encoding, err)
			}
			r.schemas[id] = schema
		case 0x04: // channel
			id := body.u16()
			r.schemaOfChannel[id], r.topics[id] = body.u16(), body.text()
			if encoding := body.text(); encoding != "json" {
				r.Fatalf("%s is in %q", r.topics[id], encoding)
			}
		case 0x05:
			r.message(body)
		case 0x06:
			r.records(r.unpack(body))
		case 0x0B: // statistics, which PlotJuggler needs
			r.claimed = body.u64()
		}
	}
}

func (r *specReader) unpack(chunk cursor) cursor {
	_, _, size, checksum, compression := chunk.u64(), chunk.u64(), chunk.u64(), chunk.u32(), chunk.text()
	decoder, err := zstd.NewReader(nil)
	if err != nil {
		r.Fatal(err)
	}
	defer decoder.Close()
	records, err := decoder.DecodeAll(chunk.take(chunk.u64()), nil)
	if err != nil || compression != "zstd" || uint64(len(records)) != size || crc32.ChecksumIEEE(records) != checksum {
		r.Fatalf("a bad chunk in %q: %v", compression, err)
	}
	return records
}

func (r *specReader) message(body cursor) {
	channel, _, logged, published := body.u16(), body.u32(), body.u64(), body.u64()
	var value any
	err := json.Unmarshal(body, &value)
	if err == nil {
		err = conforms(value, r.schemas[r.schemaOfChannel[channel]])
	}
	if err != nil || logged < r.last || published != logged {
		r.Fatalf("%s at %d, after %d: %v", r.topics[channel], logged, r.last, err)
	}
	if r.counted++; r.counted == 1 {
		r.first = logged
	}
	r.last, r.messages[r.topics[channel]] = logged, append(r.messages[r.topics[channel]], body)
}

// conforms insists that the schema declares every key, since Foxglove shows no others.
func conforms(value any, schema map[string]any) error {
	child := func(schema any, name string) map[string]any {
		found, _ := schema.(map[string]any)[name].(map[string]any)
		return found
	}
	kind := map[reflect.Kind]string{reflect.Map: "object", reflect.Slice: "array", reflect.String: "string", reflect.Bool: "boolean", reflect.Float64: "number"}[reflect.ValueOf(value).Kind()]
	number, ok := value.(float64)
	if schema["type"] != kind && (!ok || schema["type"] != "integer" || number != math.Round(number)) {
		return fmt.Errorf("%v is not of type %v", value, schema["type"])
	}
	object, _ := value.(map[string]any)
	for key, item := range object {
		if err := conforms(item, child(schema["properties"], key)); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	list, _ := value.([]any)
	for _, item := range list {
		if err := conforms(item, child(schema, "items")); err != nil {
			return err
		}
	}
	return nil
}

func TestMCAPReadsBackByTheSpecification(t *testing.T) {
	out := filepath.Join(t.TempDir(), "flight.mcap")
	if err := MCAP(t.Context(), flights.Version1(t), out); err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(out)
	magic := []byte("\x89MCAP0\r\n")
	if err != nil || !bytes.HasPrefix(file, magic) || !bytes.HasSuffix(file, magic) {
		t.Fatal("not an MCAP file:", err)
	}
	r := specReader{T: t, schemas: map[uint16]map[string]any{}, topics: map[uint16]string{}, schemaOfChannel: map[uint16]uint16{}, messages: map[string][][]byte{}}
	r.records(file[len(magic) : len(file)-len(magic)])

	header, steps := stepsOf(t, flights.Version1(t))
	if r.claimed != r.counted || r.first != uint64(header.Started.Add(steps[0].Input.Now).UnixNano()) {
		t.Errorf("%d messages, of %d claimed, from %d", r.counted, r.claimed, r.first)
	}
	want := map[string]int{}
	for i, s := range steps {
		var got folder.Output
		if err := json.Unmarshal(r.messages["/output"][i], &got); err != nil || !reflect.DeepEqual(got, s.Output) {
			t.Fatalf("step %d reads back as %+v: %v", i, got, err)
		}
		want["/vehicle"]++
		want["/truth"]++
		want["/attitude"] += len(s.Input.Attitudes)
		want["/log"] += len(s.Notices) + len(s.Output.Events)
		if s.Input.Frame != nil {
			want["/camera/markers"]++
			want["/camera/image"]++
		}
	}
	for topic, count := range want {
		if got := len(r.messages[topic]); got != count || count == 0 {
			t.Errorf("%s has %d messages, not %d", topic, got, count)
		}
	}
	var picture struct{ Data []byte }
	if err := json.Unmarshal(r.messages["/camera/image"][0], &picture); err != nil {
		t.Fatal(err)
	}
	if img, err := jpeg.Decode(bytes.NewReader(picture.Data)); err != nil || img.Bounds().Dx() != 320 {
		t.Errorf("the first picture does not decode: %v", err)
	}
}

func TestAnglesAreTheAircrafts(t *testing.T) {
	turn := func(angle float64, axis r3.Vec) quat.Number { return quat.Number(r3.NewRotation(angle, axis)) }
	q := quat.Mul(turn(2.5, r3.Vec{Z: 1}), quat.Mul(turn(-0.2, r3.Vec{Y: 1}), turn(0.3, r3.Vec{X: 1})))
	got := withAngles(folder.Attitude{BodyToNED: folder.Quaternion{folder.Number(q.Real), folder.Number(q.Imag), folder.Number(q.Jmag), folder.Number(q.Kmag)}})
	if r3.Norm(r3.Vec{X: float64(got.Roll - 0.3), Y: float64(got.Pitch + 0.2), Z: float64(got.Yaw - 2.5)}) > 1e-12 {
		t.Errorf("got %+v", got)
	}
}
