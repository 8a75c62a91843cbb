package vision

import (
	"context"
	"fmt"
	"image"
	"os"
	"time"

	"github.com/weber/weber/internal/base/rosbag"
	"github.com/weber/weber/internal/base/source"
)

// maxPixels bounds a frame, so that a damaged header cannot exhaust a small computer's memory.
const maxPixels = 1 << 27

// Frame is one grey image from a Source.
type Frame struct {
	// Gray is valid until the source's next call of Next or Close.
	Gray *image.Gray
	// Index counts from 0. A live source leaves a gap for each frame that a newer one replaced.
	Index int
	// Total is the number of frames that a file or folder claims to hold, or 0 where unknown.
	// It falls as a video turns out to have a varying rate.
	Total int
	// Path is the image's file, in a folder or alone; it is empty for videos and cameras.
	Path string
	// Time runs from the first frame: by a video's own timestamps, by a camera's capture
	// times, or at SourceOptions.FPS through a folder.
	Time time.Duration
	// Captured is the earliest moment at which this computer is known to have had the frame:
	// the driver's stamp where there is one, and otherwise Arrived, when it was ready for use.
	// Both carry monotonic clock readings, and both are zero for files.
	Captured, Arrived time.Time
}

// Source delivers frames to one goroutine.
type Source interface {
	// Next returns a file's next frame, or waits for a camera's newest unread one.
	// It returns io.EOF at the end. After an unreadable image, a folder goes on with the next.
	Next(ctx context.Context) (Frame, error)
	Close() error
}

// SourceOptions says what to ask of a camera; zero leaves the choice to it. A camera may
// deliver something else, and files and network streams come as they are.
type SourceOptions struct {
	Width, Height int
	// FPS is also the rate of a folder of images, and of a video with no timing of its own. It is otherwise 30.
	FPS float64
}

// Open opens a source of frames, which is one of:
//
//	0, /dev/video0              a V4L2 camera
//	libcamera, libcamera:NAME   a Raspberry Pi camera
//	jetson, jetson:1            a Jetson's CSI camera
//	udp://:5600, gazebo         H.264 over RTP
//	gz, gz:TOPIC                a camera in Gazebo, through the "gz" command
//	rtsp://…, http://…          a network camera
//	v4l2src ! jpegdec           a GStreamer pipeline
//	a path                      a video, an image or a folder of images
//	a path, or PATH#/TOPIC      a ROS 2 bag in MCAP
//
// Pixels come as they are stored: rotation tags in images and videos are ignored.
func Open(name string, options SourceOptions) (Source, error) {
	spec, err := source.Parse(name)
	if err != nil {
		return nil, err
	}
	if options.Width < 0 || options.Height < 0 || !(options.FPS >= 0 && options.FPS <= 10000) {
		return nil, fmt.Errorf("%s cannot be asked for %dx%d at %v frames a second; give positive numbers, or zero for its own choice",
			spec, options.Width, options.Height, options.FPS)
	}
	var cam camera
	switch spec.Kind {
	case source.Path:
		return openPath(spec.Target, options)
	case source.V4L2:
		cam, err = openV4L2(spec.Target, options)
	case source.GazeboTopic:
		cam, err = openGazebo(spec.Target)
	default:
		cam, err = openPipeline(spec, options)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", spec, err)
	}
	return newLiveSource(spec, cam, silenceLimit), nil
}

func openPath(path string, options SourceOptions) (Source, error) {
	if rosbag.Is(path) {
		return openBag(path)
	}
	info, err := os.Stat(path)
	switch {
	case os.IsNotExist(err):
		return nil, fmt.Errorf("%s does not exist; a source is one of %s", path, source.Spellings)
	case err != nil:
		return nil, err
	case info.IsDir():
		return openFolder(path, options.FPS)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf(`%s is not an ordinary file; read a pipe with a pipeline such as "filesrc location=PIPE ! decodebin"`, path)
	case info.Size() == 0:
		return nil, fmt.Errorf("%s is empty; copy it again", path)
	case source.IsImageName(path):
		return &imageSource{paths: []string{path}, fps: defaultFPS}, nil
	}
	return openVideo(path, options.FPS)
}

// copyPlane makes dst a tightly packed copy of a plane, reusing its buffer.
func copyPlane(dst *image.Gray, pix []byte, width, height, stride int) {
	reshape(dst, width, height)
	for y := range height {
		copy(dst.Pix[y*width:(y+1)*width], pix[y*stride:])
	}
}

func reshape(img *image.Gray, width, height int) {
	if cap(img.Pix) < width*height {
		img.Pix = make([]byte, width*height)
	}
	img.Pix, img.Stride, img.Rect = img.Pix[:width*height], width, image.Rect(0, 0, width, height)
}
