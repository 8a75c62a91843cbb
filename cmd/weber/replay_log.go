package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/base/outfile"
	"github.com/weber/weber/internal/flight"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/record/align"
	"github.com/weber/weber/internal/record/logreplay"
)

// logReplay is the half of the replay command that takes a mission, a video and a log.
type logReplay struct {
	video, log, bearings string
	start                float64
	system, logRun       int
	page                 pageFlags
}

// maxVideoStart admits the Unix times that some logs count in.
const maxVideoStart = 4e9

func (r *logReplay) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&r.video, "video", "", "with MISSION: the video `FILE`, or a folder of images")
	cmd.Flags().StringVar(&r.log, "log", "", "with MISSION: the autopilot's .tlog, .ulg or .bin `FILE`")
	cmd.Flags().Float64Var(&r.start, "video-start", 0, "with MISSION: the autopilot's clock at the first frame's exposure, in `SECONDS` (default: find it)")
	cmd.Flags().StringVar(&r.bearings, "bearings", "", "with MISSION: write each measured bearing to `FILE`, as frame,t,id,north,east,down")
	cmd.Flags().IntVar(&r.system, "system", 0, "with MISSION: the vehicle's MAVLink `ID`, in a telemetry log that holds several")
	cmd.Flags().IntVar(&r.logRun, "run", 0, "with MISSION: run `N` of a log in which the autopilot reboots")
}

func (r *logReplay) run(cmd *cobra.Command, missionPath, law, csvPath string, asJSON bool) error {
	config, err := r.configure(cmd, missionPath, law)
	if err != nil {
		return err
	}
	m := config.Mission
	inputs := []string{missionPath, m.Camera.Calibration, m.Link.SigningKey, r.video, r.log}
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
			watchers, closePage, err = r.page.Rerun("replay", sized, true, printer(cmd))
			return watchers, err
		}
	}
	result, err := logreplay.RunToFiles(cmd.Context(), config, r.bearings, csvPath)
	progress.close()
	switch {
	case errors.As(err, new(align.NoMatch)), err != nil && cmd.Context().Err() != nil:
		return failed(err)
	case err != nil:
		return err
	case asJSON:
		return json.NewEncoder(cmd.OutOrStdout()).Encode(newLogReplayJSON(m, result, config.Start == nil))
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), logReplayText(m, result, config.Start == nil))
	return err
}

func (r *logReplay) configure(cmd *cobra.Command, missionPath, law string) (c logreplay.Config, err error) {
	c = logreplay.Config{Video: r.video, Log: r.log, Run: r.logRun, Warn: func(text string) { cmd.PrintErrln("warning:", text) }}
	if r.video == "" || r.log == "" {
		return c, fmt.Errorf("%s is a file, so it is taken for a mission; give both --video and --log, or name a flight's folder", missionPath)
	}
	if cmd.Flags().Changed("video-start") {
		if !(math.Abs(r.start) <= maxVideoStart) {
			return c, fmt.Errorf(`--video-start is %v; give seconds on the autopilot's clock, as "weber log" shows them`, r.start)
		}
		start := time.Duration(math.Round(r.start*1e6)) * time.Microsecond
		c.Start = &start
	}
	// The mission's own camera and signing key are not used, and need not be on this computer.
	if c.Mission, err = missionfile.LoadStored(missionPath); err != nil {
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
		c.Mission.Law = mission.Law{Name: name}
	}
	return c, nil
}

func logReplayText(m mission.Mission, r logreplay.Result, found bool) string {
	how := "as given"
	if found {
		how = fmt.Sprintf("found from the motion, to about %.1f ms", r.StartSigma.Seconds()*1000)
	}
	if r.Run > 1 {
		how += fmt.Sprintf(", in run %d", r.Run)
	}
	total, each := 0, make([]string, len(r.Bearings))
	for i, count := range r.Bearings {
		total, each[i] = total+count, fmt.Sprintf("%d of beacon %d", count, m.Beacons[i].ID)
	}
	return fmt.Sprintf("video start  %.4f s, %s\nframes       %d, %d of them with no attitude\nbearings     %d: %s\n"+
		"commands     %d of the %s law, open loop: the vehicle did not answer them\n",
		r.Start.Seconds(), how, r.Frames, r.Unmatched, total, strings.Join(each, ", "), r.Commands, m.Law.Name)
}

type logReplayJSON struct {
	VideoStart float64 `json:"video_start"`
	// VideoStartSigma is null where the start was given.
	VideoStartSigma *float64      `json:"video_start_sigma"`
	Run             int           `json:"run"`
	Frames          int           `json:"frames"`
	NoAttitude      int           `json:"frames_without_attitude"`
	Bearings        map[int]int   `json:"bearings"`
	Law             guidance.Name `json:"law"`
	Commands        int           `json:"commands"`
	OpenLoop        bool          `json:"open_loop"`
}

func newLogReplayJSON(m mission.Mission, r logreplay.Result, found bool) logReplayJSON {
	out := logReplayJSON{
		VideoStart: r.Start.Seconds(), Run: r.Run, Frames: r.Frames, NoAttitude: r.Unmatched,
		Bearings: map[int]int{}, Law: m.Law.Name, Commands: r.Commands, OpenLoop: true,
	}
	if sigma := r.StartSigma.Seconds(); found {
		out.VideoStartSigma = &sigma
	}
	for i, count := range r.Bearings {
		out.Bearings[m.Beacons[i].ID] = count
	}
	return out
}
