package test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
)

func TestALeanRecordingReplaysExactlyAndFromItsVideo(t *testing.T) {
	dir := t.TempDir()
	flight := filepath.Join(dir, "flight")
	mustRun(t, "sim", "../examples/scenarios/hidden.yaml", "--set", "recording.lean=true",
		"--duration", "1", "--record", flight)
	mustRun(t, "replay", flight, "--verify")
	var result struct {
		Video struct {
			Frames   int
			Absent   int     `json:"absent_frames"`
			Recorded int     `json:"recorded_sightings"`
			Found    int     `json:"found_sightings"`
			Moved    float64 `json:"corner_rms_px"`
		}
	}
	got := mustRun(t, "replay", flight, "--from-video", "--json")
	err := json.Unmarshal([]byte(got.stdout), &result)
	if v := result.Video; err != nil || v.Frames < 30 || v.Absent > 0 || v.Found != v.Recorded || v.Moved > 0.05 {
		t.Errorf("%v in %s", err, got.stdout)
	}
	if info, err := os.Stat(filepath.Join(flight, "windows.mkv")); err != nil || info.Size() == 0 {
		t.Error("there are no windows:", err)
	}
}
