package recorder

import (
	"encoding/binary"
	"time"
)

// wireQueue holds about a minute of a busy link.
const wireQueue = 16384

// message is one entry of a .tlog: big-endian microseconds since 1970, then the frame as it crossed the link.
type message []byte

// newMessage counts from the wall clock at the start, so that the log's time never jumps.
// The two low bits stay clear, because pymavlink takes them for the link's number.
func newMessage(started time.Time, at time.Duration, frame []byte) message {
	micros := uint64(max(0, max(0, started.UnixMicro())+at.Microseconds())) &^ 3
	return append(binary.BigEndian.AppendUint64(make([]byte, 0, 8+len(frame)), micros), frame...)
}

// wireLog is the .tlog, which grows by a batch of messages at a time.
type wireLog struct {
	*file
	lost  *losses
	batch []byte
	held  int
}

func (l *wireLog) add(m message, last bool) {
	l.batch, l.held = append(l.batch, m...), l.held+1
	if !last {
		return
	}
	for err := l.append(l.batch); l.held > 0; l.held-- {
		l.lost.add(&l.lost.messages, err)
	}
	l.batch = l.batch[:0]
}
