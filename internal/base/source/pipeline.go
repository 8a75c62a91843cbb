package source

import (
	"fmt"
	"math"
	"net"
	"strings"
)

// Elements returns the GStreamer elements that deliver the source's decoded frames, or ""
// for a kind that GStreamer does not serve. Cameras are asked for the given size and rate,
// where those are not zero; streams come as their sender made them.
func (s Spec) Elements(width, height int, fps float64) string {
	var mode string
	if width > 0 && height > 0 {
		mode = fmt.Sprintf(",width=%d,height=%d", width, height)
	}
	if fps > 0 {
		mode += fmt.Sprintf(",framerate=%d/1", max(1, int(math.Round(fps))))
	}
	switch s.Kind {
	case Libcamera:
		camera := "libcamerasrc"
		if s.Target != "" {
			camera += " camera-name=" + quote(s.Target)
		}
		return camera + " ! video/x-raw,format=NV12" + mode
	case Jetson:
		return "nvarguscamerasrc sensor-id=" + s.Target + " ! video/x-raw(memory:NVMM),format=NV12" + mode +
			" ! nvvidconv ! video/x-raw,format=I420"
	case RTSP:
		return "rtspsrc latency=0 location=" + quote(s.Target) + " ! application/x-rtp,media=video ! decodebin"
	case HTTP:
		return "souphttpsrc is-live=true do-timestamp=true location=" + quote(s.Target) + " ! decodebin"
	case RTP:
		host, port, _ := net.SplitHostPort(s.Target)
		// Without reuse=false, a second listener would silently take the packets of the first.
		return "udpsrc reuse=false buffer-size=2097152 address=" + quote(host) + " port=" + port +
			" ! application/x-rtp,media=video,clock-rate=90000,encoding-name=H264" +
			" ! rtpjitterbuffer latency=0 ! rtph264depay ! decodebin"
	case Pipeline:
		return s.Target
	default:
		return ""
	}
}

// quote makes text one property value, whatever it holds.
func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text) + `"`
}
