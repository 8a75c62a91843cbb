package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/export"
	"github.com/weber/weber/internal/record/rerun"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
	"github.com/weber/weber/vision"
)

// folderReplay is the half of the replay command that takes a flight folder.
type folderReplay struct {
	verify, fromVideo bool
	mission           string
	page              pageFlags
}

func (r *folderReplay) addFlags(cmd *cobra.Command) {
	r.page.addPaced(cmd)
	cmd.Flags().BoolVar(&r.verify, "verify", false, "with DIR: exit 1, showing the first difference, unless every output is the recorded one")
	cmd.Flags().BoolVar(&r.fromVideo, "from-video", false, "with DIR: detect the markers again in the recorded video")
	cmd.Flags().StringVar(&r.mission, "mission", "", "with DIR: replay under the mission in `FILE`, open loop")
}

func (r *folderReplay) run(cmd *cobra.Command, dir, law, csvPath string, asJSON bool) error {
	f, err := folder.Open(dir)
	if err != nil {
		return err
	}
	m, err := r.chooseMission(cmd, f, law)
	if err != nil {
		return err
	}
	if err := refuseClash([]string{m.Path, m.Camera.Calibration}, flagFile{"--csv", csvPath}); err != nil {
		return err
	}
	watchers, closePage, err := r.page.watchRerun(cmd, "replay", m, true)
	if err != nil {
		return err
	}
	defer closePage()
	result, err := r.replay(cmd.Context(), f, m, csvPath, watchers)
	if err != nil {
		return err
	}
	for _, flaw := range result.Flaws {
		cmd.PrintErrln("warning:", flaw)
	}
	if asJSON {
		err = json.NewEncoder(cmd.OutOrStdout()).Encode(result)
	} else {
		err = printLines(cmd, result.Describe(f.Header, m.Law.Name, r.verify))
	}
	switch {
	case err != nil || !r.verify:
		return err
	case result.First != nil:
		return failed(fmt.Errorf("%s is not reproduced: the first difference is in %s at step %d", dir, result.First.Fields[0].Key, result.First.Step))
	}
	return nil
}

func (r *folderReplay) chooseMission(cmd *cobra.Command, f *folder.Flight, law string) (mission.Mission, error) {
	m, warnings, err := rerun.Choose(f, r.mission)
	if err == nil && !r.fromVideo && rerun.NeedsVideo(f, m) {
		warnings = append(warnings, "this mission lists markers that the flight did not look for; add --from-video to find them")
	}
	for _, warning := range warnings {
		cmd.PrintErrln("warning:", warning)
	}
	if err != nil || law == "" {
		return m, err
	}
	name, err := pick("--law", law, guidance.Names())
	m.Law = mission.Law{Name: name}
	return m, err
}

func (r *folderReplay) replay(ctx context.Context, f *folder.Flight, m mission.Mission, csvPath string, watchers []flight.Observer) (result rerun.Result, err error) {
	options := rerun.Options{Audience: rerun.Audience{Observers: watchers, Decode: vision.DecodeJPEG}}
	if r.fromVideo {
		tracker, err := vision.NewTracker(m.Marker.Dictionary, transcribe.Each(m.Beacons, func(b mission.Beacon) int { return b.ID }))
		if err != nil {
			return result, err
		}
		defer tracker.Close()
		options.Detect = detectInJPEG(tracker)
	}
	if csvPath == "" {
		return rerun.Run(ctx, f, m, options)
	}
	err = outfile.Write(csvPath, func(w io.Writer) (err error) {
		table := export.NewTable(w, transcribe.StoreMission(m), r.fromVideo || rerun.Changed(f, m))
		options.Each = table.Add
		if result, err = rerun.Run(ctx, f, m, options); err != nil {
			return err
		}
		return table.Flush()
	})
	return result, err
}

func detectInJPEG(tracker *vision.Tracker) rerun.Detector {
	return func(jpeg []byte, expected []bearings.Sighting) ([]bearings.Sighting, error) {
		img, err := vision.DecodeJPEG(jpeg)
		if err != nil {
			return nil, errors.Join(rerun.ErrPicture, err)
		}
		found, err := tracker.Track(img, transcribe.Each(expected, func(s bearings.Sighting) vision.Marker { return vision.Marker(s) }))
		return transcribe.Each(found, func(m vision.Marker) bearings.Sighting { return bearings.Sighting(m) }), err
	}
}
