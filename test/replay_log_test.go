package test

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/bearings"
	"github.com/weber/weber/internal/record/logsummary"
	"github.com/weber/weber/internal/sim/render"
	"github.com/weber/weber/internal/testenv"
	"github.com/weber/weber/recordings"
)

const facingDown = "{facing: down, top: forward}"

var groundTriangle = markersAt(0.4, nil, r3.Vec{X: 0.8}, r3.Vec{X: -0.5, Y: 0.9}, r3.Vec{X: -0.5, Y: -0.9})

// replayed is what a replay with a log printed and wrote.
type replayed struct {
	VideoStart float64 `json:"video_start"`
	Run        int
	Frames     int
	NoAttitude int `json:"frames_without_attitude"`
	bearings   map[sighting]r3.Vec
	stderr     string
}

func replayWithLog(t *testing.T, mission, video, log string, more ...string) (r replayed) {
	t.Helper()
	out := filepath.Join(t.TempDir(), "bearings.csv")
	got := mustRun(t, append([]string{"replay", mission, "--video", video, "--log", log, "--bearings", out, "--json"}, more...)...)
	if err := json.Unmarshal([]byte(got.stdout), &r); err != nil {
		t.Fatal(err)
	}
	r.bearings, r.stderr = readBearingTable(t, out), got.stderr
	return r
}

func TestReplayOfTheHexagonFlight(t *testing.T) {
	file := func(name string) string { return testenv.Shared(t, "flights", "hexagon", name) }
	truth, commands := readBearingTable(t, file("truth.csv")), filepath.Join(t.TempDir(), "commands.csv")
	given := replayWithLog(t, file("mission.yaml"), file("video.mp4"), file("flight.tlog"), "--video-start", "28.4", "--csv", commands)
	checkBearingTable(t, given.bearings, truth, 0.03)
	for key := range given.bearings {
		if _, ok := truth[key]; !ok {
			t.Fatalf("%+v is not in the truth", key)
		}
	}
	var towards, commanded int
	for _, row := range readNamedCells(t, commands) {
		hasVelocity := row["kind"] == "velocity" || row["kind"] == "trajectory"
		if hasVelocity && row["open_loop"] == "true" && cellNumber(t, row, "error") > 0.5 {
			if commanded++; cellNumber(t, row, "velocity_north")*cellNumber(t, row, "offset_north")+
				cellNumber(t, row, "velocity_east")*cellNumber(t, row, "offset_east") > 0 {
				towards++
			}
		}
	}
	if commanded < 300 || towards < commanded*3/4 {
		t.Errorf("%d of %d commands lead towards the point", towards, commanded)
	}

	found := replayWithLog(t, file("mission.yaml"), file("video.mp4"), file("flight.tlog"))
	t.Logf("the start is found at %v s", found.VideoStart)
	checkBearingTable(t, found.bearings, truth, 0.2)
}

func TestReplayWithAnyLensAndMountAndUnevenFrames(t *testing.T) {
	eye := &r3.Vec{Z: -4}
	for name, f := range map[string]footage{
		"fisheye": {lens: footageFisheye, mount: "{facing: down, top: left}",
			markers: markersAt(0.7, nil, r3.Vec{X: 3.5}, r3.Vec{X: -1, Y: 2}, r3.Vec{X: -3, Y: -1.5})},
		"angled and offset": {lens: footagePinhole, mount: "{facing: down, top: back, roll: 0.1, pitch: -0.08, yaw: 0.6, offset: [0.2, -0.1, 0.1]}",
			markers: groundTriangle},
		"forward, upside down": {lens: footagePinhole, mount: "{facing: forward, top: down}",
			markers: markersAt(0.4, eye, r3.Vec{X: 4, Y: -1, Z: -4.5}, r3.Vec{X: 5, Y: 0.2, Z: -3}, r3.Vec{X: 4, Y: 1.2, Z: -4.2})},
		"fisheye to the right": {lens: footageFisheye, mount: "{facing: right, top: up}",
			markers: markersAt(0.5, eye, r3.Vec{X: 3, Y: 2.5, Z: -4}, r3.Vec{Y: 4, Z: -2}, r3.Vec{X: -3, Y: 3, Z: -5})},
	} {
		t.Run(name, func(t *testing.T) {
			f.pose, f.start, f.times = rockingPose, 61234*time.Millisecond, unevenTimes(5*time.Second)
			mission, video, truth := f.write(t)
			log := writeFootageFile(t, t.TempDir(), "flight.tlog", telemetryOf(f.pose, 58*time.Second, 70*time.Second))
			checkBearingTable(t, replayWithLog(t, mission, video, log, "--video-start", "61.234").bearings, truth, 0.03)
			checkBearingTable(t, replayWithLog(t, mission, video, log).bearings, truth, 0.1)
		})
	}
}

// loggedPose follows a log's attitude from start on for five seconds, hovering 4 m up.
func loggedPose(t *testing.T, path string, start time.Duration) func(time.Duration) render.Pose {
	t.Helper()
	var attitudes []recordings.Sample
	if _, err := logsummary.Walk(t.Context(), path, 0, func(s recordings.Sample) error {
		if s.Kind == recordings.Attitude && (s.Boot-start).Abs() < 6*time.Second {
			attitudes = append(attitudes, s)
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return func(boot time.Duration) render.Pose {
		var history bearings.History
		i := slices.IndexFunc(attitudes, func(s recordings.Sample) bool { return s.Boot > boot })
		history.Add(attitudes[i-1].Boot, attitudes[i-1].BodyToNED)
		history.Add(attitudes[i].Boot, attitudes[i].BodyToNED)
		bodyToNED, _ := history.At(boot)
		return render.Pose{PositionNED: r3.Vec{Z: -4}, BodyToNED: bodyToNED}
	}
}

func TestReplayWithOnboardLogs(t *testing.T) {
	for onboard, c := range map[string]struct {
		telemetry string
		start     time.Duration
	}{"px4.ulg": {"px4.tlog", 30 * time.Second}, "arducopter.BIN": {"arducopter.tlog", 77 * time.Second}} {
		t.Run(onboard, func(t *testing.T) {
			mission, video, truth := footage{lens: footagePinhole, mount: facingDown, markers: groundTriangle, start: c.start,
				pose: loggedPose(t, testenv.Shared(t, "flights", "steps", c.telemetry), c.start), times: unevenTimes(5 * time.Second)}.write(t)
			log := testenv.Shared(t, "flights", "steps", onboard)
			checkBearingTable(t, replayWithLog(t, mission, video, log, "--video-start", logsummary.Seconds(c.start)).bearings, truth, 0.1)
			checkBearingTable(t, replayWithLog(t, mission, video, log).bearings, truth, 0.2)
		})
	}
}

func levelPose(time.Duration) render.Pose {
	return render.Pose{PositionNED: r3.Vec{Z: -4}, BodyToNED: r3.Rotation{Real: 1}}
}

func TestReplayWithAnAwkwardLog(t *testing.T) {
	const s = time.Second
	f := footage{lens: footagePinhole, mount: facingDown, markers: groundTriangle, pose: rockingPose, start: 20 * s, times: unevenTimes(5 * s)}
	mission, video, truth := f.write(t)
	logOf := func(parts ...[]byte) string {
		return writeFootageFile(t, t.TempDir(), "flight.tlog", slices.Concat(parts...))
	}

	t.Run("a reboot", func(t *testing.T) {
		log := logOf(telemetryOf(levelPose, 15*s, 30*s), telemetryOf(f.pose, 15*s, 30*s))
		if got := replayWithLog(t, mission, video, log); got.Run != 2 || math.Abs(got.VideoStart-20) > 0.003 {
			t.Errorf("found %v s in run %d", got.VideoStart, got.Run)
		}
		got := replayWithLog(t, mission, video, log, "--video-start", "20")
		if got.Run != 1 || !strings.Contains(got.stderr, "--run") {
			t.Errorf("took run %d, saying %q", got.Run, got.stderr)
		}
		checkBearingTable(t, replayWithLog(t, mission, video, log, "--video-start", "20", "--run", "2").bearings, truth, 0.03)
	})
	t.Run("a late start and a hole", func(t *testing.T) {
		got := replayWithLog(t, mission, video, logOf(telemetryOf(f.pose, 20*s+s/2, 22*s), telemetryOf(f.pose, 23*s, 30*s)), "--video-start", "20")
		covered, without := map[sighting]r3.Vec{}, map[int]bool{}
		for key, bearing := range truth {
			if at := f.times[key.frame]; at < s/2 || at > 2*s && at < 3*s {
				without[key.frame] = true
			} else {
				covered[key] = bearing
			}
		}
		checkBearingTable(t, got.bearings, covered, 0.03)
		if len(got.bearings) > len(covered) || got.NoAttitude != len(without) || !strings.Contains(got.stderr, "no attitude") {
			t.Errorf("%d bearings for %d, and %d frames without attitude for %d: %s", len(got.bearings), len(covered), got.NoAttitude, len(without), got.stderr)
		}
	})
}

func TestReplayWithALogRefuses(t *testing.T) {
	f := footage{lens: footagePinhole, mount: facingDown, markers: groundTriangle, pose: levelPose, times: unevenTimes(2 * time.Second)}
	mission, video, _ := f.write(t)
	dir := t.TempDir()
	log := writeFootageFile(t, dir, "flight.tlog", telemetryOf(f.pose, 10*time.Second, 20*time.Second))
	kept := writeFootageFile(t, dir, "kept.csv", []byte("an earlier result"))
	wide := footagePinhole
	wide.Width, wide.Height = 1280, 720
	writeFootageFile(t, dir, "camera.yaml", wide.ROS())
	text, err := os.ReadFile(mission)
	if err != nil {
		t.Fatal(err)
	}
	with := func(more ...string) []string {
		return append([]string{mission, "--video", video, "--log", log}, more...)
	}
	for _, c := range []struct {
		args []string
		code int
		want string
	}{
		{with(), 1, "too slight to tell"},
		{with("--video-start", "500"), 2, "10.000 to 20.000 s"},
		{with("--video-start", "-500"), 2, "10.000 to 20.000 s"},
		{with("--video-start", "NaN"), 2, "--video-start"},
		{with("--run", "2"), 2, "no run 2"},
		{with("--system", "9"), 2, "system id 9"},
		{with("--law", "gradual"), 2, "gradient"},
		{with("--verify"), 2, "folder"},
		{with("--csv", log), 2, "also an input"},
		{with("--csv", kept), 2, "both name"},
		{with("--log", video), 2, "no MAVLink"},
		{with("--video", mission), 2, "not a video"},
		{with("--video", filepath.Join(dir, "missing.mp4")), 2, "missing.mp4 does not exist"},
		{[]string{writeFootageFile(t, dir, "wide.yaml", text), "--video", video, "--log", log}, 2, "640x480"},
		{[]string{mission, "--video", video}, 2, "--log"},
		{[]string{dir, "--video", video}, 2, "is a folder"},
	} {
		got := run(t, slices.Concat([]string{"replay", "--bearings", kept}, c.args)...)
		if got.code != c.code || !strings.Contains(got.stderr, c.want) {
			t.Errorf("%q exits %d with %q; want %d with %q", c.args, got.code, got.stderr, c.code, c.want)
		}
	}
	if after, err := os.ReadFile(kept); err != nil || string(after) != "an earlier result" {
		t.Errorf("a failed replay left %q in its output: %v", after, err)
	}
}

func TestLogSummaryAndAttitudeExport(t *testing.T) {
	out := filepath.Join(t.TempDir(), "attitude.csv")
	got := mustRun(t, "log", testenv.Shared(t, "real", "logs", "tlog", "copter_flight.tlog"), "--csv", out)
	for _, want := range []string{"2829 samples of ATTITUDE", "1314 damaged", "backwards once", "PreArm: Need 3D Fix"} {
		if !strings.Contains(got.stdout, want) {
			t.Errorf("the summary lacks %q:\n%s", want, got.stdout)
		}
	}
	rows := readNamedCells(t, out)
	if len(rows) != 2829 || rows[0]["t"] != "44.918000" || rows[2828]["t"] != "816.291000" {
		t.Errorf("%d rows, from %v", len(rows), rows[0])
	}

	got = mustRun(t, "log", testenv.Shared(t, "real", "logs", "ulog", "SITL_sample_px4_events.ulg"), "--csv", out, "--json")
	var summary struct{ Attitudes int }
	if err := json.Unmarshal([]byte(got.stdout), &summary); err != nil || summary.Attitudes != 622 {
		t.Errorf("%v in %s", err, got.stdout)
	}
	first := readNamedCells(t, out)[0]
	for name, want := range map[string]float64{"qw": 0.99999017, "qx": 0.00066315, "qy": 0.00438084, "qz": -0.00045387} {
		if first["t"] != "1710773350.434000" || math.Abs(cellNumber(t, first, name)-want) > 1e-7 {
			t.Errorf("the first row is %v", first)
		}
	}
}

func TestLogDatesTheFirstModeByTheFirstAttitude(t *testing.T) {
	log := writeFootageFile(t, t.TempDir(), "flight.tlog", telemetryOf(levelPose, 58*time.Second, 60*time.Second))
	if got := mustRun(t, "log", log).stdout; !strings.Contains(got, " 58.000 [") {
		t.Errorf("the heartbeat before the first attitude is not at 58 s:\n%s", got)
	}
}

func TestLogRefusesWhatHoldsNoAttitude(t *testing.T) {
	dir := t.TempDir()
	for name, data := range map[string][]byte{
		"heartbeat.tlog": telemetryOf(levelPose, 1, 0),
		"header.ulg":     []byte("ULog\x01\x12\x35\x01........\xff\xffD"),
		"text.bin":       []byte("not a log\n"),
	} {
		out := filepath.Join(dir, "attitude.csv")
		got := run(t, "log", writeFootageFile(t, dir, name, data), "--csv", out)
		if _, err := os.Stat(out); got.code != 2 || !strings.Contains(got.stderr, name) || err == nil {
			t.Errorf("%s exits %d with %q, and its CSV gives %v", name, got.code, got.stderr, err)
		}
	}
}

func TestReplayFindsAStartLateInTheVideo(t *testing.T) {
	const s = time.Second
	pose := func(boot time.Duration) render.Pose {
		if boot < 65*s {
			return levelPose(boot)
		}
		return rockingPose(boot)
	}
	f := footage{lens: footagePinhole, mount: facingDown, markers: groundTriangle, pose: pose, start: 20 * s, times: []time.Duration{0, 20 * s, 40 * s}}
	for _, at := range unevenTimes(5 * s) {
		f.times = append(f.times, 46*s+at)
	}
	mission, video, truth := f.write(t)
	log := writeFootageFile(t, t.TempDir(), "flight.tlog", telemetryOf(pose, 18*s, 72*s))
	checkBearingTable(t, replayWithLog(t, mission, video, log).bearings, truth, 0.1)
}

func TestReplayTellsAVaryingRateFromACutVideo(t *testing.T) {
	f := footage{lens: footagePinhole, mount: facingDown, markers: groundTriangle, pose: levelPose, times: unevenTimes(4 * time.Second)}
	mission, stream, _ := f.write(t)
	dir := t.TempDir()
	log := writeFootageFile(t, dir, "flight.tlog", telemetryOf(f.pose, 10*time.Second, 20*time.Second))
	// Remuxing states the duration, from which OpenCV expects 100 frames.
	if _, err := exec.LookPath("ffmpeg"); err != nil {
		testenv.Missing(t, "ffmpeg is not installed")
	}
	whole := filepath.Join(dir, "whole.mkv")
	out, err := exec.CommandContext(t.Context(), "ffmpeg", "-v", "error", "-i", stream, "-c", "copy", whole).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	data, err := os.ReadFile(whole)
	if err != nil {
		t.Fatal(err)
	}
	for video, cut := range map[string]bool{whole: false, writeFootageFile(t, dir, "half.mkv", data[:len(data)/2]): true} {
		got := replayWithLog(t, mission, video, log, "--video-start", "12")
		if strings.Contains(got.stderr, "cut short") != cut {
			t.Errorf("%s gave %d of %d frames, and: %s", video, got.Frames, len(f.times), got.stderr)
		}
	}
}
