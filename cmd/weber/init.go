package main

import (
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/mission/missionfile"
)

func init() { commands = append(commands, newInit) }

func newInit() *cobra.Command {
	draft := missionfile.NewDraft()
	cmd := &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented mission to start from",
		Long: `Write a commented mission to FILE: mission.yaml by default, or standard output for "-".
It never replaces a file.`,
		Example: `  weber init
  weber init boat.yaml --ids 10,11,12,13 --size 0.5 --height 9 --source libcamera --connect /dev/ttyAMA0,921600`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := append(args, "mission.yaml")[0]
			if info, err := os.Stat(path); err == nil && info.IsDir() {
				path = filepath.Join(path, "mission.yaml")
			}
			rebase(cmd, &draft, filepath.Dir(path))
			text, _, err := draft.Render()
			if err != nil {
				return err
			}
			if path == "-" {
				_, err = cmd.OutOrStdout().Write(text)
				return failed(err)
			}
			if err := outfile.WriteNew(path, text); err != nil {
				return err
			}
			return printLines(cmd, nextSteps(path, draft))
		},
	}
	flags := cmd.Flags()
	flags.IntSliceVar(&draft.IDs, "ids", draft.IDs, "the beacons' marker `ids`")
	flags.StringVar(&draft.Dictionary, "dictionary", draft.Dictionary, "the markers' `dictionary`")
	flags.Float64Var(&draft.Size, "size", draft.Size, "the side of a marker's black square, in `metres`")
	flags.Float64Var(&draft.Height, "height", draft.Height, "the height to hold, in `metres`")
	flags.StringVar(&draft.Source, "source", draft.Source, "the `camera`")
	flags.StringVar(&draft.Calibration, "calibration", draft.Calibration, "the lens's `file`")
	flags.StringVar(&draft.Endpoint, "connect", draft.Endpoint, "the autopilot's `endpoint`")
	flags.StringVar(&draft.Folder, "recordings", draft.Folder, "the `folder` in which flights are kept")
	flags.StringSliceVar(&draft.Cameras, "cameras", nil,
		"several cameras, by the `ways` that they face: front, right, back, left, down or up")
	flags.BoolVar(&draft.Gimbal, "gimbal", false, "the camera is on a MAVLink gimbal")
	cmd.MarkFlagsMutuallyExclusive("source", "cameras")
	cmd.MarkFlagsMutuallyExclusive("gimbal", "cameras")
	return cmd
}

// rebase makes the paths that the user typed lead to the same files from the mission's folder.
func rebase(cmd *cobra.Command, draft *missionfile.Draft, dir string) {
	paths := map[string]*string{"calibration": &draft.Calibration, "recordings": &draft.Folder}
	if spec, err := source.Parse(draft.Source); err == nil && spec.Kind == source.Path {
		paths["source"] = &draft.Source
	}
	for flag, path := range paths {
		if !cmd.Flags().Changed(flag) || dir == "." || filepath.IsAbs(*path) {
			continue
		}
		from, _ := filepath.Abs(dir)
		to, _ := filepath.Abs(*path)
		if relative, err := filepath.Rel(from, to); err == nil {
			*path = relative
		}
	}
}

func nextSteps(path string, draft missionfile.Draft) []string {
	lines := []string{"Wrote " + path + ". Edit it, and then:"}
	for _, lens := range draft.Calibrations() {
		if !filepath.IsAbs(lens) {
			lens = filepath.Join(filepath.Dir(path), lens)
		}
		if _, err := os.Stat(lens); err != nil {
			lines = append(lines, `  copy your calibration to `+lens+`, or make it with "weber calib intrinsics"`)
		}
	}
	return append(lines,
		"  weber plan "+path+"      to find the heights that suit your layout",
		"  weber markers "+path+"   to print the markers",
		"  weber check "+path+"     to test the camera and the link on the bench")
}
