package autopilot

import (
	"strings"
	"testing"
)

var spellings = map[string]string{
	"udpin:127.0.0.1:14540":        "udpin:127.0.0.1:14540",
	" UDPIN://0.0.0.0:14540\n":     "udpin:0.0.0.0:14540",
	"udp:127.0.0.1:14550":          "udpin:127.0.0.1:14550",
	"127.0.0.1:14550":              "udpin:127.0.0.1:14550",
	"udp://:14540":                 "udpin::14540",
	"udp://0.0.0.0:14540":          "udpin:0.0.0.0:14540",
	"udp://10.0.0.2:14580":         "udpout:10.0.0.2:14580",
	"udpout:[::1]:14580":           "udpout:[::1]:14580",
	"tcp:drone.local:5760":         "tcp:drone.local:5760",
	"tcpout://127.0.0.1:5760":      "tcp:127.0.0.1:5760",
	"tcp://:5760":                  "tcp:127.0.0.1:5760",
	"tcpin:0.0.0.0:5760":           "tcpin:0.0.0.0:5760",
	"serial:///dev/ttyAMA0:921600": "serial:///dev/ttyAMA0:921600",
	"/dev/ttyAMA0,921600":          "serial:///dev/ttyAMA0:921600",
	"/dev/ttyAMA0:921600":          "serial:///dev/ttyAMA0:921600",
	"/dev/ttyACM0":                 "serial:///dev/ttyACM0:57600",

	"/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0": "serial:///dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0:57600",
}

func TestEndpointSpellings(t *testing.T) {
	for text, want := range spellings {
		if e, err := ParseEndpoint(text); err != nil || e.String() != want {
			t.Errorf("%q: read as %q, %v; want %q", text, e, err, want)
		}
	}
}

func TestBadEndpointsNameTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"":                    "no kind of link",
		"http://x:1":          `"http" is no kind of link`,
		"udpin:14540":         "not a host and a port",
		"tcp:127.0.0.1:99999": "1 to 65535",
		"udpin:127.0.0.1:0":   "1 to 65535",
		"/dev/ttyAMA0,fast":   "baud rate",
		"/dev/ttyAMA0:0":      "baud rate",
		"serial://":           "names no device",
	} {
		_, err := ParseEndpoint(text)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "write it like") {
			t.Errorf("%q: error %v, want %q and an example", text, err, want)
		}
	}
}

func FuzzParseEndpoint(f *testing.F) {
	for text := range spellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e, err := ParseEndpoint(text)
		if err != nil {
			return
		}
		if again, err := ParseEndpoint(e.String()); err != nil || again != e {
			t.Errorf("%q reads as %q, which reads as %q, %v", text, e, again, err)
		}
	})
}
