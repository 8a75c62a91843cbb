package main

import (
	"github.com/spf13/cobra"

	"github.com/weber/weber/calib"
)

func newCalibShow() *cobra.Command {
	var options calib.LoadOptions
	var out lensFile
	var asJSON bool
	var topic topicFlag
	cmd := &cobra.Command{
		Use:   "show FILE",
		Short: "Show, check or convert a calibration file",
		Long: `Show the lens in a calibration file, and say what looks wrong with it.

It reads the files of OpenCV, ROS (bags too), Kalibr, mrcal, PhotonVision, MATLAB, RealSense, Luxonis OAK,
ZED, Basalt, COLMAP, ViSP, Gyroflow, CamOdoCal, Open3D and Gazebo; plain JSON and YAML; and NumPy's arrays.`,
		Example: `  weber calib show camera.yaml
  weber calib show camchain.yaml --camera cam1 --out camera.yaml
  weber calib show matrix.npy --distortion dist.npy --model fisheye --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := out.check(args[0], options.Distortion); err != nil {
				return err
			}
			name, err := topic.in(args[0])
			if err != nil {
				return err
			}
			lens, warnings, err := calib.Load(name, options)
			if err != nil {
				return err
			}
			if out.path != "" {
				if err := out.write(lens); err != nil {
					return failed(err)
				}
			}
			return calibResult(cmd, warnings, lensText(lens), asJSON, newLensJSON(lens, warnings))
		},
	}
	cmd.Flags().StringVar(&options.Camera, "camera", "", "the `name` of the camera, in a file that holds several")
	cmd.Flags().StringVar(&options.Model, "model", "", "the lens `model`, where the file does not say: plumb_bob or equidistant")
	cmd.Flags().StringVar(&options.Distortion, "distortion", "", "the `file` with the distortion coefficients, for a .npy or text pair")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	topic.add(cmd, "topic", "the CameraInfo")
	out.addFlags(cmd)
	return cmd
}
