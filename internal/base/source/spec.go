package source

import (
	"errors"
	"fmt"
	"net"
	"os"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Kind is a family of sources.
type Kind string

// The kinds of source, with what a Spec's Target holds for each.
const (
	Path      Kind = "path"      // a video, an image or a folder of images
	V4L2      Kind = "v4l2"      // the device's path
	Libcamera Kind = "libcamera" // the camera's name, or nothing for the first
	Jetson    Kind = "jetson"    // the CSI sensor's number
	RTSP      Kind = "rtsp"      // the URL
	HTTP      Kind = "http"      // the URL
	RTP       Kind = "rtp"       // the host and port at which H.264 arrives
	Pipeline  Kind = "pipeline"  // the user's GStreamer elements, without a sink

	GazeboTopic Kind = "gz" // the topic of a camera in Gazebo, or nothing for the only one
)

// Spellings lists the accepted forms, for messages and help.
const Spellings = "/dev/video0, libcamera, jetson, gazebo, gz, udp://:5600, rtsp://HOST/PATH, " +
	"a GStreamer pipeline, a video, an image or a folder of images"

const (
	maxLength = 4096
	// gazeboAddress is where PX4's Gazebo camera sends by default.
	gazeboAddress = "127.0.0.1:5600"
)

// Spec is a parsed source.
type Spec struct {
	Kind   Kind
	Target string
}

// Live reports whether frames come at their own pace, rather than on demand from a file.
func (s Spec) Live() bool { return s.Kind != Path }

// Noisy reports whether the frames are known to come straight from a sensor, and so never repeat while it works.
func (s Spec) Noisy() bool {
	return s.Kind == V4L2 || s.Kind == Libcamera || s.Kind == Jetson || s.Kind == Pipeline && sensor.MatchString(s.Target)
}

// IsGazeboStream reports whether text names a video stream as coming from Gazebo.
func IsGazeboStream(text string) bool {
	scheme, _, _ := strings.Cut(strings.TrimSpace(text), ":")
	return strings.EqualFold(scheme, "gazebo")
}

// Parse reads a source as a user spells it. Anything that is no other kind is a Path.
func Parse(text string) (Spec, error) {
	text = strings.TrimSpace(text)
	switch {
	case text == "":
		return Spec{}, errors.New("no camera source is given; name one of " + Spellings)
	case len(text) > maxLength:
		return Spec{}, fmt.Errorf("the camera source has %d bytes; at most %d are read", len(text), maxLength)
	case strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }):
		return Spec{}, errors.New("the camera source holds a control character; type it again")
	}
	if n, err := strconv.ParseUint(text, 10, 8); err == nil {
		return Spec{V4L2, fmt.Sprintf("/dev/video%d", n)}, nil
	}
	scheme, rest, _ := strings.Cut(text, ":")
	rest = strings.TrimPrefix(rest, "//")
	switch scheme = strings.ToLower(scheme); {
	case scheme == "gst":
		return parsePipeline(rest)
	case scheme == "libcamera":
		return Spec{Libcamera, rest}, nil
	case scheme == "jetson" || scheme == "csi" && rest != "":
		return parseJetson(rest)
	case scheme == "gz" && rest == "":
		return Spec{GazeboTopic, ""}, nil
	case scheme == "gz":
		return Spec{GazeboTopic, "/" + strings.TrimLeft(rest, "/")}, nil
	case scheme == "gazebo" && rest == "":
		return Spec{RTP, gazeboAddress}, nil
	case scheme == "gazebo" || (scheme == "udp" || scheme == "rtp") && rest != "":
		return parseRTP(rest)
	case scheme == "v4l2" && rest != "":
		return Spec{V4L2, rest}, nil
	case scheme == "file" && rest != "":
		return Spec{Path, rest}, nil
	case urlStart.MatchString(text):
		return parseURL(scheme, rest)
	case looksLikePipeline(text):
		return parsePipeline(text)
	case strings.HasPrefix(text, "/dev/video") || strings.HasPrefix(text, "/dev/v4l/") || isDevice(text):
		return Spec{V4L2, text}, nil
	}
	return Spec{Path, text}, nil
}

var (
	urlStart      = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*://`)
	pipelineStart = regexp.MustCompile(`^(gst-launch-1\.0|[a-z0-9_]*(src|bin)\d?)[\s!]`)
	sensor        = regexp.MustCompile(`\b(v4l2|libcamera|nvarguscamera|nvv4l2camera|rpicam|aravis|pylon)src\b`)
	launcher      = regexp.MustCompile(`^gst-launch-1\.0(\s+-\S+)*\s+`)
	finalSink     = regexp.MustCompile(`!\s*(appsink|autovideosink|fakesink|xv?imagesink)\b[^!]*$`)
)

// isDevice recognises the names that udev rules give to cameras.
func isDevice(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

func looksLikePipeline(text string) bool {
	if _, err := os.Stat(text); err == nil {
		return false
	}
	return strings.Contains(text, " ! ") || pipelineStart.MatchString(text) && strings.Contains(text, "!")
}

// parsePipeline drops the launcher and the sink that a pasted pipeline comes with.
func parsePipeline(text string) (Spec, error) {
	text = launcher.ReplaceAllString(strings.TrimSpace(text), "")
	text = strings.Trim(finalSink.ReplaceAllString(text, ""), "! \t\r\n")
	if text == "" {
		return Spec{}, errors.New(`the GStreamer pipeline is empty; write one such as "v4l2src ! jpegdec"`)
	}
	return Spec{Pipeline, text}, nil
}

func parseJetson(sensor string) (Spec, error) {
	if sensor == "" {
		sensor = "0"
	}
	n, err := strconv.ParseUint(sensor, 10, 8)
	if err != nil {
		return Spec{}, fmt.Errorf("%q is not a CSI sensor's number; write jetson:0 or jetson:1", sensor)
	}
	return Spec{Jetson, strconv.FormatUint(n, 10)}, nil
}

// parseRTP takes "PORT", ":PORT" and "HOST:PORT", also with the "@" that VLC users put first.
func parseRTP(address string) (Spec, error) {
	address = strings.TrimPrefix(address, "@")
	if !strings.Contains(address, ":") {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if n, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil || n == 0 {
		return Spec{}, fmt.Errorf("%q has no port from 1 to 65535; write udp://:5600 or udp://127.0.0.1:5600", address)
	}
	if host == "" {
		host = "0.0.0.0"
	}
	return Spec{RTP, net.JoinHostPort(host, port)}, nil
}

// String names the source in messages, without its password.
func (s Spec) String() string {
	switch s.Kind {
	case Libcamera, Jetson, GazeboTopic:
		return strings.TrimSuffix(string(s.Kind)+":"+s.Target, ":")
	case RTP:
		return "udp://" + s.Target
	case Path, V4L2:
		return s.Target
	default:
		return Redact(s.Target)
	}
}

// SilenceFix says what to try when the source opens and delivers nothing.
func (s Spec) SilenceFix() string {
	switch s.Kind {
	case V4L2:
		return `a Raspberry Pi camera does this when opened as V4L2: set camera.source to "libcamera" ` +
			`(or "jetson" for a Jetson's CSI camera); for a USB camera, try a smaller camera.size or another cable`
	case Libcamera:
		return `see that "rpicam-hello --list-cameras" lists it, and that no other program has it open`
	case Jetson:
		return "check the ribbon cable, and restart nvargus-daemon"
	case GazeboTopic:
		return "see that the world has the Sensors system and a display to render on, and is not paused"
	case RTP:
		return "start the sender, and see that it sends H.264 over RTP to this address and port"
	case RTSP, HTTP:
		return "check the address, and that the camera is streaming"
	default:
		return "try the pipeline with gst-launch-1.0"
	}
}
