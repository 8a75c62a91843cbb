package vision

import (
	"encoding/binary"
	"errors"
	"image"
	"io/fs"
	"os"
	"strings"
	"time"

	"gocv.io/x/gocv"
	"golang.org/x/sys/unix"

	"github.com/weber/weber/internal/base/source"
)

// v4l2Camera reads a V4L2 device through OpenCV.
type v4l2Camera struct {
	capture       *gocv.VideoCapture
	buffer        gocv.Mat
	format        string
	width, height int
	// raw is true while frames come in the camera's own format, and false once OpenCV converts them.
	raw      bool
	misfits  int
	received bool
}

// maxMisfits is how many frames in a row may be unusable before their format is left to OpenCV.
const maxMisfits = 5

func openV4L2(path string, options SourceOptions) (camera, error) {
	device, err := os.OpenFile(path, os.O_RDWR|unix.O_NONBLOCK|unix.O_NOCTTY, 0)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, errors.New(`there is no such device; plug the camera in, and list cameras with "v4l2-ctl --list-devices"`)
	case errors.Is(err, fs.ErrPermission):
		return nil, errors.New(`permission denied; run "sudo usermod -aG video $USER" and log in again`)
	case err != nil:
		return nil, err
	}
	_ = device.Close() // opened only for the precise error, which OpenCV does not give
	capture, err := gocv.VideoCaptureFileWithAPI(path, gocv.VideoCaptureV4L2)
	if err != nil {
		return nil, errors.Join(errors.New(`it is in use by another program, or is no V4L2 camera; "v4l2-ctl --list-devices" `+
			`lists cameras, and a Raspberry Pi camera needs the source "libcamera"`), capture.Close())
	}
	chooseMode(capture, options)
	capture.Set(gocv.VideoCaptureConvertRGB, 0)
	return &v4l2Camera{
		capture: capture, buffer: gocv.NewMat(), format: capture.CodecString(), raw: true,
		width: int(capture.Get(gocv.VideoCaptureFrameWidth)), height: int(capture.Get(gocv.VideoCaptureFrameHeight)),
	}, nil
}

// chooseMode prefers uncompressed frames, but USB 2 carries large ones at full rate only as JPEG.
func chooseMode(capture *gocv.VideoCapture, options SourceOptions) {
	ask := func() bool {
		met := true
		if options.Width > 0 && options.Height > 0 {
			capture.Set(gocv.VideoCaptureFrameWidth, float64(options.Width))
			capture.Set(gocv.VideoCaptureFrameHeight, float64(options.Height))
			met = int(capture.Get(gocv.VideoCaptureFrameWidth)) == options.Width &&
				int(capture.Get(gocv.VideoCaptureFrameHeight)) == options.Height
		}
		if options.FPS > 0 {
			capture.Set(gocv.VideoCaptureFPS, options.FPS)
			met = met && capture.Get(gocv.VideoCaptureFPS) >= 0.9*options.FPS
		}
		return met
	}
	if !ask() {
		capture.Set(gocv.VideoCaptureFOURCC, capture.ToCodec("MJPG"))
		ask()
	}
}

func (c *v4l2Camera) read(dst *image.Gray) (time.Time, bool, error) {
	if !c.capture.Read(&c.buffer) {
		if !c.received {
			return time.Time{}, false, errors.New("it opened but delivered no frame; " + source.Spec{Kind: source.V4L2}.SilenceFix())
		}
		return time.Time{}, false, errors.New("it stopped delivering frames; check its cable and power")
	}
	c.received = true
	// Drivers stamp each buffer with CLOCK_MONOTONIC.
	var now unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_MONOTONIC, &now); err != nil {
		return time.Time{}, false, err
	}
	stamp := time.Duration(c.capture.Get(gocv.VideoCapturePosMsec) * float64(time.Millisecond))
	captured := capturedAgo(time.Duration(now.Nano()) - stamp)

	if !c.raw {
		return captured, true, grayFromMat(dst, c.buffer)
	}
	data, err := c.buffer.DataPtrUint8()
	if err == nil && lumaFromRaw(dst, data, c.format, c.width, c.height) {
		c.misfits = 0
		return captured, true, nil
	}
	if c.misfits++; c.misfits == maxMisfits {
		c.capture.Set(gocv.VideoCaptureConvertRGB, 1)
		if c.raw = false; c.capture.Get(gocv.VideoCaptureConvertRGB) == 0 {
			return time.Time{}, false, errors.New("its pixel format " + c.format + " cannot be read; use a GStreamer pipeline that decodes it")
		}
	}
	return time.Time{}, false, nil
}

// lumaFromRaw takes the brightness from a driver's buffer. It returns false for a damaged
// frame, and for a format that it does not know.
func lumaFromRaw(dst *image.Gray, data []byte, format string, width, height int) bool {
	pixelBytes, packed := 1, width*height
	switch format {
	case "MJPG", "JPEG":
		return decodeJPEG(dst, data) == nil && dst.Rect.Dx() == width && dst.Rect.Dy() == height
	case "GREY":
	case "NV12", "NV21", "YU12", "YV12":
		packed = packed * 3 / 2
	case "YUYV", "UYVY":
		pixelBytes, packed = 2, 2*packed
	default:
		return false
	}
	stride, ok := pixelBytes*width, len(data) == packed
	if !ok {
		stride, ok = source.PaddedStride(format, len(data), stride, height)
	}
	switch {
	case !ok:
		return false
	case pixelBytes == 1:
		copyPlane(dst, data, width, height, stride)
		return true
	}
	reshape(dst, width, height)
	for y := range height {
		everyOther(dst.Pix[y*width:(y+1)*width], data[y*stride:], strings.IndexByte(format, 'Y'))
	}
	return true
}

// everyOther copies src's bytes from first on, which is 0 or 1. It takes eight at a time in ordinary registers.
func everyOther(dst, src []byte, first int) {
	four := func(word uint64) uint64 {
		word = word >> (8 * (first & 1)) & 0x00ff00ff00ff00ff
		word = (word | word>>8) & 0x0000ffff0000ffff
		return uint64(uint32(word | word>>16))
	}
	for ; len(dst) >= 8 && len(src) >= 16; dst, src = dst[8:], src[16:] {
		low, high := binary.LittleEndian.Uint64(src), binary.LittleEndian.Uint64(src[8:])
		binary.LittleEndian.PutUint64(dst, four(low)|four(high)<<32)
	}
	for i := range dst {
		dst[i] = src[2*i+first]
	}
}

func (c *v4l2Camera) close() {
	_ = c.capture.Close() // GoCV's destructors report nothing
	_ = c.buffer.Close()
}
