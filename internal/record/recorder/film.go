package recorder

import (
	"image"

	"github.com/weber/weber/internal/flight/control"
	"github.com/weber/weber/internal/record/transcribe"
)

// film records one camera's pictures.
type film struct {
	video *video
	lean  *lean // nil unless the recording is
}

// filmFiles are a film's. Only a lean one has windows.
type filmFiles struct{ pictures, stamps, windows *file }

func newFilm(files filmFiles, fps float64, pace pacing, lost *losses) film {
	f := film{video: newVideo(files.pictures, files.stamps, fps, pace, lost)}
	if files.windows != nil {
		f.lean = &lean{windows: newVideo(files.windows, nil, fps, pace, lost), last: map[int]lastSighting{}}
	}
	return f
}

func (f film) offer(img *image.Gray, found control.Frame) {
	if f.lean != nil {
		if layout, whole := f.lean.choose(img.Rect.Size(), found); !whole {
			f.lean.windows.offer(img, transcribe.Stamp(found), &layout)
			return
		}
	}
	f.video.offer(img, transcribe.Stamp(found), nil)
}

func (f film) finish() {
	f.video.finish()
	if f.lean != nil {
		f.lean.windows.finish()
	}
}
