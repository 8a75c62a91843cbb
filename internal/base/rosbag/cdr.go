package rosbag

import (
	"encoding/binary"
	"errors"
	"math"
	"time"
)

var errMessage = errors.New("the message is damaged")

// cdr reads the fields of a message in turn. After an error every field reads as zero.
type cdr struct {
	data  []byte
	at    int
	order binary.ByteOrder
	// widest is the largest alignment: 8 bytes in the first version of the encoding, and 4 in the second.
	widest int
	err    error
}

func newCDR(data []byte) *cdr {
	c := &cdr{order: binary.BigEndian, widest: 8}
	if len(data) < 4 || data[0] != 0 {
		c.err = errMessage
		return c
	}
	switch data[1] &^ 1 {
	case 0x00:
	case 0x06, 0x10:
		c.widest = 4
	default:
		c.err = errMessage
	}
	if c.data = data[4:]; data[1]&1 == 1 {
		c.order = binary.LittleEndian
	}
	return c
}

// word returns the next n bytes, aligned, for an n of at most 8.
func (c *cdr) word(n int) []byte {
	alignment := min(n, c.widest)
	c.at += (alignment - c.at%alignment) % alignment
	if data := c.take(uint64(n)); data != nil {
		return data
	}
	return make([]byte, n)
}

func (c *cdr) take(n uint64) []byte {
	if c.err != nil || uint64(c.at)+n > uint64(len(c.data)) {
		c.err = errMessage
		return nil
	}
	c.at += int(n)
	return c.data[c.at-int(n) : c.at]
}

func (c *cdr) flag() bool       { return c.word(1)[0] != 0 }
func (c *cdr) uint32() uint32   { return c.order.Uint32(c.word(4)) }
func (c *cdr) uint64() uint64   { return c.order.Uint64(c.word(8)) }
func (c *cdr) float32() float64 { return float64(math.Float32frombits(c.uint32())) }
func (c *cdr) float64() float64 { return math.Float64frombits(c.uint64()) }
func (c *cdr) bytes() []byte    { return c.take(uint64(c.uint32())) }

func (c *cdr) text() string {
	data := c.bytes()
	return string(data[:max(len(data)-1, 0)])
}

func (c *cdr) floats(n uint32) []float64 {
	if uint64(n)*8 > uint64(len(c.data)) {
		c.err = errMessage
		return nil
	}
	values := make([]float64, n)
	for i := range values {
		values[i] = c.float64()
	}
	return values
}

// header reads a std_msgs/Header. Where a publisher has left the stamp empty, the time of logging stands in.
func (m Message) header() (*cdr, time.Duration) {
	c := newCDR(m.data)
	stamp := time.Duration(int32(c.uint32()))*time.Second + time.Duration(c.uint32())
	if c.text(); stamp == 0 {
		return c, m.logged
	}
	return c, stamp
}

// Stamp is the time in the message's header.
func (m Message) Stamp() time.Duration {
	_, stamp := m.header()
	return stamp
}
