package test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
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
		{"report", dir, "--max-error", "0"}, {"replay", dir, "--max-error", "NaN"}, append(replay, "61", "--record", dir),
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
