package wire

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/bluenviron/gomavlib/v3/pkg/frame"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
	"github.com/bluenviron/gomavlib/v3/pkg/x25"
)

const (
	headerV1      = 6
	headerV2      = 10
	checksumSize  = 2
	signatureSize = 13

	// MaxFrame is the length of the longest frame.
	MaxFrame = headerV2 + 255 + checksumSize + signatureSize
)

// The reasons for which Parse finds no frame.
var (
	ErrShort   = errors.New("the MAVLink frame is incomplete")
	ErrDamaged = errors.New("not a sound MAVLink frame")
)

// Frame is one MAVLink 1 or 2 frame. Its slices share the memory that it was parsed from.
type Frame struct {
	// Bytes is the whole frame, as it crossed the link.
	Bytes                       []byte
	Payload                     []byte
	ID                          uint32
	System, Component, Sequence uint8
	V2, Signed                  bool
	// Verified is false for an id outside the dialect, whose checksum can be only half tested.
	// Such a frame is worth logging, but proves no live link.
	Verified bool
}

// Parse reads the frame that starts at b[0]; its length is len(Frame.Bytes).
// It returns ErrShort if more bytes could still complete a frame, and otherwise ErrDamaged.
func Parse(b []byte) (Frame, error) {
	f, header, err := parseHeader(b)
	if err != nil {
		return Frame{}, err
	}
	c := codecFor(f.ID)
	if !f.V2 && (c == nil || c.sizeV1 != int(b[1])) {
		return Frame{}, ErrDamaged
	}
	end := header + int(b[1])
	size := end + checksumSize
	if f.Signed {
		size += signatureSize
	}
	if len(b) < size {
		return Frame{}, ErrShort
	}
	if !checksumFits(b[1:end], binary.LittleEndian.Uint16(b[end:]), c) {
		return Frame{}, ErrDamaged
	}
	f.Bytes, f.Payload, f.Verified = b[:size:size], b[header:end:end], c != nil
	return f, nil
}

func parseHeader(b []byte) (f Frame, size int, err error) {
	switch {
	case len(b) == 0:
		return f, 0, ErrShort
	case b[0] == frame.V1MagicByte:
		if len(b) < headerV1 {
			return f, 0, ErrShort
		}
		return Frame{Sequence: b[2], System: b[3], Component: b[4], ID: uint32(b[5])}, headerV1, nil
	case b[0] != frame.V2MagicByte:
		return f, 0, ErrDamaged
	case len(b) < headerV2:
		return f, 0, ErrShort
	case b[2]&^frame.V2FlagSigned != 0:
		return f, 0, ErrDamaged
	}
	return Frame{
		V2: true, Signed: b[2] != 0,
		Sequence: b[4], System: b[5], Component: b[6],
		ID: uint32(b[7]) | uint32(b[8])<<8 | uint32(b[9])<<16,
	}, headerV2, nil
}

// checksumFits tests the checksum, which ends on a byte that depends on the message's definition.
// Without the definition it asks whether any byte would do, which still rejects 255 in 256 of false frames.
func checksumFits(covered []byte, want uint16, c *codec) bool {
	var sum x25.X25
	sum.Reset()
	sum.Write(covered)
	endsOn := func(extra byte) bool {
		last := sum
		last.Write([]byte{extra})
		return last.Sum16() == want
	}
	if c != nil {
		return endsOn(c.CRCExtra())
	}
	for extra := range 256 {
		if endsOn(byte(extra)) {
			return true
		}
	}
	return false
}

// Message decodes the payload into a pointer to one of gomavlib's message types, which shares no
// memory with the frame. It returns nil unless the frame is Verified.
func (f Frame) Message() message.Message {
	c := codecFor(f.ID)
	if c == nil || !f.Verified {
		return nil
	}
	// gomavlib pads a truncated payload by appending, which must not overwrite the bytes after it.
	m, err := c.Read(&message.MessageRaw{ID: f.ID, Payload: slices.Clip(f.Payload)}, f.V2)
	if err != nil {
		return nil
	}
	return m
}
