package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/rosbag"
	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/flight/live"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/logreplay"
	"github.com/weber/weber/internal/setup/mountdata"
	"github.com/weber/weber/internal/setup/mountfit"
	"github.com/weber/weber/vision"
)

type mountCommand struct {
	rig            rigFlags
	bag            bagFlags
	video, log     string
	videoStart     float64
	system, logRun int
	duration       durationFlag
	asJSON, write  bool
}

func newCalibMount() *cobra.Command {
	c := mountCommand{duration: durationFlag{30 * time.Second}}
	cmd := &cobra.Command{
		Use:   "mount MISSION|FLIGHT",
		Short: "Measure the camera's rotation on the body and its delay, by rocking the vehicle",
		Long: `Measure the camera's rotation on the body and its delay, and print the mission's lines for them.

Lay out three or more markers, far apart in the image. With the propellers off, hold the vehicle
over them and rock it by 10 to 20 degrees, in roll and in pitch, for 30 s; or do so in a hover.
For a camera on a gimbal, turn that instead, in pitch and in yaw.
It works live, on a flight folder, or on a video with a log. It commands nothing, and the
mount that the mission has now plays no part.`,
		Example: `  weber calib mount mission.yaml --connect /dev/ttyAMA0,921600
  weber calib mount flights/0007
  weber calib mount mission.yaml --video mount.mp4 --log mount.tlog --video-start 28.4`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			rec, m, err := c.record(cmd, args[0])
			if err != nil {
				return err
			}
			for _, warning := range rec.Warnings {
				cmd.PrintErrln("warning:", warning)
			}
			result, err := mountfit.Fit(rec)
			if err != nil {
				return failed(err)
			}
			return c.print(cmd, args[0], m, result)
		},
	}
	c.rig.add(cmd)
	c.bag.add(cmd)
	flags := cmd.Flags()
	flags.Var(&c.duration, "duration", "how many `seconds` to watch, live, from the first marker")
	flags.StringVar(&c.video, "video", "", "a recorded video `file`, folder of images or ROS 2 bag, in place of the camera")
	flags.StringVar(&c.log, "log", "", "the .tlog, .ulg or .bin `file` that goes with --video")
	flags.Float64Var(&c.videoStart, "video-start", 0, "the autopilot's clock at frame 0, in `seconds`, to within one (default: searched for)")
	flags.IntVar(&c.system, "system", 0, "the vehicle's MAVLink `id`, in a telemetry log that holds several")
	flags.IntVar(&c.logRun, "run", 0, "use run `n` of a log in which the autopilot reboots (default: the longest)")
	flags.BoolVar(&c.write, "write", false, "put the result in the mission, keeping its comments (default: ask)")
	flags.BoolVar(&c.asJSON, "json", false, "print JSON")
	for _, liveOnly := range []string{"connect", "source", "duration"} {
		cmd.MarkFlagsMutuallyExclusive("video", liveOnly)
	}
	return cmd
}

func (c *mountCommand) record(cmd *cobra.Command, path string) (rec mountfit.Recording, m mission.Mission, err error) {
	given := cmd.Flags().Changed
	if c.video, c.log, err = c.bag.resolve(c.video, c.log); err != nil {
		return rec, m, err
	}
	if (c.video == "") != (c.log == "") {
		return rec, m, errors.New("--video and --log go together; give both, or a ROS 2 bag as --video")
	}
	if flag := firstGiven(cmd, "video-start", "system", "run"); flag != "" && c.video == "" {
		return rec, m, fmt.Errorf("--%s goes with --video and --log; give those, or leave it out", flag)
	}
	if !(math.Abs(c.videoStart) <= maxVideoStart) {
		return rec, m, fmt.Errorf(`--video-start is %v; give seconds on the autopilot's clock, as "weber log" shows them`, c.videoStart)
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		if given("video") || given("connect") || given("source") || given("duration") {
			return rec, m, fmt.Errorf("%s is a folder, and a recorded flight takes no other input; name a mission file, or leave out the flags", path)
		}
		if c.write {
			return rec, m, fmt.Errorf("%s is a recorded flight, which --write never changes; paste the lines", path)
		}
		return mountdata.FromFlight(path, c.rig.camera)
	}
	if rosbag.Is(c.video) && c.rig.camera == "" {
		m, err = logreplay.LoadMission(path, c.video) // the bag may supply the lens
	} else {
		m, err = c.rig.load(path)
	}
	if err != nil {
		return rec, m, err
	}
	if m, err = m.OnlyCamera(c.rig.camera); err != nil {
		return rec, m, err
	}
	for _, warning := range m.Warnings {
		cmd.PrintErrln("warning:", warning)
	}
	if c.video == "" {
		rec, err = c.recordLive(cmd, m)
		return rec, m, err
	}
	if spec, err := source.Parse(c.video); err == nil && spec.Live() {
		return rec, m, errors.New("--video takes a file or a folder; for a camera use --source and --connect")
	}
	var start *time.Duration
	if given("video-start") {
		start = new(time.Duration(c.videoStart * float64(time.Second)))
	} else if start, err = rosbag.SharedStart(c.video, c.log); err != nil {
		return rec, m, err
	} else if start != nil {
		c.videoStart = start.Seconds()
	}
	if given("system") {
		m.Link.System = c.system
	}
	rec, err = mountdata.FromVideo(cmd.Context(), m, c.video, c.log, c.logRun, start, func(frame vision.Frame) {
		if frame.Index%300 == 299 {
			cmd.PrintErrf("%d of %d frames read\n", frame.Index+1, frame.Total)
		}
	})
	if cmd.Context().Err() != nil {
		err = failed(errors.New("interrupted"))
	}
	return rec, m, err
}

func (c *mountCommand) recordLive(cmd *cobra.Command, m mission.Mission) (rec mountfit.Recording, err error) {
	if c.duration.Duration < 10*time.Second || c.duration.Duration > 10*time.Minute {
		return rec, fmt.Errorf("--duration %s: give from 10s to 10m", c.duration)
	}
	if err := errors.Join(live.Unnamed(m)); err != nil {
		return rec, fmt.Errorf("%w\nfor a recording, give --video and --log instead", err)
	}
	rig, err := live.Open(cmd.Context(), m)
	if err != nil {
		return rec, err
	}
	for _, warning := range rig.Mission.Warnings[len(m.Warnings):] {
		cmd.PrintErrln("warning:", warning)
	}
	cmd.PrintErrln("Waiting for the autopilot and a marker. If you hold the vehicle, take its propellers off first.")
	config := live.Config{Mission: rig.Mission, Conn: rig.Conn, Source: rig.Camera}
	rec, err = mountdata.Live(cmd.Context(), config, c.duration.Duration, printer(cmd))
	return rec, failed(err)
}
