package main

import (
	"fmt"
	"strings"

	"github.com/weber/weber/guidance"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/record/logreplay"
	"github.com/weber/weber/internal/record/report"
)

func logReplayText(m mission.Mission, r logreplay.Result, found, given bool) string {
	how := "as given"
	if !given {
		how = "by the bag's stamps"
	}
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
	var verdict string
	if r.Verdict != nil {
		verdict = r.Verdict.DescribeError() + "\n"
	}
	return fmt.Sprintf("video start  %.4f s, %s\nframes       %d, %d of them with no attitude\nbearings     %d: %s\n"+
		"commands     %d of the %s law, open loop: the vehicle did not answer them\n",
		r.Start.Seconds(), how, r.Frames, r.Unmatched, total, strings.Join(each, ", "), r.Commands, m.Law.Name) + verdict
}

type logReplayJSON struct {
	VideoStart float64 `json:"video_start"`
	// VideoStartSigma is null where the start was given.
	VideoStartSigma *float64        `json:"video_start_sigma"`
	Run             int             `json:"run"`
	Frames          int             `json:"frames"`
	BadLines        int             `json:"bad_lines,omitempty"`
	NoAttitude      int             `json:"frames_without_attitude"`
	Bearings        map[int]int     `json:"bearings"`
	Law             guidance.Name   `json:"law"`
	Commands        int             `json:"commands"`
	OpenLoop        bool            `json:"open_loop"`
	Verdict         *report.Verdict `json:"verdict,omitempty"`
}

func newLogReplayJSON(m mission.Mission, r logreplay.Result, found bool) logReplayJSON {
	out := logReplayJSON{
		VideoStart: r.Start.Seconds(), Run: r.Run, Frames: r.Frames, NoAttitude: r.Unmatched, BadLines: r.BadLines,
		Bearings: map[int]int{}, Law: m.Law.Name, Commands: r.Commands, OpenLoop: true, Verdict: r.Verdict,
	}
	if sigma := r.StartSigma.Seconds(); found {
		out.VideoStartSigma = &sigma
	}
	for i, count := range r.Bearings {
		out.Bearings[m.Beacons[i].ID] = count
	}
	return out
}
