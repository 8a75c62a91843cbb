package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/weber/weber/examples"
	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/record/export"
	"github.com/weber/weber/internal/record/report"
	"github.com/weber/weber/internal/sim/render"
)

func init() { commands = append(commands, newDemo) }

func newDemo() *cobra.Command {
	var s simulation
	var out string
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Watch a simulated vehicle find the point from camera frames",
		Long: `Watch a simulated vehicle find the point from camera frames.

Flies 30 s of the "still" scenario on the built-in simulator, and leaves a report,
a trajectory plot, an annotated video, the recording, and the sample scenarios
to edit and run with "weber sim". It needs no camera, autopilot or network.`,
		Example: "  weber demo\n  weber demo --model ardupilot --law damped-sliding --out second-demo",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if _, err := s.changes(cmd); err != nil {
				return err
			}
			dir, err := outfile.MakeFolder(out, "weber-demo")
			if err != nil {
				return err
			}
			return s.demo(cmd, dir)
		},
	}
	s.addScenarioFlags(cmd)
	s.page.addPaced(cmd)
	cmd.Flag("duration").Usage = "how long to fly, in seconds or as a `time` such as 2m (default 30s)"
	cmd.Flags().StringVar(&out, "out", "", "write to this new or empty `folder` (default: weber-demo, numbered if that exists)")
	return cmd
}

func (s *simulation) demo(cmd *cobra.Command, dir string) error {
	const videoFPS, length = 10, 30 * time.Second
	in := func(name string) string { return filepath.Join(dir, name) }
	scenarios, err := fs.Sub(examples.FS, "scenarios")
	if err == nil {
		err = os.CopyFS(in("scenarios"), scenarios)
	}
	if err != nil {
		return failed(err)
	}
	s.duration.Duration = cmp.Or(s.duration.Duration, length)
	scenario, err := s.load(cmd, in("scenarios/still.yaml"))
	if err != nil {
		return err
	}
	look := render.Typical()
	look.Detailed = true
	s.record, s.csv, s.options.Image = in("flight"), in("trajectory.csv"), &look
	result, err := s.fly(cmd, scenario)
	if err != nil {
		return err
	}
	verdict := s.print(cmd, result)

	ctx := cmd.Context()
	bar := newFlightProgress(cmd, "drawing the video", result.Duration, true)
	err = export.Video(ctx, s.record, in("video.mp4"), export.VideoOptions{FPS: videoFPS, Progress: func(done time.Duration) { bar.set(done.Seconds()) }})
	bar.close()
	err = errors.Join(err,
		report.WriteTrack(ctx, s.record, in("trajectory.png")), report.Write(ctx, s.record, in("report.html")))
	if err != nil {
		return failed(err)
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "report  %s\nplot    %s\nvideo   %s\nnext    weber sim %s\n",
		in("report.html"), in("trajectory.png"), in("video.mp4"), in("scenarios/convoy.yaml"))
	return errors.Join(verdict, failed(err))
}
