package rosbag

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/foxglove/mcap/go/mcap"
	"github.com/klauspost/compress/zstd"
)

// maxRecord bounds a message and a chunk, so that a damaged length cannot exhaust the memory.
const maxRecord = 256 << 20

// errDamaged ends a file before its end.
var errDamaged = errors.New("it is damaged or cut short")

// records reads one MCAP file in its stored order, which needs no index and so suits an unfinished recording.
type records struct {
	file   *os.File
	unzip  *zstd.Decoder
	lexer  *mcap.Lexer
	buffer []byte
	// types are by schema id, and topics by channel id.
	types  map[uint16]string
	topics map[uint16]Topic
	// counts is the file's own count of messages by channel, or nil until that has been read.
	counts map[uint16]uint64
	// badChunks counts the chunks that were skipped for a wrong checksum.
	badChunks int
}

// openRecords starts at the file's first record, or at its summary if that is asked for and there is one.
func openRecords(path string, summary bool) (*records, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &records{file: file, types: map[uint16]string{}, topics: map[uint16]Topic{}}
	options := mcap.LexerOptions{
		MaxRecordSize: maxRecord, MaxDecompressedChunkSize: maxRecord, ValidateChunkCRCs: true, EmitInvalidChunks: true,
	}
	var in io.Reader = file
	if sniff(path) == zstdMCAP {
		r.unzip, err = newUnzip(file)
		in = r.unzip
	} else if at, size := summaryStart(file); summary && at > 0 {
		in, options.SkipMagic = io.NewSectionReader(file, at, size-at), true
	}
	if err == nil {
		r.lexer, err = mcap.NewLexer(bufio.NewReaderSize(in, 64<<10), &options)
	}
	if err != nil {
		r.close()
		return nil, fmt.Errorf("%s: %w; copy it again", path, errDamaged)
	}
	return r, nil
}

func newUnzip(in io.Reader) (*zstd.Decoder, error) {
	return zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxRecord))
}

// summaryStart reads the footer. It returns zero for a file that has no summary.
func summaryStart(file *os.File) (at, size int64) {
	var footer [1 + 8 + 8 + 8 + 4 + 8]byte
	info, err := file.Stat()
	if err != nil {
		return 0, 0
	}
	_, err = file.ReadAt(footer[:], info.Size()-int64(len(footer)))
	if err != nil || mcap.OpCode(footer[0]) != mcap.OpFooter {
		return 0, 0
	}
	return int64(binary.LittleEndian.Uint64(footer[9:])), info.Size()
}

// next returns the next message, whose data lasts until the next call. It returns io.EOF at the
// footer, and errDamaged where the file cannot be read up to that.
func (r *records) next() (message mcap.Message, err error) {
	defer func() {
		if recover() != nil { // the lexer trusts some of the lengths in a chunk's header
			err = errDamaged
		}
	}()
	for {
		token, record, err := r.lexer.Next(r.buffer)
		if cap(record) > cap(r.buffer) {
			r.buffer = record
		}
		switch {
		case token == mcap.TokenInvalidChunk:
			r.badChunks++
		case err != nil:
			return message, errDamaged
		case token == mcap.TokenFooter:
			return message, io.EOF
		case token == mcap.TokenMessage:
			if message.PopulateFrom(record, false) != nil {
				return message, errDamaged
			}
			return message, nil
		case r.learn(token, record) != nil:
			return message, errDamaged
		}
	}
}

func (r *records) learn(token mcap.TokenType, record []byte) error {
	switch token {
	case mcap.TokenSchema:
		schema, err := mcap.ParseSchema(record)
		if err != nil {
			return err
		}
		r.types[schema.ID] = schema.Name
	case mcap.TokenChannel:
		channel, err := mcap.ParseChannel(record)
		if err != nil {
			return err
		}
		r.topics[channel.ID] = newTopic(channel.Topic, r.types[channel.SchemaID], channel.MessageEncoding)
	case mcap.TokenStatistics:
		statistics, err := mcap.ParseStatistics(record)
		if err != nil {
			return err
		}
		r.counts = statistics.ChannelMessageCounts
	}
	return nil
}

func (r *records) close() {
	if r.lexer != nil {
		r.lexer.Close()
	}
	if r.unzip != nil {
		r.unzip.Close()
	}
	_ = r.file.Close() // it was only read
}
