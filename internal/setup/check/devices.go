package check

import (
	"context"
	"fmt"
	"sync"

	"github.com/weber/weber/autopilot"
	"github.com/weber/weber/internal/setup/devices"
	"github.com/weber/weber/internal/setup/preflight"
)

// deviceItems lists the computer's ports and cameras. Other ports than the mission's are opened only
// if it names no link, or a serial port on which no autopilot was heard.
func (b Bench) deviceItems(ctx context.Context, link autopilot.Endpoint, heard autopilot.Firmware) []preflight.Item {
	device, baud := link.Serial()
	search := heard == "" && !b.NoScan && (device != "" || b.Mission.Link.Endpoint == "")
	ports := b.Computer.Ports()
	items := make([]preflight.Item, len(ports))
	var listening sync.WaitGroup
	for i, port := range ports {
		items[i] = listed("port", port.Path+": "+port.About)
		switch item, ours := &items[i], port.Device == devices.Resolve(device); {
		case ours && heard != "":
			item.Found += fmt.Sprintf("; %s is on it at %d baud", preflight.FirmwareName(heard), baud)
		case search && !port.Taken:
			listening.Go(func() { b.listen(ctx, port, item) })
		}
		if port.Taken && port.Device == devices.Resolve(device) {
			items[i].Verdict = preflight.Warn
			items[i].Fix = "the system uses the mission's port; turn its console off, or name another port"
		}
	}
	listening.Wait()
	if len(ports) == 0 {
		items = append(items, listed("port", "this computer shows no UART or USB serial port"))
	}
	cameras := b.Computer.Cameras()
	for _, camera := range cameras {
		items = append(items, listed("camera", camera.Source+": "+camera.About))
	}
	if len(cameras) == 0 {
		items = append(items, listed("camera", "this computer shows no camera of its own"))
	}
	return items
}

func listed(name, found string) preflight.Item {
	return preflight.Item{Name: name, Verdict: preflight.Pass, Found: found}
}

func (b Bench) listen(ctx context.Context, port devices.Port, item *preflight.Item) {
	switch heard, err := devices.Listen(ctx, b.Dial, port.Path); {
	case err != nil:
		item.Found += "; " + err.Error()
	case heard.Firmware != "":
		item.Found += fmt.Sprintf("; %s is on it at %d baud", preflight.FirmwareName(heard.Firmware), heard.Baud)
		item.Verdict, item.Fix = preflight.Warn, fmt.Sprintf("set link.endpoint to %s,%d", port.Path, heard.Baud)
	case heard.Noise:
		item.Found += "; it delivers bytes, but no autopilot's"
	default:
		item.Found += "; silent"
	}
}
