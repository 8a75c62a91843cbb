package live

import (
	"errors"
	"io"
	"time"
)

// collector is a link that notes when its bytes arrive, and so can leave them until the loop's next turn.
type collector interface {
	Collector() (collect func(each func(arrived time.Time, data []byte)), err error)
}

// hearLink sets catchUp, and returns what closes the link.
func (r *runner) hearLink() io.Closer {
	// With vision aiding the autopilot times our answers to its TIMESYNC, so they cannot wait for a step.
	if link, ok := r.Conn.(collector); ok && !r.Mission.VisionAiding && r.clock.world == nil {
		if collect, err := link.Collector(); err == nil {
			receive := func(arrived time.Time, data []byte) { r.loop.Receive(arrived.Sub(r.Epoch), data) }
			r.catchUp = func() { collect(receive) }
			return r.Conn
		}
	}
	listener := Listen(r.Conn, r.now, r.arrived)
	chunks := listener.Chunks
	r.catchUp = func() {
		// A flood must not keep a step waiting.
		for range cap(chunks) {
			select {
			case chunk, open := <-chunks:
				if !open {
					chunks = nil
					r.fail(errors.New("the link to the autopilot has closed"))
					return
				}
				r.loop.Receive(chunk.At, chunk.Data)
			default:
				return
			}
		}
	}
	return listener
}
