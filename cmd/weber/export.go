package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/record/export"
	"github.com/weber/weber/internal/record/report"
	"github.com/weber/weber/recordings/folder"
)

func init() { commands = append(commands, newExport) }

// exportKind is one of the files that export can write.
type exportKind struct {
	flag, usage string
	// standard is its name in the flight's folder when no output is named, or empty if it is not written then.
	standard string
	write    func(ctx context.Context, dir, out string) error
	path     string
}

func newExport() *cobra.Command {
	var camera string
	video := func(ctx context.Context, dir, out string) error { return exportVideo(ctx, dir, out, camera) }
	kinds := []exportKind{
		{flag: "csv", usage: "write a row for each step to `FILE`", standard: "steps.csv", write: export.CSV},
		{flag: "mcap", usage: "write MCAP for Foxglove and PlotJuggler to `FILE`", standard: "flight.mcap", write: export.MCAP},
		{flag: "plot", usage: "write a PNG of the track and the error to `FILE`", write: report.WriteTrack},
		{flag: "video", usage: "write the annotated video to `FILE` (.mp4, .mov, .mkv or .avi)", standard: "annotated.mp4", write: video},
	}
	cmd := &cobra.Command{
		Use:   "export DIR",
		Short: "Turn a recorded flight into CSV, MCAP or an annotated video",
		Long: "Turn a recorded flight into files for other tools.\n" +
			"With no output named, write steps.csv, flight.mcap and annotated.mp4 in the flight's folder.",
		Example: "  weber export flights/0007-2026-05-17-143005 --csv steps.csv --mcap flight.mcap --video annotated.mp4",
		Args:    oneFlight,
		RunE:    func(cmd *cobra.Command, args []string) error { return runExport(cmd, args[0], kinds) },
	}
	cmd.Flags().StringVar(&camera, "camera", "", "the `name` of the camera that the video shows (default: the first)")
	for i, kind := range kinds {
		cmd.Flags().StringVar(&kinds[i].path, kind.flag, "", kind.usage)
	}
	return cmd
}

func runExport(cmd *cobra.Command, dir string, kinds []exportKind) error {
	if _, err := folder.Open(dir); err != nil {
		return err
	}
	chosen, named, err := chooseExports(dir, kinds)
	if err != nil {
		return err
	}
	for _, kind := range chosen {
		switch err := kind.write(cmd.Context(), dir, kind.path); {
		case errors.Is(err, export.ErrNoVideo) && !named:
			cmd.PrintErrln("warning:", err)
		case err != nil:
			return err
		default:
			cmd.PrintErrln("wrote", kind.path)
		}
	}
	return nil
}

// chooseExports checks every output before any is written.
func chooseExports(dir string, kinds []exportKind) (chosen []exportKind, named bool, err error) {
	var outputs []outfile.Output
	for _, kind := range kinds {
		if kind.path == "" {
			continue
		}
		if kind.flag == "plot" && !strings.EqualFold(filepath.Ext(kind.path), ".png") {
			return nil, true, fmt.Errorf("--plot %s: the picture is a PNG; give a name that ends in .png", kind.path)
		}
		chosen, outputs = append(chosen, kind), append(outputs, outfile.Flag("--"+kind.flag, kind.path))
	}
	if chosen != nil {
		return chosen, true, outfile.RefuseClash(nil, outputs...)
	}
	for _, kind := range kinds {
		if kind.standard == "" {
			continue
		}
		kind.path = filepath.Join(dir, kind.standard)
		if _, err := os.Lstat(kind.path); err == nil {
			return nil, false, fmt.Errorf("%s exists; to replace it, name it with --%s", kind.path, kind.flag)
		}
		chosen = append(chosen, kind)
	}
	return chosen, false, nil
}

func exportVideo(ctx context.Context, dir, out, camera string) error {
	bar := progressbar.NewOptions(-1, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionClearOnFinish(),
		progressbar.OptionSetDescription("seconds of video drawn"), progressbar.OptionShowCount(),
		progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetVisibility(term.IsTerminal(int(os.Stderr.Fd()))))
	defer func() { _ = bar.Finish() }()
	progress := func(done time.Duration) { _ = bar.Set(int(done.Seconds())) }
	return export.Video(ctx, dir, out, export.VideoOptions{Camera: camera, Progress: progress})
}
