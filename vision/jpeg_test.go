package vision_test

import (
	"bytes"
	"errors"
	"image"
	"strings"
	"testing"
	"time"

	"gocv.io/x/gocv"

	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/vision"
)

func TestJPEGKeepsAWindowOfAnImage(t *testing.T) {
	whole := image.NewGray(image.Rect(0, 0, 90, 70))
	for i := range whole.Pix {
		whole.Pix[i] = uint8(i%90 + 2*(i/90))
	}
	window := whole.SubImage(image.Rect(11, 7, 90, 70)).(*image.Gray)
	data, err := vision.EncodeJPEG(window, 90)
	if err != nil {
		t.Fatal(err)
	}
	back, err := vision.DecodeJPEG(data)
	if err != nil || back.Rect.Size() != window.Rect.Size() {
		t.Fatalf("read back %v, %v", back, err)
	}
	for i, got := range back.Pix {
		if want := window.GrayAt(11+i%79, 7+i/79).Y; int(got) < int(want)-2 || int(got) > int(want)+2 {
			t.Fatalf("pixel %d is %d, not %d", i, got, want)
		}
	}

	frameHeader := bytes.Index(data, []byte{0xFF, 0xC0})
	copy(data[frameHeader+5:], []byte{0xFF, 0x00, 0xFF, 0x00})
	if _, err := vision.DecodeJPEG(data); err == nil || !strings.Contains(err.Error(), "claims 65280x65280") {
		t.Errorf("a header of 4 gigapixels gave %v", err)
	}
	if _, err := vision.DecodeJPEG(nil); err == nil {
		t.Error("no bytes were decoded")
	}
	if _, err := vision.EncodeJPEG(new(image.Gray), 90); err == nil {
		t.Error("an empty image was compressed")
	}
}

// BenchmarkMotionJPEG decodes a camera's colour frame to grey: directly, and by way of colour as OpenCV's capture does.
func BenchmarkMotionJPEG(b *testing.B) {
	photo := gocv.IMRead(testenv.Shared(b, "real", "markers", "no_marker", "aero1.jpg"), gocv.IMReadColor)
	gocv.Resize(photo, &photo, image.Pt(1280, 720), 0, 0, gocv.InterpolationCubic)
	file, err := gocv.IMEncodeWithParams(gocv.JPEGFileExt, photo, []int{gocv.IMWriteJpegQuality, 85})
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	var direct, byColour time.Duration
	for b.Loop() {
		began := time.Now()
		_, directErr := vision.DecodeJPEG(file.GetBytes())
		direct, began = direct+time.Since(began), time.Now()
		colour, err := gocv.IMDecode(file.GetBytes(), gocv.IMReadColor)
		gocv.CvtColor(colour, &photo, gocv.ColorBGRToGray)
		if err := errors.Join(directErr, err, colour.Close()); err != nil {
			b.Fatal(err)
		}
		byColour += time.Since(began)
	}
	b.ReportMetric(float64(direct)/float64(b.N), "ns/op")
	b.ReportMetric(float64(byColour)/float64(direct), "times-as-fast")
	if err := photo.Close(); err != nil {
		b.Error(err)
	}
}
