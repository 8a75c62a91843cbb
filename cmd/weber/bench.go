package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/sim/bench"
	"github.com/weber/weber/vision"
)

func init() { commands = append(commands, newBench) }

func newBench() *cobra.Command {
	var video string
	var frames int
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "bench MISSION --video FILE",
		Short: "Measure this computer's speed on a video of the beacons",
		Long: `Time each stage from frame to setpoint, beside OpenCV's default detector on the same frames.

Times are the processor time of one thread, and leave out decoding the video. The flight loop
runs against a simulated vehicle that hovers; nothing connects to an autopilot.`,
		Example: `  weber bench mission.yaml --video flight.mp4
  weber bench mission.yaml --video frames/ --frames 100 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if video == "" {
				return errors.New("give a video of the beacons, as in --video flight.mp4")
			}
			if frames < 1 {
				return fmt.Errorf("--frames is %d; give at least 1", frames)
			}
			m, err := missionfile.Load(args[0])
			if err != nil {
				return err
			}
			source, err := vision.Open(video, vision.SourceOptions{Width: m.Camera.Width, Height: m.Camera.Height, FPS: m.Camera.FPS})
			if err != nil {
				return err
			}
			progress := newFlightProgress(cmd, "measuring", 1, !asJSON)
			warn := func(text string) { cmd.PrintErrln("warning:", text) }
			result, err := bench.Run(cmd.Context(), m, source, bench.Options{MaxFrames: frames, Progress: progress.set, Warn: warn})
			progress.close()
			switch err = errors.Join(err, source.Close()); {
			case cmd.Context().Err() != nil:
				return failed(errors.New("interrupted"))
			case err != nil:
				return fmt.Errorf("%s: %w", video, err)
			case result.Sightings == 0:
				warn("no frame shows a beacon of this mission, so only searching was timed; check marker.dictionary and the ids")
			}
			if asJSON {
				return failed(json.NewEncoder(cmd.OutOrStdout()).Encode(result))
			}
			_, err = io.WriteString(cmd.OutOrStdout(), benchText(result, m.Camera.FPS))
			return failed(err)
		},
	}
	cmd.Flags().StringVar(&video, "video", "", "a video `file`, or a folder of images, that shows the mission's beacons")
	cmd.Flags().IntVar(&frames, "frames", 1000, "stop after this `many` frames")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func benchText(r bench.Result, fps float64) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d frames of %dx%d, %d sightings of beacons, on one thread\n\n", r.Frames, r.Width, r.Height, r.Sightings)
	fmt.Fprintf(&text, "%-22s %9s %9s\n", "detector", "ms/frame", "recall")
	fmt.Fprintf(&text, "%-22s %9.2f %8.1f%%\n", "OpenCV's default", r.OpenCVMS, 100*r.OpenCVRecall)
	fmt.Fprintf(&text, "%-22s %9.2f %8.1f%%   %.1f times as fast\n", "weber, cold search", r.ColdMS, 100*r.ColdRecall, r.OpenCVMS/r.ColdMS)
	fmt.Fprintf(&text, "%-22s %9.2f %8.1f%%   %.1f times as fast\n", "weber, tracking", r.WeberMS, 100*r.WeberRecall, r.OpenCVMS/r.WeberMS)

	fmt.Fprintf(&text, "\n%-22s %9s %9s %9s\n", "stage, in ms", "median", "99%", "worst")
	row := func(name string, t bench.Timing) {
		fmt.Fprintf(&text, "%-22s %9.3f %9.3f %9.3f\n", name, t.Median, t.P99, t.Worst)
	}
	row("predict the windows", r.Stages.Predict)
	row("track and search", r.Stages.Track)
	row("estimate and guide", r.Stages.Guide)
	row("frame to setpoint", r.Stages.Total)

	share := r.Stages.Total.Mean * fps / 1000
	fmt.Fprintf(&text, "\nAt %g frames a second this takes %.1f%% of one core.\n", fps, 100*share)
	if share > 0.7 {
		text.WriteString("That leaves too little to spare: lower camera.size or camera.fps.\n")
	}
	return text.String()
}
