package vision

import (
	"fmt"
	"image"
	"testing"
)

// paddedFrame has rows of stride bytes, in which the pixel at x, y is x + y. The rest of it is 0xFF.
func paddedFrame(size image.Point, pixelBytes, offset, stride, rows int) []byte {
	frame := make([]byte, offset+stride*rows)
	for i := range frame {
		frame[i] = 0xFF
	}
	for y := range size.Y {
		for x := range size.X {
			frame[offset+y*stride+x*pixelBytes] = byte(x + y)
		}
	}
	return frame
}

func wantUnsheared(t *testing.T, name string, img *image.Gray, size image.Point) {
	t.Helper()
	if img.Rect.Size() != size {
		t.Fatalf("%s: the frame is %v", name, img.Rect)
	}
	for i, level := range img.Pix {
		if x, y := i%size.X, i/size.X; level != byte(x+y) {
			t.Fatalf("%s: pixel %d, %d has level %d", name, x, y, level)
		}
	}
}

func TestAPipelinesOwnStrideIsUsed(t *testing.T) {
	const (
		// This is all that libcamerasrc says of its buffers before 0.5.1.
		bare = "video/x-raw,format=NV12,width=%d,height=%d,framerate=30/1"
		// This attaches the layout, or copies the frame for a sink that would not read it.
		described = "rawvideoparse format=nv12 width=%d height=%d "
	)
	for _, c := range []struct {
		size           image.Point
		offset, stride int
		layout         string
	}{
		{image.Pt(1456, 1088), 0, 1472, bare}, {image.Pt(1640, 1232), 0, 1664, bare}, {image.Pt(1640, 1232), 0, 1640, bare},
		{image.Pt(70, 50), 12, 100, described + "plane-strides=<100,100> plane-offsets=<12,5012> frame-size=7512"},
	} {
		frame := paddedFrame(c.size, 1, c.offset, c.stride, c.size.Y*3/2)
		pipeline := fmt.Sprintf("filesrc location=%s blocksize=%d ! "+c.layout,
			putFile(t, t.TempDir(), "frame", frame), len(frame), c.size.X, c.size.Y)
		wantUnsheared(t, pipeline, nextFrame(t, openSource(t, pipeline)).Gray, c.size)
	}
}

func TestADriversPaddedRowsAreRead(t *testing.T) {
	size := image.Pt(70, 50)
	for format, frame := range map[string][]byte{
		"GREY": paddedFrame(size, 1, 0, 128, 50), "NV12": paddedFrame(size, 1, 0, 96, 75), "YUYV": paddedFrame(size, 2, 0, 160, 50),
	} {
		var img image.Gray
		if !lumaFromRaw(&img, frame, format, size.X, size.Y) {
			t.Fatalf("%s was not read", format)
		}
		wantUnsheared(t, format, &img, size)
		if lumaFromRaw(&img, frame[:len(frame)-7], format, size.X, size.Y) {
			t.Errorf("a %s frame that was cut short was read", format)
		}
	}
}
