package ffmpeg

/*
#cgo pkg-config: libavformat libavcodec libavutil libswscale
#include <stdlib.h>
#include "reader.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"time"
	"unsafe"
)

// LogLevelVariable names the environment variable that lets FFmpeg speak; 32 gives its usual messages.
const LogLevelVariable = "OPENCV_FFMPEG_LOGLEVEL"

// ErrNoVideo is returned for a file that holds no video that can be decoded.
var ErrNoVideo = errors.New("no video")

// TooLarge is the size of a frame that has more pixels than were allowed.
type TooLarge struct{ Width, Height int }

func (e TooLarge) Error() string {
	return fmt.Sprintf("a frame of %dx%d is too large", e.Width, e.Height)
}

// Reader decodes one file, for one goroutine.
type Reader struct{ video *C.WeberVideo }

// Open opens a file by its absolute path. No frame of more than maxPixels is ever allocated.
func Open(path string, maxPixels int) (*Reader, error) {
	const quiet = -8
	level, err := strconv.Atoi(os.Getenv(LogLevelVariable))
	if err != nil {
		level = quiet
	}
	url := C.CString("file:" + path)
	defer C.free(unsafe.Pointer(url))
	video := C.weber_video_open(url, C.int64_t(maxPixels), C.int(level))
	if video == nil {
		return nil, ErrNoVideo
	}
	return &Reader{video}, nil
}

// Picture is a decoded frame.
type Picture struct {
	// BGR is valid until the reader is used again. Its rows are Pitch pixels apart.
	BGR                  []byte
	Width, Height, Pitch int
	// Stamp is the frame's time on the file's clock, if it is Stamped.
	Stamp   time.Duration
	Stamped bool
}

// Next returns the next frame that decodes, or io.EOF.
func (r *Reader) Next() (Picture, error) {
	var p C.WeberPicture
	switch C.weber_video_next(r.video, &p) {
	case C.WEBER_VIDEO_END:
		return Picture{}, io.EOF
	case C.WEBER_VIDEO_TOO_LARGE:
		return Picture{}, TooLarge{int(p.width), int(p.height)}
	case C.WEBER_VIDEO_FAILED:
		return Picture{}, errors.New("its pixels cannot be converted; encode it again as H.264")
	}
	return Picture{
		BGR:   unsafe.Slice((*byte)(p.pixels), 3*int(p.pitch)*int(p.height)),
		Width: int(p.width), Height: int(p.height), Pitch: int(p.pitch),
		Stamp: duration(p.stamp), Stamped: p.stamped != 0,
	}, nil
}

// State is what is known of a file so far. What is unknown is zero.
type State struct {
	// Bare is true of a stream with no container, and so no timestamps.
	Bare bool
	// Rate is the container's, or a bare stream's once its first frame has been read.
	Rate float64
	// Frames and Ends are what the container claims of the video: its frames, with those that an edit hides,
	// and its end on the file's clock.
	Frames int
	Ends   time.Duration
	// Claimed is how long the container says that its streams last, and Reached how long those read so far do.
	Claimed, Reached time.Duration
	// Errors counts the frames after the first that did not decode cleanly.
	Errors int
	// Torn is true if the file ended inside a packet, or could not be read on.
	Torn bool
}

// State returns what is known of the file so far.
func (r *Reader) State() State {
	s := C.weber_video_state(r.video)
	return State{
		Bare: s.bare != 0, Rate: float64(s.rate), Frames: int(min(s.frames, math.MaxInt32)), Ends: duration(s.ends),
		Claimed: duration(s.claimed), Reached: duration(s.reached), Errors: int(s.errors), Torn: s.torn != 0,
	}
}

// Close frees the reader, which must not be used again.
func (r *Reader) Close() { C.weber_video_close(r.video) }

// duration is zero for a time that is beyond any clock's.
func duration(seconds C.double) time.Duration {
	if !(math.Abs(float64(seconds)) < 4e9) {
		return 0
	}
	return time.Duration(math.Round(float64(seconds) * float64(time.Second)))
}
