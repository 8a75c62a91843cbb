package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/base/rosbag"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/align"
	"github.com/weber/weber/internal/record/logreplay"
	"github.com/weber/weber/internal/ui/observe"
)

// logReplay is the half of the replay command that takes a mission, a video and a log.
type logReplay struct {
	video, log, bearings, record string
	detections                   string
	findStart                    bool
	bag                          bagFlags
	limit                        errorLimit
	start                        float64
	system, logRun               int
	page                         pageFlags
}

// logReplayFlags go only with a mission.
var logReplayFlags = []string{
	"video", "log", "video-start", "find-start", "bearings", "record", "system", "run", "topic", "attitude-topic",
	"detections",
}

// maxVideoStart admits the Unix times that some logs count in.
const maxVideoStart = 4e9

func (r *logReplay) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&r.video, "video", "", "with MISSION: the video `FILE`, a folder of images or a ROS 2 bag")
	cmd.Flags().StringVar(&r.log, "log", "", "with MISSION: the autopilot's .tlog, .ulg or .bin `FILE`, or a ROS 2 bag")
	cmd.Flags().Float64Var(&r.start, "video-start", 0, "with MISSION: the autopilot's clock at the first frame's exposure, in `SECONDS` (default: find it)")
	cmd.Flags().StringVar(&r.bearings, "bearings", "", "with MISSION: write each measured bearing to `FILE`, as frame,t,id,north,east,down")
	cmd.Flags().IntVar(&r.system, "system", 0, "with MISSION: the vehicle's MAVLink `ID`, in a telemetry log that holds several")
	cmd.Flags().IntVar(&r.logRun, "run", 0, "with MISSION: run `N` of a log in which the autopilot reboots")
	cmd.Flags().StringVar(&r.record, "record", "", "with MISSION: keep the replay in this new `DIR`, to verify it later")
	cmd.Flags().BoolVar(&r.findStart, "find-start", false, "with MISSION: find the start, whatever a bag's stamps say")
	cmd.Flags().StringVar(&r.detections, "detections", "",
		"with MISSION: your own detector's JSON lines in `FILE`, in place of --video")
	cmd.MarkFlagsMutuallyExclusive("video", "detections")
	cmd.MarkFlagsMutuallyExclusive("video-start", "find-start")
	r.bag.add(cmd)
}

func (r *logReplay) run(cmd *cobra.Command, missionPath, law, csvPath string, asJSON bool) error {
	config, err := r.configure(cmd, missionPath, law)
	if err != nil {
		return err
	}
	m := config.Mission
	inputs := append(m.Files(), rosbag.Path(r.video), rosbag.Path(r.log), r.detections)
	err = outfile.RefuseClash(inputs, outfile.Flag("--bearings", r.bearings), outfile.Flag("--csv", csvPath))
	if err != nil {
		return err
	}
	progress := newFlightProgress(cmd, "replaying", 1, !asJSON)
	config.Progress = func(index, total int) {
		if total > 0 {
			progress.set(float64(index+1) / float64(total))
		}
	}
	if r.page.On {
		closePage := func() {}
		defer func() { closePage() }()
		config.Watch = func(sized mission.Mission) (watchers []flight.Observer, err error) {
			watchers, closePage, err = r.page.Rerun(observe.Replay(true), sized, true, printer(cmd))
			return watchers, err
		}
	}
	result, err := logreplay.RunToFiles(cmd.Context(), config, r.bearings, csvPath)
	progress.close()
	switch {
	case errors.Is(err, rosbag.ErrNone) && r.log == "":
		return fmt.Errorf("%w; for an attitude from outside the bag, give the autopilot's log with --log", err)
	case errors.As(err, new(align.NoMatch)), err != nil && cmd.Context().Err() != nil:
		return failed(err)
	case err != nil:
		return err
	case asJSON:
		err = json.NewEncoder(cmd.OutOrStdout()).Encode(newLogReplayJSON(m, result, config.Start == nil))
	default:
		given := cmd.Flags().Changed("video-start")
		_, err = fmt.Fprint(cmd.OutOrStdout(), logReplayText(m, result, config.Start == nil, given))
	}
	return cmp.Or(err, r.limit.enforce(result.Verdict))
}

func (r *logReplay) configure(cmd *cobra.Command, missionPath, law string) (c logreplay.Config, err error) {
	c = logreplay.Config{
		Run: r.logRun, Record: r.record, MaxError: float64(r.limit),
		Warn: func(text string) { cmd.PrintErrln("warning:", text) },
	}
	if c.Video, c.Log, err = r.bag.resolve(r.video, r.log); err != nil {
		return c, err
	}
	if r.detections != "" {
		c.Video, c.Detections = r.detections, true
	}
	if c.Video == "" || c.Log == "" {
		return c, fmt.Errorf("%s is a file, so it is taken for a mission; give both --video and --log, or name a flight's folder", missionPath)
	}
	if cmd.Flags().Changed("video-start") {
		if !(math.Abs(r.start) <= maxVideoStart) {
			return c, fmt.Errorf(`--video-start is %v; give seconds on the autopilot's clock, as "weber log" shows them`, r.start)
		}
		start := time.Duration(math.Round(r.start*1e6)) * time.Microsecond
		c.Start = &start
	} else if !r.findStart && !c.Detections {
		if c.Start, err = rosbag.SharedStart(c.Video, c.Log); err != nil {
			return c, err
		}
	}
	if c.Mission, err = logreplay.LoadMission(missionPath, c.Video); err != nil {
		return c, err
	}
	for _, warning := range c.Mission.Warnings {
		c.Warn(warning)
	}
	if cmd.Flags().Changed("system") {
		c.Mission.Link.System = r.system
	}
	if law != "" {
		name, err := pick("--law", law, guidance.Names())
		if err != nil {
			return c, err
		}
		c.Mission.Law = c.Mission.Law.Replaced(name)
	}
	return c, nil
}
