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
	"github.com/weber/weber/internal/record/report"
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
	// MaxError, if set, asks for a verdict against that limit in metres.
	MaxError float64
}

// Run replays the flight under the mission.
func (r Request) Run(ctx context.Context, f *folder.Flight, m mission.Mission) (result Result, err error) {
	options := Options{Audience: Audience{Observers: r.Observers, Decode: vision.DecodeJPEG}}
	if r.FromVideo {
		// A detector tracks from frame to frame, so each camera has its own.
		detectors := make([]detect.Detector, len(m.Cameras()))
		for i := range detectors {
			if detectors[i], err = detect.New(m); err != nil {
				return result, err
			}
			defer detectors[i].Close()
		}
		options.Detect = detectInJPEG(detectors)
	}
	header := f.Header
	header.Mission = transcribe.StoreMission(m)
	referee := report.NewReferee(header)
	err = outfile.WriteIfNamed(r.CSV, func(w io.Writer) (err error) {
		var table *export.Table
		if w != nil {
			table = export.NewTable(w, header.Mission, r.FromVideo || header.DryRun || Changed(f, m))
		}
		options.Each = func(step folder.Step) error {
			if r.MaxError != 0 {
				referee.Add(step)
			}
			if table == nil {
				return nil
			}
			return table.Add(step)
		}
		if result, err = Run(ctx, f, m, options); err != nil || table == nil {
			return err
		}
		return table.Flush()
	})
	if r.MaxError != 0 {
		result.Verdict = new(referee.Verdict(r.MaxError))
	}
	return result, err
}

func detectInJPEG(detectors []detect.Detector) Detector {
	return func(camera int, jpeg []byte, expected []bearings.Sighting) ([]bearings.Sighting, error) {
		img, err := vision.DecodeJPEG(jpeg)
		if err != nil {
			return nil, errors.Join(ErrPicture, err)
		}
		return detectors[camera].Detect(img, expected)
	}
}
