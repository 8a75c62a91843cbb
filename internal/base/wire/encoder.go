package wire

import (
	"encoding/binary"
	"fmt"

	"github.com/bluenviron/gomavlib/v3/pkg/frame"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// Encoder writes the MAVLink 2 frames of one component, numbering them in turn.
type Encoder struct {
	System, Component uint8
	// Signer signs every frame, unless it is nil.
	Signer   *Signer
	sequence uint8
}

// Append adds m's frame to dst. It panics if m is outside the dialect, which no input can bring about.
func (e *Encoder) Append(dst []byte, m message.Message) []byte {
	c := codecFor(m.GetID())
	if c == nil {
		panic(fmt.Sprintf("wire: %T is not in the dialect", m))
	}
	raw := c.Write(m, true)
	f := frame.V2Frame{SequenceNumber: e.sequence, SystemID: e.System, ComponentID: e.Component, Message: raw}
	if e.Signer != nil {
		f.IncompatibilityFlag = frame.V2FlagSigned
	}
	e.sequence++

	start := len(dst)
	dst = append(dst, frame.V2MagicByte, byte(len(raw.Payload)), f.IncompatibilityFlag, 0,
		f.SequenceNumber, e.System, e.Component, byte(raw.ID), byte(raw.ID>>8), byte(raw.ID>>16))
	dst = append(dst, raw.Payload...)
	dst = binary.LittleEndian.AppendUint16(dst, f.GenerateChecksum(c.CRCExtra()))
	if e.Signer != nil {
		dst = e.Signer.sign(dst, start)
	}
	return dst
}
