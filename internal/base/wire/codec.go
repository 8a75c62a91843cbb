package wire

import (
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

// codecFor returns nil for an id outside the dialect.
func codecFor(id uint32) *codec {
	if prepare, ok := codecs()[id]; ok {
		return prepare()
	}
	return nil
}
