package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/weber/weber/internal/base/rosbag"
	"github.com/weber/weber/recordings/folder"
)

func init() { commands = append(commands, newReplay) }

func newReplay() *cobra.Command {
	var ofFolder folderReplay
	var ofLog logReplay
	var law, csvPath string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "replay {DIR | MISSION --video V --log L | MISSION --video BAG}",
		Short: "Run a recorded flight again, or any video with its autopilot's log",
		Long: `Run guidance again on recorded data. Nothing is connected, and nothing is sent.

With DIR, a flight that weber recorded, the recorded inputs give the same outputs.

With MISSION, any video and a .tlog, .ulg or .bin of the same flight give the beacons' bearings
and the commands that weber would have sent. Without --video-start, the video's place in the
log is found by matching the markers' motion in the image with the logged attitude.
A ROS 2 bag may be the video, the log and the mission's calibration, all at once.`,
		Example: `  weber replay flights/0001 --verify
  weber replay flights/0001 --law damped --csv commands.csv
  weber replay mission.yaml --video flight.mp4 --log flight.ulg --bearings bearings.csv
  weber replay mission.yaml --video flight.mp4 --log flight.tlog --video-start 28.4 --csv commands.csv
  weber replay mission.yaml --detections detections.jsonl --log flight.tlog --bearings bearings.csv
  weber replay mission.yaml --video flight.mcap --record flights/reference --max-error 0.5`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			info, err := os.Stat(args[0])
			if errors.Is(err, os.ErrNotExist) {
				return fmt.Errorf("%s does not exist; name a flight's folder, or a mission file with --video and --log", args[0])
			} else if err != nil {
				return err
			}
			if rosbag.Is(args[0]) && !isFlight(args[0]) {
				return fmt.Errorf(`%s is a ROS bag; name a mission first, as in "weber replay mission.yaml --video %[1]s"`, args[0])
			}
			if info.IsDir() {
				if flag := firstGiven(cmd, logReplayFlags...); flag != "" {
					return fmt.Errorf("--%s goes with a mission file, but %s is a folder; name the mission, or leave the flag out", flag, args[0])
				}
				return ofFolder.run(cmd, args[0], law, csvPath, asJSON)
			}
			if flag := firstGiven(cmd, "verify", "from-video", "mission"); flag != "" {
				return fmt.Errorf("--%s goes with a flight's folder, but %s is a file; name the folder, or leave the flag out", flag, args[0])
			}
			ofLog.page, ofLog.limit = ofFolder.page, ofFolder.limit
			return ofLog.run(cmd, args[0], law, csvPath, asJSON)
		},
	}
	cmd.Flags().StringVar(&law, "law", "", "show what the law of this `NAME` would have commanded, with automatic gains")
	cmd.Flags().StringVar(&csvPath, "csv", "", "write each step's command and state to `FILE`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	ofFolder.addFlags(cmd)
	ofLog.addFlags(cmd)
	return cmd
}

// isFlight tells a flight's folder that holds its own export as MCAP from a bag's.
func isFlight(dir string) bool {
	_, err := folder.Open(dir)
	return err == nil || errors.Is(err, folder.ErrNewer)
}

// firstGiven returns the first of the flags that is on the command line, or nothing.
func firstGiven(cmd *cobra.Command, flags ...string) string {
	for _, flag := range flags {
		if cmd.Flags().Changed(flag) {
			return flag
		}
	}
	return ""
}
