package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/sim/bench"
	"github.com/weber/weber/vision"
)

func init() { commands = append(commands, newBench) }

type benchFlags struct {
	video  string
	camera string
	marker markerFlags
	frames int
	asJSON bool
}

func newBench() *cobra.Command {
	var f benchFlags
	cmd := &cobra.Command{
		Use:   "bench {MISSION --video FILE | FILE --dictionary NAME}",
		Short: "Measure this computer's speed on a video of markers",
		Long: `Time weber's detector beside OpenCV's default one on the same frames, and the whole process.

With a mission, it times each stage from frame to setpoint, and records as the mission says, into a
temporary folder. The flight loop runs against a simulated vehicle that hovers; nothing connects to
an autopilot. With only a dictionary, it follows every marker, as weber detect does.

The tables give the processor time of one thread, and leave out decoding the video.
The whole process's share of a core counts that decoding, which a camera's raw frames do not need.`,
		Example: `  weber bench mission.yaml --video flight.mp4
  weber bench clip.mp4 --dictionary 4x4_50
  weber bench mission.yaml --video frames/ --frames 100 --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	cmd.Flags().StringVar(&f.video, "video", "", "a video `file`, or a folder of images, that shows the markers")
	cmd.Flags().StringVar(&f.camera, "camera", "", "the `name` of the camera that took it, if the mission has several")
	f.marker.add(cmd)
	cmd.Flags().IntVar(&f.frames, "frames", 1000, "stop after this `many` frames")
	cmd.Flags().BoolVar(&f.asJSON, "json", false, "print JSON")
	return cmd
}

// subject returns the mission, or nil if there is only a dictionary.
func (f *benchFlags) subject(cmd *cobra.Command, args []string) (*mission.Mission, error) {
	styled := slices.ContainsFunc([]string{"dictionary", "border", "inverted"}, cmd.Flags().Changed)
	if styled && f.video == "" && len(args) == 1 {
		f.video, args = args[0], nil
	}
	switch {
	case f.video == "":
		return nil, errors.New("give a mission and --video flight.mp4, or a video and --dictionary 4x4_50")
	case f.frames < 1:
		return nil, fmt.Errorf("--frames is %d; give at least 1", f.frames)
	case len(args) == 0:
		return nil, f.marker.check()
	case styled:
		return nil, errors.New("the mission says which markers to look for; leave out either it or the markers' flags")
	}
	m, err := missionfile.Load(args[0])
	if err == nil {
		m, err = m.OnlyCamera(f.camera)
	}
	return &m, err
}

func (f *benchFlags) run(cmd *cobra.Command, args []string) error {
	m, err := f.subject(cmd, args)
	if err != nil {
		return err
	}
	var mode vision.SourceOptions
	if m != nil {
		mode = vision.SourceOptions{Width: m.Camera.Width, Height: m.Camera.Height, FPS: m.Camera.FPS}
	}
	source, err := vision.Open(f.video, mode)
	if err != nil {
		return err
	}
	progress := newFlightProgress(cmd, "measuring", 1, !f.asJSON)
	warn := func(text string) { cmd.PrintErrln("warning:", text) }
	options := bench.Options{MaxFrames: f.frames, Progress: progress.set, Warn: warn}
	var result bench.Result
	if m != nil {
		result, err = bench.Run(cmd.Context(), *m, source, options)
	} else {
		result, err = bench.RunForAnyID(cmd.Context(), f.marker.Marker, source, options)
	}
	progress.close()
	switch err = errors.Join(err, source.Close()); {
	case cmd.Context().Err() != nil:
		return failed(errors.New("interrupted"))
	case err != nil:
		return fmt.Errorf("%s: %w", f.video, err)
	case result.Sightings == 0:
		warn(`no frame shows a wanted marker, so only searching was timed; "weber detect" says what is there`)
	}
	if f.asJSON {
		return failed(json.NewEncoder(cmd.OutOrStdout()).Encode(result))
	}
	_, err = io.WriteString(cmd.OutOrStdout(), benchText(result, m != nil))
	return failed(err)
}

func benchText(r bench.Result, flown bool) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d frames of %dx%d, %d sightings, on one thread\n\n", r.Frames, r.Width, r.Height, r.Sightings)
	fmt.Fprintf(&text, "%-22s %9s %9s\n", "detector", "ms/frame", "recall")
	fmt.Fprintf(&text, "%-22s %9.2f %8.1f%%\n", "OpenCV's default", r.OpenCVMS, 100*r.OpenCVRecall)
	ours := func(name string, ms, recall float64) {
		fmt.Fprintf(&text, "%-22s %9.2f %8.1f%%   %.1f times as fast\n", name, ms, 100*recall, r.OpenCVMS/ms)
	}
	ours("weber, cold search", r.ColdMS, r.ColdRecall)
	ours("weber, tracking", r.WeberMS, r.WeberRecall)

	fmt.Fprintf(&text, "\n%-22s %9s %9s %9s\n", "stage, in ms", "median", "99%", "worst")
	row := func(name string, t bench.Timing) {
		fmt.Fprintf(&text, "%-22s %9.3f %9.3f %9.3f\n", name, t.Median, t.P99, t.Worst)
	}
	row("track and search", r.Stages.Track)
	work := "decoding"
	if flown {
		row("predict the windows", r.Stages.Predict)
		row("estimate and guide", r.Stages.Guide)
		row("frame to setpoint", r.Stages.Total)
	}
	if r.RecordedBytes > 0 {
		work = fmt.Sprintf("decoding, and recording %.1f GB an hour", r.RecordedBytes/1e9)
	}
	fmt.Fprintf(&text, "\nThe whole process, with %s, takes %.2f ms a frame.\n", work, r.ProcessMS)
	fmt.Fprintf(&text, "At %.4g frames a second that is %.1f%% of one core.\n", r.FPS, 100*r.CoreShare)
	if r.Stages.Total.Mean*r.FPS/1000 > 0.7 || r.CoreShare > 0.7*float64(runtime.NumCPU()) {
		text.WriteString("That leaves too little to spare: lower camera.size or camera.fps.\n")
	}
	return text.String()
}
