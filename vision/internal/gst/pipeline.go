package gst

/*
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include "bridge.h"
*/
import "C"

import (
	"errors"
	"fmt"
	"io"
	"sync"
	"time"
	"unsafe"

	"github.com/weber/weber/internal/base/source"
)

const (
	sinkName = "weber_sink"
	// lumaFirst lists formats that begin with a whole plane of 8-bit luma.
	// The converter passes these through untouched.
	lumaFirst = "video/x-raw,format=(string){GRAY8,I420,YV12,NV12,NV21,Y42B,Y444}"
)

type text [C.WEBER_GST_TEXT]C.char

func (t *text) String() string { return C.GoString(&t[0]) }

var load = sync.OnceValue(func() error {
	var reason text
	if C.weber_gst_load(&reason[0]) == 0 {
		return fmt.Errorf("GStreamer cannot be loaded (%s); install gstreamer1.0-plugins-base and gstreamer1.0-plugins-good", &reason)
	}
	return nil
})

// Pipeline is a running pipeline. Its methods are for one goroutine at a time.
type Pipeline struct {
	c      C.weber_gst
	frame  C.weber_gst_frame
	reason text
	bell   *bell
}

// Luma is a frame's brightness plane, in GStreamer's memory.
type Luma struct {
	Pix                   []byte
	Width, Height, Stride int
	// Age is the time since the source captured the frame, or negative where it does not say.
	Age time.Duration
}

// Start runs the elements into a sink that keeps only the newest frame. With paced, frames
// are held back until their timestamps, which plays a file at its own rate.
func Start(elements string, paced bool) (*Pipeline, error) {
	if err := load(); err != nil {
		return nil, err
	}
	description := C.CString(fmt.Sprintf("%s ! videoconvert ! %s ! appsink name=%s max-buffers=1 drop=true enable-last-sample=false sync=%t",
		elements, lumaFirst, sinkName, paced))
	defer C.free(unsafe.Pointer(description))
	sink := C.CString(sinkName)
	defer C.free(unsafe.Pointer(sink))

	bell, err := newBell()
	if err != nil {
		return nil, err
	}
	p := &Pipeline{bell: bell}
	if C.weber_gst_start(&p.c, description, sink, C.int(bell.ringer), &p.reason[0]) == 0 {
		p.Close()
		return nil, errors.New(explain(p.reason.String()))
	}
	return p, nil
}

// Pull waits for a frame and lends it to use. It returns false if none came in time, and
// io.EOF at the end of the stream.
func (p *Pipeline) Pull(wait time.Duration, use func(Luma)) (bool, error) {
	if err := p.bell.await(wait); err != nil {
		return false, err
	}
	switch C.weber_gst_pull(&p.c, &p.frame, &p.reason[0]) {
	case C.WEBER_GST_NOTHING:
		return false, nil
	case C.WEBER_GST_END:
		return false, io.EOF
	case C.WEBER_GST_ERROR:
		return false, errors.New(explain(p.reason.String()))
	}
	defer C.weber_gst_release(&p.frame)
	whole := unsafe.Slice((*byte)(p.frame.pixels), p.frame.size)
	luma := Luma{
		Pix:   whole[min(p.frame.offset, p.frame.size):],
		Width: int(p.frame.width), Height: int(p.frame.height), Stride: p.stride(),
		Age: time.Duration(p.frame.age_ns),
	}
	sized := luma.Width > 0 && luma.Height > 0 && luma.Stride >= luma.Width
	if !sized || len(luma.Pix) < luma.Stride*(luma.Height-1)+luma.Width {
		return false, fmt.Errorf("a %dx%d frame has only %d bytes; correct the pipeline's caps", luma.Width, luma.Height, len(luma.Pix))
	}
	use(luma)
	return true, nil
}

// stride is the one that the frame states, or else that its size shows, or else GStreamer's usual one.
func (p *Pipeline) stride() int {
	f := &p.frame
	if f.stride != 0 {
		return int(f.stride)
	}
	if stride, ok := source.PaddedStride(C.GoString(f.format), int(f.size), int(f.width), int(f.height)); ok {
		return stride
	}
	return (int(f.width) + 3) &^ 3
}

// Close stops the pipeline and frees its camera or port.
func (p *Pipeline) Close() {
	C.weber_gst_stop(&p.c)
	p.bell.close()
}
