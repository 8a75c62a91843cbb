package wire

import (
	"bytes"
	"sync"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/ardupilotmega"
	"github.com/bluenviron/gomavlib/v3/pkg/message"
)

// codec reads and writes one kind of message.
type codec struct {
	*message.ReadWriter
	// sizeV1 is the payload's length in MAVLink 1, which never varies.
	sizeV1 int
}

// codecs prepares each codec on first use: preparing the whole dialect would slow every start.
var codecs = sync.OnceValue(func() map[uint32]func() *codec {
	all := make(map[uint32]func() *codec, len(ardupilotmega.Dialect.Messages))
	for _, m := range ardupilotmega.Dialect.Messages {
		all[m.GetID()] = sync.OnceValue(func() *codec {
			rw := &message.ReadWriter{Message: m}
			if rw.Initialize() != nil {
				return nil
			}
			return &codec{ReadWriter: rw, sizeV1: len(rw.Write(m, false).Payload)}
		})
	}
	return all
})

// FullLength is the length of a message's unsigned frame before MAVLink 2 shortens it, or zero outside the dialect.
func FullLength(id uint32) int {
	c := codecFor(id)
	if c == nil {
		return 0
	}
	// A message read from a payload with no zero in it is written back whole.
	whole, err := c.Read(&message.MessageRaw{ID: id, Payload: bytes.Repeat([]byte{1}, 255)}, true)
	if err != nil {
		return 0
	}
	return headerV2 + len(c.Write(whole, true).Payload) + checksumSize
}

// codecFor returns nil for an id outside the dialect.
func codecFor(id uint32) *codec {
	if prepare, ok := codecs()[id]; ok {
		return prepare()
	}
	return nil
}
