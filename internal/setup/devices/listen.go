package devices

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/base/wire"
)

// listenFor holds one heartbeat.
const listenFor = 1300 * time.Millisecond

// bauds are the rates that autopilots are set to, the likeliest first. At a wrong one, bytes arrive as noise.
var bauds = []int{921600, 57600, 115200, 460800, 230400, 500000, 1000000, 1500000}

// Dialer opens a link, as autopilot.Dial does.
type Dialer func(context.Context, autopilot.Endpoint) (io.ReadWriteCloser, error)

// Heard is what a port had to say.
type Heard struct {
	// Firmware is empty unless an autopilot speaks at Baud.
	Firmware autopilot.Firmware
	Baud     int
	// Noise is true if there were bytes at any rate.
	Noise bool
}

// Listen tries each usual baud rate on a port until it hears an autopilot. It writes nothing.
func Listen(ctx context.Context, dial Dialer, path string) (heard Heard, err error) {
	for i, baud := range bauds {
		if heard.Firmware != "" || i >= 2 && !heard.Noise || ctx.Err() != nil {
			break
		}
		endpoint, err := autopilot.ParseEndpoint(fmt.Sprintf("serial://%s,%d", path, baud))
		if err != nil {
			return heard, err
		}
		conn, err := dial(ctx, endpoint)
		if err != nil {
			return heard, err
		}
		heard.Baud = baud
		heard.listen(ctx, conn)
	}
	return heard, nil
}

// listen closes conn.
func (h *Heard) listen(ctx context.Context, conn io.ReadCloser) {
	ctx, cancel := context.WithTimeout(ctx, listenFor)
	closed := make(chan struct{})
	context.AfterFunc(ctx, func() { _ = conn.Close(); close(closed) })
	defer func() { cancel(); <-closed }()
	var splitter wire.Splitter
	for buffer := make([]byte, 4096); h.Firmware == ""; {
		n, err := conn.Read(buffer)
		if err != nil {
			return
		}
		h.Noise = h.Noise || n > 0
		splitter.Split(buffer[:n], func(f wire.Frame) {
			switch m, ok := f.Message().(*common.MessageHeartbeat); {
			case ok && m.Autopilot == common.MAV_AUTOPILOT_PX4:
				h.Firmware = autopilot.PX4
			case ok && m.Autopilot == common.MAV_AUTOPILOT_ARDUPILOTMEGA:
				h.Firmware = autopilot.ArduPilot
			}
		})
	}
}
