package rerun

import (
	"errors"
	"image"
	"io/fs"

	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

// Audience shows a replay to a flight's observers.
type Audience struct {
	Observers []flight.Observer
	// Decode expands one of the video's JPEGs.
	Decode func(jpeg []byte) (*image.Gray, error)

	video *transcribe.Videos
}

// open finds the pictures; a flight without video is shown without them.
func (a *Audience) open(f *folder.Flight) (err error) {
	if len(a.Observers) == 0 {
		return nil
	}
	if a.video, err = transcribe.OpenVideos(f); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func (a *Audience) close() {
	if a.video != nil {
		_ = a.video.Close()
	}
}

// show takes a replayed step, and its frame as it was recorded.
func (a *Audience) show(stored folder.Step, recorded *folder.Frame) {
	if len(a.Observers) == 0 {
		return
	}
	step := flight.Step{
		Input: transcribe.Input(stored.Input), Output: transcribe.Output(stored.Output), Latency: stored.Latency,
		Notices: transcribe.Each(stored.Notices, func(n folder.Notice) flight.Notice { return flight.Notice(n) }),
	}
	var img *image.Gray
	if a.video != nil && step.Input.Frame != nil {
		// A picture that is absent or damaged is left out.
		jpeg, _ := a.video.Find(*recorded)
		img, _ = a.Decode(jpeg)
	}
	for _, o := range a.Observers {
		if img != nil {
			o.Image(img, *step.Input.Frame)
		}
		o.Step(step)
	}
}
