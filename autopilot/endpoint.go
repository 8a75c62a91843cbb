package autopilot

import (
	"fmt"
	"net"
	"strconv"
	"strings"
)

// The kinds of endpoint, as String spells them.
const (
	udpIn      = "udpin"
	udpOut     = "udpout"
	tcpIn      = "tcpin"
	tcpOut     = "tcp"
	serialPort = "serial"
)

// defaultBaud is MAVProxy's and MAVSDK's.
const defaultBaud = 57600

// bitsPerByte counts the start and the stop bit.
const bitsPerByte = 10

// Endpoint says where an autopilot is reached.
type Endpoint struct {
	kind string
	// address is host:port, or a device's path.
	address string
	baud    int
}

// ParseEndpoint reads an endpoint as MAVProxy or MAVSDK would:
//
//	udpin:0.0.0.0:14540  udpin://:14540  udp:127.0.0.1:14550  udp://:14540   listen
//	udpout:10.0.0.2:14580  udpout://10.0.0.2:14580  udp://10.0.0.2:14580     send
//	tcp:127.0.0.1:5760  tcpout://127.0.0.1:5760                              connect
//	tcpin:0.0.0.0:5760                                                       accept
//	serial:///dev/ttyAMA0:921600  /dev/ttyAMA0,921600  /dev/ttyACM0          57600 baud unless given
func ParseEndpoint(text string) (Endpoint, error) {
	e, err := parseEndpoint(strings.TrimSpace(text))
	if err != nil {
		return Endpoint{}, fmt.Errorf("endpoint %q: %w; write it like udpin:0.0.0.0:14540, udpout:10.0.0.2:14580, "+
			"tcp:127.0.0.1:5760 or /dev/ttyAMA0,921600", text, err)
	}
	return e, nil
}

func parseEndpoint(text string) (Endpoint, error) {
	if strings.HasPrefix(text, "/") || strings.HasPrefix(text, "./") || strings.HasPrefix(text, "../") {
		return parseSerial(text)
	}
	host, _, err := net.SplitHostPort(text)
	if err == nil && (net.ParseIP(host) != nil || host == "localhost") {
		return parseNetwork(udpIn, text)
	}
	scheme, rest, _ := strings.Cut(text, ":")
	rest, url := strings.CutPrefix(rest, "//")
	switch scheme = strings.ToLower(scheme); scheme {
	case serialPort:
		return parseSerial(rest)
	case udpIn, udpOut, tcpIn, tcpOut:
		return parseNetwork(scheme, rest)
	case "tcpout":
		return parseNetwork(tcpOut, rest)
	case "udp":
		// MAVProxy's udp: listens. MAVSDK's udp:// listens only if it names no host.
		if host, _, _ := net.SplitHostPort(rest); url && !anyHost(host) {
			return parseNetwork(udpOut, rest)
		}
		return parseNetwork(udpIn, rest)
	default:
		return Endpoint{}, fmt.Errorf("%q is no kind of link", scheme)
	}
}

func anyHost(host string) bool { return host == "" || net.ParseIP(host).IsUnspecified() }

func parseNetwork(kind, address string) (Endpoint, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil || strings.ContainsAny(host, "/ \t\r\n[]") {
		return Endpoint{}, fmt.Errorf("%q is not a host and a port", address)
	}
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
		return Endpoint{}, fmt.Errorf("the port %q is not a number from 1 to 65535", port)
	}
	if host == "" && (kind == udpOut || kind == tcpOut) {
		host = "127.0.0.1"
	}
	return Endpoint{kind: kind, address: net.JoinHostPort(host, port)}, nil
}

func parseSerial(text string) (Endpoint, error) {
	e := Endpoint{kind: serialPort, address: text, baud: defaultBaud}
	// A path under /dev/serial/by-path has colons of its own, so after a colon only a last word is a rate.
	i := strings.LastIndexAny(text, ",:")
	if i >= 0 && (text[i] == ',' || !strings.ContainsAny(text[i:], "./-")) {
		baud, err := strconv.Atoi(strings.TrimSpace(text[i+1:]))
		if err != nil || baud < 1200 || baud > 12_000_000 {
			return Endpoint{}, fmt.Errorf("the baud rate %q is not a number from 1200 to 12000000", text[i+1:])
		}
		e.address, e.baud = text[:i], baud
	}
	if e.address == "" {
		return Endpoint{}, fmt.Errorf("%q names no device", text)
	}
	return e, nil
}

// Serial returns the device and the baud rate of a serial port, and zero values for any other endpoint.
func (e Endpoint) Serial() (device string, baud int) {
	if e.kind != serialPort {
		return "", 0
	}
	return e.address, e.baud
}

// capacity is in bytes a second each way, or zero if it is unknown. An autopilot's own USB port ignores
// the baud rate, which is therefore seldom given for it. udev ends that port's stable name with the
// interface's number, and an adapter's with "-port0".
func (e Endpoint) capacity() float64 {
	usb := strings.Contains(e.address, "ttyACM") || strings.HasSuffix(e.address, "-if00")
	if usb && e.baud == defaultBaud {
		return 0
	}
	return float64(e.baud) / bitsPerByte
}

// String returns a spelling that ParseEndpoint reads back.
func (e Endpoint) String() string {
	switch e.kind {
	case "":
		return ""
	case serialPort:
		return fmt.Sprintf("serial://%s:%d", e.address, e.baud)
	default:
		return e.kind + ":" + e.address
	}
}
