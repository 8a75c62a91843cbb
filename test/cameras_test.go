package test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const wideScenario = "../examples/scenarios/wide.yaml"

func wantTexts(t *testing.T, what, got string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(got, text) {
			t.Errorf("%s lacks %q:\n%.2000s", what, text, got)
		}
	}
}

func TestAFlightOfSeveralCamerasIsRecordedReplayedAndExported(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "flight")
	slow := editScenario(t, "wide.yaml", "delay:", "size: 640x360, fps: 10, delay:", "size: 1.5", "size: 2.5", "size: 2}", "size: 3}")
	mustRun(t, "sim", slow, "--duration", "1", "--record", dir)
	if got := replayFolder(t, dir); got.Differing > 0 || got.OpenLoop || got.States["guiding"] == 0 {
		t.Errorf("replayed as %+v", got)
	}
	if got := replayFolder(t, dir, "--mission", filepath.Join(dir, "mission.yaml")); got.Differing > 0 || got.OpenLoop {
		t.Errorf("replayed with its own mission as %+v", got)
	}
	if got := replayFolder(t, dir, "--from-video").Video; got.Absent > 0 || got.Found < got.Recorded*9/10 || got.CornerRMS > 0.5 {
		t.Errorf("searched again as %+v", got)
	}
	mustRun(t, "export", dir, "--camera", "left")
	run(t, "report", dir)
	for name, texts := range map[string][]string{
		"steps.csv":   {",camera,frame,", ",front,", ",left,"},
		"flight.mcap": {"/camera/back/image", "/camera/right/markers"},
		"report.html": {"front: 640x360", "left: 640x360"},
	} {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		wantTexts(t, name, string(data), texts...)
	}
	wantTexts(t, "calib mount", run(t, "calib", "mount", dir).stderr, "front, right, back, left", "--camera")
	wantTexts(t, "replay", run(t, "replay", dir, "--mission", "../examples/scenarios/still.yaml").stderr, "the flight had 4")
}

func TestWhatTakesOneCameraRefusesSeveral(t *testing.T) {
	video := writeFootageFile(t, t.TempDir(), "video.mp4", []byte("never read"))
	for _, args := range [][]string{
		{"gazebo", wideScenario, "--out", filepath.Join(t.TempDir(), "world")},
		{"bench", wideScenario, "--video", video},
		{"replay", wideScenario, "--video", video, "--log", video},
		{"calib", "mount", wideScenario, "--video", video, "--log", video},
		{"check", wideScenario, "--source", video, "--no-scan"},
	} {
		if got := run(t, args...); got.code != 2 || !strings.Contains(got.stderr, "front, right, back, left") {
			t.Errorf("%q exited with %d: %s", args, got.code, got.stderr)
		}
	}
}

func TestInitPlanAndCheckKnowEachCamera(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "plan.png")
	wantTexts(t, "plan", mustRun(t, "plan", wideScenario, "--out", picture).stdout, "in camera front; at 1", "in camera back; at 2")
	path := filepath.Join(t.TempDir(), "mission.yaml")
	wantTexts(t, "init", mustRun(t, "init", path, "--cameras", "front,back,down").stdout, "camera-front.yaml", "camera-down.yaml")
	wantTexts(t, "plan", mustRun(t, "plan", path, "--out", picture).stdout, "in camera down")
	got := run(t, "check", wideScenario, "--no-scan")
	wantTexts(t, "check", got.stdout, "FAIL  frames front", "gives camera left no source", "mount back")
}

// BenchmarkCameras replays flights in which each camera sees the same six beacons, and reports the whole process's
// processor time and peak memory as multiples of one camera's: of the step function, and with the detector too.
func BenchmarkCameras(b *testing.B) {
	lens, err := filepath.Abs("../examples/scenarios/camera.yaml")
	if err != nil {
		b.Fatal(err)
	}
	first := map[string][2]float64{}
	for _, count := range []int{1, 2, 4, 6} {
		var cameras []string
		for i := range count {
			cameras = append(cameras, fmt.Sprintf("{name: c%d, calibration: %q, delay: %g}", i, lens, 0.05+0.01*float64(i)))
		}
		dir := filepath.Join(b.TempDir(), "flight")
		mustRun(b, "sim", "../examples/scenarios/still.yaml", "--duration", "2", "--record", dir,
			"--set", "camera=null", "--set", "cameras=["+strings.Join(cameras, ", ")+"]")
		for name, flags := range map[string][]string{"steps": nil, "video": {"--from-video"}} {
			b.Run(fmt.Sprint(name, "/", count), func(b *testing.B) {
				var seconds, megabytes float64
				for b.Loop() {
					cpu, peak := processCost(b, append([]string{"replay", dir}, flags...)...)
					seconds, megabytes = seconds+cpu.Seconds(), max(megabytes, peak)
				}
				if seconds /= float64(b.N); count == 1 {
					first[name] = [2]float64{seconds, megabytes}
				}
				b.ReportMetric(seconds, "cpu-s")
				b.ReportMetric(megabytes, "MB")
				b.ReportMetric(seconds/first[name][0], "x-cpu")
				b.ReportMetric(megabytes/first[name][1], "x-memory")
			})
		}
	}
}
