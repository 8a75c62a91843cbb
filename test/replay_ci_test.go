package test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weber/weber/internal/testenv"
)

func TestAReplayOfVideoAndLogIsRecordedAndVerified(t *testing.T) {
	f := footage{
		lens: footagePinhole, mount: "{facing: down}", markers: groundTriangle,
		pose: rockingPose, start: 61 * time.Second, times: unevenTimes(3 * time.Second),
	}
	mission, video, _ := f.write(t)
	log := writeFootageFile(t, t.TempDir(), "flight.tlog", telemetryOf(f.pose, 58*time.Second, 70*time.Second))
	dir := filepath.Join(t.TempDir(), "reference")
	replay := []string{"replay", mission, "--video", video, "--log", log, "--video-start"}

	if got := run(t, append(replay, "20", "--record", dir)...); got.code != 2 {
		t.Fatalf("a video outside the log gave %+v", got)
	}
	mustRun(t, append(replay, "61", "--record", dir, "--max-error", "20")...)
	if got := mustRun(t, "replay", dir, "--verify"); !strings.Contains(got.stdout, "bit for bit") {
		t.Errorf("the recording gave %+v", got)
	}
	if got := mustRun(t, "replay", dir, "--from-video"); strings.Contains(got.stdout, "not in the video") {
		t.Errorf("the recording lacks pictures: %+v", got)
	}
	for _, args := range [][]string{
		{"replay", dir, "--verify", "--law", "damped"},
		{"replay", dir, "--max-error", "0.0001"},
		{"report", dir, "--max-error", "0.0001"},
		append(replay, "61", "--max-error", "0.0001"),
	} {
		if got := run(t, args...); got.code != 1 {
			t.Errorf("%q gave %+v", args, got)
		}
	}
	for _, args := range [][]string{
		{"report", dir, "--max-error", "0"}, {"replay", dir, "--max-error", "NaN"},
		append(replay, "61", "--record", dir),
	} {
		if got := run(t, args...); got.code != 2 {
			t.Errorf("%q gave %+v", args, got)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "steps.jsonl")); err != nil {
		t.Errorf("the refused replay harmed the reference: %v", err)
	}
	mustRun(t, "report", dir, "--max-error", "20")
}

func TestSimAndReportAgreeOnWhetherAFlightHeld(t *testing.T) {
	scenarios := filepath.Join(testenv.Root(t), "examples", "scenarios")
	for name, c := range map[string]struct {
		flags, limit []string
		held         bool
	}{
		"settled":                {flags: []string{"--duration", "16"}, held: true},
		"settled, but too loose": {flags: []string{"--duration", "16"}, limit: []string{"--max-error", "0.0001"}},
		"still on its way":       {flags: []string{"--duration", "2"}},
		"near enough":            {flags: []string{"--duration", "2"}, limit: []string{"--max-error", "3"}, held: true},
		"lost": {
			flags: []string{"--duration", "12", "--set", "gps_lost=3"}, limit: []string{"--max-error", "50"},
		},
	} {
		dir := filepath.Join(t.TempDir(), "flight")
		fly := []string{"sim", filepath.Join(scenarios, "still.yaml"), "--no-render", "--json", "--record", dir}
		flown := run(t, slices.Concat(fly, c.flags, c.limit)...)
		reported := run(t, slices.Concat([]string{"report", dir, "--json"}, c.limit)...)
		a, b := scoreOf(t, flown), scoreOf(t, reported)
		if a.Held != c.held || b.Held != c.held || flown.code != reported.code {
			t.Errorf("%s: sim says %+v and exits with %d; report says %+v and exits with %d",
				name, a, flown.code, b, reported.code)
		}
		if name != "lost" && math.Abs(a.RMS-b.RMS) > 0.05*a.RMS {
			t.Errorf("%s: sim has %v m, and report %v", name, a.RMS, b.RMS)
		}
	}
}
