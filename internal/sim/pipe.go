package sim

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/weber/weber/internal/mission"
)

// portBuffer is a serial port's buffer in the kernel, in bytes.
const portBuffer = 4096

// pipe is one direction of the link: it delays writes, in order, and may lose them.
type pipe struct {
	random *rand.Rand
	// now, latency and loss apply to the next write.
	now, latency time.Duration
	loss         float64
	// byteTime is how long a serial line takes over a byte, or zero; it has sent them all at drained.
	byteTime, drained time.Duration
	queue             []packet
}

type packet struct {
	due   time.Duration
	bytes []byte
}

// serialLink slows both pipes to a baud rate, unless that is zero, and returns the link as a mission would name it.
func serialLink(baud int, up, down *pipe) mission.Link {
	if baud == 0 {
		return mission.Link{}
	}
	up.byteTime = 10 * time.Second / time.Duration(baud)
	down.byteTime = up.byteTime
	return mission.Link{Endpoint: fmt.Sprintf("/dev/serial0,%d", baud)}
}

func (p *pipe) Write(bytes []byte) (int, error) {
	if p.drained-p.now > portBuffer*p.byteTime {
		return len(bytes), nil
	}
	p.drained = max(p.drained, p.now) + time.Duration(len(bytes))*p.byteTime
	if p.loss == 0 || p.random.Float64() >= p.loss {
		p.queue = append(p.queue, packet{due: p.drained + p.latency, bytes: slices.Clone(bytes)})
	}
	return len(bytes), nil
}

// deliver hands over what has arrived by now.
func (p *pipe) deliver(receive func([]byte)) {
	arrived := 0
	for ; arrived < len(p.queue) && p.queue[arrived].due <= p.now; arrived++ {
		receive(p.queue[arrived].bytes)
	}
	p.queue = slices.Delete(p.queue, 0, arrived)
}
