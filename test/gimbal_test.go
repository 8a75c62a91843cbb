package test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const gimbalScenario = "../examples/scenarios/gimbal.yaml"

func TestAFlightThroughAGimbalIsRecordedReplayedAndExported(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "flight")
	run(t, "sim", gimbalScenario, "--duration", "8", "--record", dir, "--no-render")
	if got := replayFolder(t, dir); got.Differing > 0 || got.OpenLoop || got.States["guiding"] == 0 {
		t.Errorf("replayed as %+v", got)
	}
	if got := replayFolder(t, dir, "--mission", filepath.Join(dir, "mission.yaml")); got.Differing > 0 || got.OpenLoop {
		t.Errorf("replayed with its own mission as %+v", got)
	}
	run(t, "export", dir)
	run(t, "report", dir)
	for name, texts := range map[string][]string{
		"steps.csv":   {",gimbal_pitch,gimbal_yaw,gimbal_aim_pitch,"},
		"flight.mcap": {"/output"},
		"report.html": {"on a gimbal whose latency", "aimed yaw"},
	} {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		wantTexts(t, name, string(data), texts...)
	}
}

func TestInitPlanAndCheckKnowAGimbal(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "plan.png")
	got := mustRun(t, "plan", gimbalScenario, "--out", picture)
	wantTexts(t, "plan", got.stdout, "visits the beacons in turn; from 2", "m would do")
	if strings.Contains(got.stderr, "warning") {
		t.Errorf("plan said %s", got.stderr)
	}
	still := editScenario(t, "gimbal.yaml", "gimbal: true", "gimbal: {point: false}")
	wantTexts(t, "plan", run(t, "plan", still, "--out", picture).stdout, "out of view")
	path := filepath.Join(t.TempDir(), "mission.yaml")
	mustRun(t, "init", path, "--gimbal")
	wantTexts(t, "plan", mustRun(t, "plan", path, "--out", picture).stdout, "kept centred")
	wantTexts(t, "check", run(t, "check", gimbalScenario, "--no-scan").stdout, "no attitude comes from a gimbal")
}

func TestWhatTakesAFixedCameraRefusesAGimbal(t *testing.T) {
	video := writeFootageFile(t, t.TempDir(), "video.mp4", []byte("never read"))
	for _, args := range [][]string{
		{"gazebo", gimbalScenario, "--out", filepath.Join(t.TempDir(), "world")},
		{"replay", gimbalScenario, "--video", video, "--log", video},
		{"calib", "mount", gimbalScenario, "--video", video, "--log", video},
	} {
		if got := run(t, args...); got.code != 2 || !strings.Contains(got.stderr, "on a gimbal") {
			t.Errorf("%q exited with %d: %s", args, got.code, got.stderr)
		}
	}
}
