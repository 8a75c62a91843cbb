package vehicle

import (
	"fmt"
	"io"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"github.com/bluenviron/gomavlib/v3/pkg/message"

	"github.com/weber/weber/internal/base/wire"
)

const systemID = 1

// link is the autopilot's end of the MAVLink connection.
type link struct {
	out      io.Writer
	encoder  wire.Encoder
	splitter wire.Splitter
	buffer   []byte
	err      error
}

func newLink(out io.Writer) link {
	return link{out: out, encoder: wire.Encoder{System: systemID, Component: uint8(common.MAV_COMP_ID_AUTOPILOT1)}}
}

// send writes a message, unless it is nil or the link has failed.
func (l *link) send(m message.Message) {
	if m == nil || l.err != nil {
		return
	}
	l.buffer = l.encoder.Append(l.buffer[:0], m)
	if _, err := l.out.Write(l.buffer); err != nil {
		l.err = fmt.Errorf("the simulated vehicle cannot write to its link: %w", err)
	}
}

// Receive takes bytes from the link, divided in any way.
func (v *Vehicle) Receive(bytes []byte) {
	v.link.splitter.Split(bytes, func(frame wire.Frame) {
		m := frame.Message()
		v.forward(m, len(frame.Bytes))
		if from := (sender{frame.System, frame.Component}); !v.handleGimbal(from, m) {
			v.handle(from, m)
		}
	})
}
