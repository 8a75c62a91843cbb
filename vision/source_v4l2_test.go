package vision

import (
	"bytes"
	"image/jpeg"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// TestV4L2 runs itself again with testdata/webcam.c standing in for the kernel's driver.
func TestV4L2(t *testing.T) {
	if os.Getenv("WEBCAM_JPEG") != "" {
		testWebcam(t)
		return
	}
	if strconv.IntSize != 64 {
		t.Skip("the stand-in driver makes 64-bit system calls")
	}
	driver := filepath.Join(t.TempDir(), "webcam.so")
	out, err := tool(t, "cc", "-shared", "-fPIC", "-O1", "-o", driver, "testdata/webcam.c").CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	var picture bytes.Buffer
	if err := jpeg.Encode(&picture, flatGray(1280, 720, 128), nil); err != nil {
		t.Fatal(err)
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestV4L2$")
	child.Env = append(os.Environ(), "LD_PRELOAD="+driver, "WEBCAM_JPEG="+putFile(t, t.TempDir(), "frame.jpg", picture.Bytes()))
	if out, err := child.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
}

func testWebcam(t *testing.T) {
	read := func(width, height int, fps float64) (Frame, error) {
		src, err := Open("/dev/zero", SourceOptions{Width: width, Height: height, FPS: fps})
		if err != nil {
			t.Fatal(err)
		}
		live := src.(*liveSource)
		live.patience = time.Minute
		defer func() { live.stop(); <-live.stopped }()
		return src.Next(t.Context())
	}
	for _, c := range []struct {
		width, height int
		fps           float64
		// level is that of column 77: its number if the frame is raw, and 128 if it came as JPEG.
		level uint8
	}{{640, 480, 30, 77}, {1280, 720, 10, 77}, {1280, 720, 30, 128}} {
		frame, err := read(c.width, c.height, c.fps)
		if err != nil {
			t.Fatal(err)
		}
		img := frame.Gray
		if img.Rect.Dx() != c.width || img.Rect.Dy() != c.height || img.GrayAt(77, 100).Y != c.level {
			t.Errorf("%+v gave %v with level %d", c, img.Rect, img.GrayAt(77, 100).Y)
		}
		if age := frame.Arrived.Sub(frame.Captured); age < 40*time.Millisecond {
			t.Errorf("%+v: the driver's stamp was not used: the frame is %v old", c, age)
		}
	}
	t.Setenv("WEBCAM_SILENT", "1")
	if _, err := read(640, 480, 30); err == nil || !strings.Contains(err.Error(), `"libcamera"`) {
		t.Errorf("a silent camera gave %v", err)
	}
}
