package rerun

import (
	"context"
	"errors"
	"io"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/flight/detect"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/export"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
	"github.com/weber/weber/vision"
)

// Request is a replay as a user asks for it.
type Request struct {
	// FromVideo has the mission's detector search the recorded video again.
	FromVideo bool
	// CSV, if set, is the path of a table of the replayed steps.
	CSV       string
	Observers []flight.Observer
}

// Run replays the flight under the mission.
func (r Request) Run(ctx context.Context, f *folder.Flight, m mission.Mission) (result Result, err error) {
	options := Options{Audience: Audience{Observers: r.Observers, Decode: vision.DecodeJPEG}}
	if r.FromVideo {
		detector, err := detect.New(m)
		if err != nil {
			return result, err
		}
		defer detector.Close()
		options.Detect = detectInJPEG(detector)
	}
	if r.CSV == "" {
		return Run(ctx, f, m, options)
	}
	err = outfile.Write(r.CSV, func(w io.Writer) (err error) {
		table := export.NewTable(w, transcribe.StoreMission(m), r.FromVideo || Changed(f, m))
		options.Each = table.Add
		if result, err = Run(ctx, f, m, options); err != nil {
			return err
		}
		return table.Flush()
	})
	return result, err
}

func detectInJPEG(detector detect.Detector) Detector {
	return func(jpeg []byte, expected []bearings.Sighting) ([]bearings.Sighting, error) {
		img, err := vision.DecodeJPEG(jpeg)
		if err != nil {
			return nil, errors.Join(ErrPicture, err)
		}
		return detector.Detect(img, expected)
	}
}
