package source

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	odd := filepath.Join(t.TempDir(), "wow ! take 2.mp4")
	if err := os.WriteFile(odd, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]Spec{
		"2":                              {V4L2, "/dev/video2"},
		" /dev/video0 ":                  {V4L2, "/dev/video0"},
		"/dev/v4l/by-id/usb-cam":         {V4L2, "/dev/v4l/by-id/usb-cam"},
		"v4l2:///dev/video1":             {V4L2, "/dev/video1"},
		"LibCamera":                      {Libcamera, ""},
		"libcamera:/base/imx219@10":      {Libcamera, "/base/imx219@10"},
		"jetson":                         {Jetson, "0"},
		"csi://1":                        {Jetson, "1"},
		"gazebo":                         {RTP, "127.0.0.1:5600"},
		"udp://@:5601":                   {RTP, "0.0.0.0:5601"},
		"udp:5601":                       {RTP, "0.0.0.0:5601"},
		"rtp://[::1]:5601":               {RTP, "[::1]:5601"},
		"RTSP://me:Hi!@cam:8554/main":    {RTSP, "rtsp://me:Hi!@cam:8554/main"},
		"http://cam/stream.mjpg":         {HTTP, "http://cam/stream.mjpg"},
		"gst:videotestsrc":               {Pipeline, "videotestsrc"},
		"v4l2src!jpegdec":                {Pipeline, "v4l2src!jpegdec"},
		"v4l2src ! appsink drop=1":       {Pipeline, "v4l2src"},
		"gst-launch-1.0 -v a ! fakesink": {Pipeline, "a"},
		"flights/hooray!.mp4":            {Path, "flights/hooray!.mp4"},
		"file:///data/a.mp4":             {Path, "/data/a.mp4"},
		"12:30.mp4":                      {Path, "12:30.mp4"},
		"./gazebo":                       {Path, "./gazebo"},
		odd:                              {Path, odd},
	} {
		if got, err := Parse(text); err != nil || got != want {
			t.Errorf("Parse(%q) = %#v, %v; want %#v", text, got, err, want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"":                        "no camera source",
		"udp://:70000":            "port",
		"udp://host":              "port",
		"jetson:0 ! filesink":     "sensor",
		"ftp://cam/x":             "not a kind",
		"rtsp://":                 "URL",
		"gst: ! appsink":          "empty",
		"a\x00b":                  "control character",
		strings.Repeat("a", 5000): "at most",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%.20q) gave %v; want an error with %q", text, err, want)
		}
	}
}

func TestPasswordsStayOutOfMessages(t *testing.T) {
	for _, text := range []string{
		"rtsp://me:sesame@cam/main", "rtsp://me:open@sesame@cam/main", "http://cam/video?user=me&pwd=sesame",
		`rtspsrc location=rtsp://cam user-pw="open sesame" ! decodebin`,
	} {
		spec, err := Parse(text)
		if err != nil || strings.Contains(spec.String(), "sesame") || !strings.Contains(spec.String(), "cam") {
			t.Errorf("%q is shown as %q, %v", text, spec, err)
		}
	}
}

func TestPresetsAskForTheMode(t *testing.T) {
	for spec, want := range map[Spec]string{
		{Libcamera, ""}:      "libcamerasrc ! video/x-raw,format=NV12,width=1280,height=720,framerate=30/1",
		{Libcamera, `a" !\`}: `libcamerasrc camera-name="a\" !\\" ! `,
		{Jetson, "1"}:        "sensor-id=1 ! video/x-raw(memory:NVMM),format=NV12,width=1280,height=720,framerate=30/1 ! nvvidconv",
	} {
		if got := spec.Elements(1280, 720, 29.97); !strings.Contains(got, want) {
			t.Errorf("%v gives %q; want it to hold %q", spec, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"0", "udp://:5600", "rtsp://a:b@c/d", "a ! b ! appsink", "libcamera:x"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		spec, err := Parse(text)
		if err != nil {
			return
		}
		if served := spec.Kind != Path && spec.Kind != V4L2; served != (spec.Elements(640, 480, 30) != "") {
			t.Fatalf("%q parsed as %#v, with the pipeline %q", text, spec, spec.Elements(640, 480, 30))
		}
	})
}
