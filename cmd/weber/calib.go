package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/outfile"
)

func init() { commands = append(commands, newCalib) }

func newCalib() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "calib",
		Short: "Read a calibration, or measure the camera's lens, mount and delay",
		Example: `  weber calib show camera.yaml
  weber calib intrinsics photos/ --board chessboard:9x6 --square 0.025 --out camera.yaml
  weber calib mount mission.yaml`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return errors.New(`say what to do: "weber calib show", "weber calib intrinsics" or "weber calib mount"`)
		},
	}
	cmd.AddCommand(newCalibShow(), newCalibIntrinsics(), newCalibMount())
	return cmd
}

// lensJSON is a lens as programs read it; an unknown size is null.
type lensJSON struct {
	Model      calib.Model `json:"model"`
	Width      *int        `json:"width"`
	Height     *int        `json:"height"`
	Fx         float64     `json:"fx"`
	Fy         float64     `json:"fy"`
	Cx         float64     `json:"cx"`
	Cy         float64     `json:"cy"`
	Distortion []float64   `json:"distortion"`
	Warnings   []string    `json:"warnings"`
}

func newLensJSON(l calib.Lens, warnings []string) lensJSON {
	out := lensJSON{Model: l.Model, Fx: l.Fx, Fy: l.Fy, Cx: l.Cx, Cy: l.Cy, Distortion: l.Distortion, Warnings: append([]string{}, warnings...)}
	if l.Width > 0 {
		out.Width, out.Height = &l.Width, &l.Height
	}
	return out
}

func lensText(l calib.Lens) string {
	size := "width       not in the file\nheight      not in the file"
	if l.Width > 0 {
		size = fmt.Sprintf("width       %d\nheight      %d", l.Width, l.Height)
	}
	return fmt.Sprintf("model       %s\n%s\nfx          %.4f\nfy          %.4f\ncx          %.4f\ncy          %.4f\ndistortion  %.7g\n",
		l.Model, size, l.Fx, l.Fy, l.Cx, l.Cy, l.Distortion)
}

// calibResult prints the warnings, and then the result for a person or for a program.
func calibResult(cmd *cobra.Command, warnings []string, text string, asJSON bool, value any) error {
	for _, warning := range warnings {
		cmd.PrintErrln("warning:", warning)
	}
	if asJSON {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(value)
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), text)
	return err
}

// lensFile is where, and in which format, a lens is to be written.
type lensFile struct{ path, format string }

func (f *lensFile) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "out", "", "write the lens to this YAML `file`")
	cmd.Flags().StringVar(&f.format, "format", "ros", "the format of --out: ros or opencv")
}

// check finds a bad name before the work is done.
func (f *lensFile) check(inputs ...string) error {
	if f.format = strings.ToLower(f.format); f.format != "ros" && f.format != "opencv" {
		return fmt.Errorf("--format %q: use ros or opencv", f.format)
	}
	if f.path == "" {
		return nil
	}
	if slices.Contains([]string{".xml", ".json", ".npz", ".npy", ".jpg", ".png"}, strings.ToLower(filepath.Ext(f.path))) {
		return fmt.Errorf("--out %s: the lens is written as YAML; give a name that ends in .yaml", f.path)
	}
	if err := outfile.Flag("--out", f.path).Spare(inputs); err != nil {
		return err
	}
	if outfile.HoldsMission(f.path) {
		return fmt.Errorf("--out %s would replace a mission; give the lens a file of its own, and name that in camera.calibration", f.path)
	}
	return outfile.CheckWritable(f.path)
}

func (f *lensFile) write(lens calib.Lens) error {
	if f.format == "opencv" {
		return outfile.WriteBytes(f.path, lens.OpenCV())
	}
	return outfile.WriteBytes(f.path, lens.ROS())
}
