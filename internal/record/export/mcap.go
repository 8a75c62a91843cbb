package export

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"reflect"
	"time"

	"github.com/foxglove/mcap/go/mcap"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// MCAP writes the flight in dir as JSON messages with schemas, the encoding that both Foxglove
// and PlotJuggler read. Times are the wall clock at the start plus host time.
func MCAP(ctx context.Context, dir, out string) error {
	f, err := folder.Open(dir)
	if err != nil {
		return err
	}
	b := bag{started: max(0, f.Header.Started.UnixNano()), channels: map[string]*channel{}, schemas: map[string]uint16{}}
	b.cameras = f.Header.Mission.Cameras
	if b.video, err = transcribe.OpenVideos(f); err == nil {
		defer func() { _ = b.video.Close() }()
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return outfile.Write(out, func(w io.Writer) error {
		if err := b.begin(w, f.Header); err != nil {
			return err
		}
		if _, err := transcribe.Walk(ctx, f, b.step); err != nil {
			return err
		}
		return b.writer.Close()
	})
}

// bag is an MCAP file that declares each topic and schema when it is first used.
type bag struct {
	writer   *mcap.Writer
	video    *transcribe.Videos // nil if there is none
	cameras  []folder.Camera
	started  int64
	channels map[string]*channel
	schemas  map[string]uint16
	err      error // the first failure to publish
}

type channel struct {
	id   uint16
	sent uint32
}

func (b *bag) begin(w io.Writer, header folder.Header) (err error) {
	options := mcap.WriterOptions{IncludeCRC: true, Chunked: true, ChunkSize: 4 << 20, Compression: mcap.CompressionZSTD}
	if b.writer, err = mcap.NewWriter(w, &options); err != nil {
		return err
	}
	if err := b.writer.WriteHeader(&mcap.Header{Library: "weber"}); err != nil {
		return err
	}
	description, err := json.Marshal(header)
	if err != nil {
		return err
	}
	return b.writer.WriteMetadata(&mcap.Metadata{Name: folder.Format, Metadata: map[string]string{folder.HeaderFile: string(description)}})
}

// nanos converts a host time to the file's clock.
func (b *bag) nanos(host time.Duration) uint64 { return uint64(max(0, b.started+int64(host))) }

// publish logs a message at a host time, unless an earlier one has failed.
func (b *bag) publish(topic, schema string, at time.Duration, message any) {
	if b.err == nil {
		b.err = b.write(topic, schema, b.nanos(at), message)
	}
}

func (b *bag) write(topic, schema string, nanos uint64, message any) error {
	if b.schemas[schema] == 0 {
		definition, err := json.Marshal(schemaOf(reflect.TypeOf(message)))
		if err != nil {
			return err
		}
		b.schemas[schema] = uint16(len(b.schemas) + 1)
		err = b.writer.WriteSchema(&mcap.Schema{
			ID: b.schemas[schema], Name: schema, Encoding: "jsonschema", Data: definition,
		})
		if err != nil {
			return err
		}
	}
	c := b.channels[topic]
	if c == nil {
		c = &channel{id: uint16(len(b.channels) + 1)}
		b.channels[topic] = c
		err := b.writer.WriteChannel(&mcap.Channel{
			ID: c.id, SchemaID: b.schemas[schema], Topic: topic, MessageEncoding: "json",
		})
		if err != nil {
			return err
		}
	}
	data, err := json.Marshal(message)
	if err != nil {
		return err
	}
	c.sent++
	return b.writer.WriteMessage(&mcap.Message{ChannelID: c.id, Sequence: c.sent, LogTime: nanos, PublishTime: nanos, Data: data})
}
