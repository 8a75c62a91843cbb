package vision

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/jpeg"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/weber/weber/internal/base/source"
)

// scriptedCamera is a camera whose every read is a function's.
type scriptedCamera func(dst *image.Gray) bool

func (c scriptedCamera) read(dst *image.Gray) (time.Time, bool, error) {
	ok := c(dst)
	return time.Now(), ok, nil
}

func (scriptedCamera) close() {}

var testDevice = source.Spec{Kind: source.V4L2, Target: "/dev/video0"}

func TestSlowReaderGetsTheNewestFrame(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const interval = time.Second / 30
		var count uint8
		src := newLiveSource(testDevice, scriptedCamera(func(dst *image.Gray) bool {
			time.Sleep(interval)
			copyPlane(dst, []byte{count}, 1, 1, 1)
			count++
			return true
		}), silenceLimit)
		buffers := map[*byte]bool{}
		for range 50 {
			frame := nextFrame(t, src)
			if age := time.Since(frame.Captured); age > interval {
				t.Fatalf("frame %d is %v old", frame.Index, age)
			}
			time.Sleep(100 * time.Millisecond)
			if int(frame.Gray.Pix[0]) != frame.Index {
				t.Fatalf("frame %d was overwritten by frame %d while in use", frame.Index, frame.Gray.Pix[0])
			}
			buffers[&frame.Gray.Pix[0]] = true
		}
		if err := src.Close(); err != nil || len(buffers) > 3 {
			t.Fatalf("%d buffers were used; Close gave %v", len(buffers), err)
		}
	})
}

func TestSilentCameraPointsToLibcamera(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release := make(chan struct{})
		defer close(release)
		src := newLiveSource(testDevice, scriptedCamera(func(*image.Gray) bool { <-release; return false }), silenceLimit)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if _, err := src.Next(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a cancelled read gave %v", err)
		}
		_, err := src.Next(t.Context())
		if err == nil || !strings.Contains(err.Error(), `"libcamera"`) || !strings.Contains(err.Error(), "/dev/video0") {
			t.Errorf("a silent camera gave %v", err)
		}
		if err := src.Close(); err != nil {
			t.Error(err)
		}
	})
}

func TestPanicWhileReadingBecomesAnError(t *testing.T) {
	src := newLiveSource(testDevice, scriptedCamera(func(*image.Gray) bool { panic("bad buffer") }), time.Minute)
	if _, err := src.Next(t.Context()); err == nil || !strings.Contains(err.Error(), "bad buffer") {
		t.Fatalf("got %v", err)
	}
}

func TestLumaFromRaw(t *testing.T) {
	var compressed bytes.Buffer
	if err := jpeg.Encode(&compressed, flatGray(2, 2, 128), nil); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ format, data, want string }{
		{"GREY", "abcd", "abcd"},
		{"NV12", "abcd..", "abcd"},
		{"YUYV", "a.b.c.d.", "abcd"},
		{"UYVY", ".a.b.c.d", "abcd"},
		{"MJPG", compressed.String(), "\x80\x80\x80\x80"},
		{"MJPG", "\xff\xd8", ""},
		{"YUYV", "a.b.", ""},
		{"RGB3", "aaabbbcccddd", ""},
	} {
		var img image.Gray
		ok := lumaFromRaw(&img, []byte(c.data), c.format, 2, 2)
		if ok != (c.want != "") || ok && string(img.Pix) != c.want {
			t.Errorf("%s gave %q, %v; want %q", c.format, img.Pix, ok, c.want)
		}
	}
}
