// Package devices finds a computer's serial ports and cameras, and listens for an autopilot on a port.
package devices

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Computer is a file system with /dev, /proc and /sys under Root.
type Computer struct{ Root string }

// Port is a serial port that could be mistaken for an autopilot's.
type Port struct {
	// Path is the name to put in a mission, and Device the file that it leads to.
	Path, Device string
	// About says where it leads, if that is known.
	About string
	// Taken is true if the system uses it, so that it must not be opened.
	Taken bool
}

// Camera is a camera, by the source that reads it.
type Camera struct{ Source, About string }

func (c Computer) path(name string) string { return filepath.Join(c.Root, name) }

func (c Computer) read(name string) string {
	text, _ := os.ReadFile(c.path(name)) // a missing file says nothing
	return strings.Trim(string(text), "\x00\n ")
}

func (c Computer) glob(patterns ...string) (paths []string) {
	for _, pattern := range patterns {
		found, _ := filepath.Glob(c.path(pattern)) // the patterns are sound
		paths = append(paths, found...)
	}
	return paths
}

// Resolve follows a device's links.
func Resolve(path string) string {
	if device, err := filepath.EvalSymlinks(path); err == nil {
		return device
	}
	return path
}

// stableName returns the first of some links that leads to a device, or else the device.
func stableName(device string, links []string) string {
	if i := slices.IndexFunc(links, func(link string) bool { return Resolve(link) == Resolve(device) }); i >= 0 {
		return links[i]
	}
	return device
}

// Ports lists the USB serial ports and the boards' UARTs. A PC's ttyS ports exist with or without
// hardware behind them, so those are left out.
func (c Computer) Ports() (ports []Port) {
	links := c.glob("dev/serial[0-9]", "dev/serial/by-id/*")
	for _, path := range c.glob("dev/serial[0-9]", "dev/ttyAMA*", "dev/ttyTHS*", "dev/ttyACM*", "dev/ttyUSB*") {
		device := Resolve(path)
		if !slices.ContainsFunc(ports, func(p Port) bool { return p.Device == device }) {
			ports = append(ports, c.describe(Port{Path: stableName(path, links), Device: device}))
		}
	}
	return ports
}

// describe knows the Raspberry Pis. Up to the Pi 4, serial0 is on the header and the other UART serves
// Bluetooth. On a Pi 5, serial0 is the debug connector, and the header has ttyAMA0 once that is enabled.
func (c Computer) describe(p Port) Port {
	const header = "pins 8 and 10 of the header"
	name, model := filepath.Base(p.Device), c.read("proc/device-tree/model")
	pi5 := strings.Contains(model, "Pi 5") || strings.Contains(model, "Module 5")
	switch {
	case pi5 && name == "ttyAMA10":
		p.About = "the debug connector, not the header"
	case pi5 && name == "ttyAMA0", !pi5 && p.Device == Resolve(c.path("dev/serial0")):
		p.About = header
	case p.Device == Resolve(c.path("dev/serial1")),
		strings.HasPrefix(model, "Raspberry Pi") && !pi5 && name == "ttyAMA0":
		p.About, p.Taken = "Bluetooth", true
	case strings.HasPrefix(name, "ttyACM"), strings.HasPrefix(name, "ttyUSB"):
		p.About = "USB"
	default:
		p.About = "a UART"
	}
	if slices.Contains(strings.Fields(c.read("sys/class/tty/console/active")), name) {
		p.About, p.Taken = p.About+", with a login console on it", true
	}
	return p
}

// Cameras lists the cameras, without opening any. Of a Pi's many video devices, one stands for its camera.
func (c Computer) Cameras() (cameras []Camera) {
	links := c.glob("dev/v4l/by-id/*")
	for _, dir := range c.glob("sys/class/video4linux/video*") {
		node := "sys/class/video4linux/" + filepath.Base(dir)
		name := c.read(node + "/name")
		has := func(words ...string) bool {
			return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
		}
		camera := Camera{stableName(c.path("dev/"+filepath.Base(dir)), links), name}
		switch {
		case has("unicam", "rp1-cfe"):
			camera = Camera{"libcamera", "a Raspberry Pi camera"}
		case has("vi-output"):
			camera.Source = "jetson"
		case has("bcm2835-", "pispbe", "rpivid", "hevc"), c.read(node+"/index") > "0":
			// These are codecs, image processors and a webcam's metadata.
			continue
		}
		if !slices.Contains(cameras, camera) {
			cameras = append(cameras, camera)
		}
	}
	return cameras
}
