package test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/testenv"
)

// hexagonWith returns the hexagon flight's mission with the camera's calibration and more keys replaced.
func hexagonWith(t *testing.T, calibration, keys string) string {
	t.Helper()
	text, err := os.ReadFile(testenv.Shared(t, "flights", "hexagon", "mission.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	edited := strings.Replace(string(text), "camera.yaml", calibration+"\n  "+keys, 1)
	return writeFootageFile(t, t.TempDir(), "mission.yaml", []byte(edited))
}

func TestReplayOfFieldVideos(t *testing.T) {
	field := func(name string) string { return testenv.Shared(t, "field", name) }
	hexagon := func(name string) string { return testenv.Shared(t, "flights", "hexagon", name) }
	truth := readBearingTable(t, hexagon("truth.csv"))
	for _, c := range []struct {
		video, calibration, fps string
		frames                  int
		// last is the last frame's time; the bearings are compared with the truth where degrees is not zero.
		last, degrees float64
		said          string
	}{
		{"no-rate.h264", hexagon("camera.yaml"), "30", 75, 30.8667, 0.03, "evenly at 30 a second"},
		{"15fps.mjpeg", hexagon("camera.yaml"), "15", 15, 29.3333, 0, "evenly at 15 a second"},
		{"ros-roi.mp4", field("ros-roi.yaml"), "10", 3, 28.4667, 0.03, ""},
		{"late-start.mkv", hexagon("camera.yaml"), "10", 30, 29.367, 0, "rescaled"},
	} {
		out := filepath.Join(t.TempDir(), "bearings.csv")
		got := mustRun(t, "replay", hexagonWith(t, c.calibration, "fps: "+c.fps), "--video", field(c.video),
			"--log", hexagon("flight.tlog"), "--video-start", "28.4", "--bearings", out)
		rows := readNamedCells(t, out)
		last := rows[len(rows)-1]
		if int(cellNumber(t, last, "frame")) != c.frames-1 || math.Abs(cellNumber(t, last, "t")-c.last) > 0.0005 ||
			!strings.Contains(got.stderr, c.said) || strings.Contains(got.stderr, "damaged") {
			t.Errorf("%s: the last row is %v, and weber said: %s", c.video, last, got.stderr)
		}
		if c.degrees > 0 {
			measured, want := readBearingTable(t, out), map[sighting]r3.Vec{}
			for key := range measured {
				want[key] = truth[key]
			}
			checkBearingTable(t, measured, want, c.degrees)
		}
	}

	got := run(t, "replay", hexagon("mission.yaml"), "--video", field("size-change.ts"), "--log",
		hexagon("flight.tlog"),
		"--video-start", "28.4")
	if got.code == 0 || !strings.Contains(got.stderr, "frame 30 is 640x360, but the first was 1280x720") {
		t.Errorf("a change of size: %+v", got)
	}
	lines := strings.Split(mustRun(t, "detect", field("size-change.ts"), "--dictionary", "4x4_50").stdout, "\n")
	for _, line := range lines[29:60] {
		if strings.Count(line, "id ") != 7 {
			t.Errorf("a change of size: %s", line)
		}
	}
}

func TestFramesThatAreTooOldAreBlamed(t *testing.T) {
	got := run(t, "sim", filepath.Join(testenv.Root(t), "examples", "scenarios", "still.yaml"), "--no-render",
		"--duration", "1", "--set", "camera.delay=0.9999")
	if got.code != 1 || !strings.Contains(got.stderr, "too old to steer by; check camera.delay") {
		t.Errorf("%+v", got)
	}
}

func TestAnOutputSparesKeysAndLinkedMissions(t *testing.T) {
	still := filepath.Join(testenv.Root(t), "examples", "scenarios", "still.yaml")
	t.Chdir(t.TempDir())
	mustRun(t, "init", "other.yaml")
	writeFootageFile(t, ".", "key.txt", []byte("a passphrase\n"))
	writeFootageFile(t, ".", "hex.txt", []byte(strings.Repeat("0a", 32)))
	writeFootageFile(t, ".", "dist.txt", []byte("-0.21,0.06,7e-4,-4e-4,0\n"))
	writeFootageFile(t, ".", "lens.json", []byte(`{"fx": 700, "fy": 700, "cx": 640, "cy": 360}`))
	if os.Symlink("other.yaml", "soft.csv") != nil || os.Link("other.yaml", "hard.csv") != nil {
		t.Fatal("cannot make links")
	}
	for out, want := range map[string]string{
		"key.txt": "also an input", "hex.txt": "signing key", "soft.csv": "a mission", "hard.csv": "a mission",
		"dist.txt": "a calibration", "lens.json": "a calibration",
	} {
		before, _ := os.ReadFile(out)
		got := run(t, "sim", still, "--no-render", "--duration", "1", "--set", "link.signing_key=key.txt", "--csv", out)
		after, _ := os.ReadFile(out)
		if got.code != 2 || !strings.Contains(got.stderr, want) || string(after) != string(before) {
			t.Errorf("--csv %s: %+v; want %q, and the file as it was", out, got, want)
		}
	}
}

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	out := writeFootageFile(t, dir, "good.csv", []byte("good"))
	// A limit on the size of files fails a write as a full disk does.
	said, err := exec.CommandContext(t.Context(), "bash", "-c", `ulimit -f 1; exec "$0" "$@"`, binary, "sim",
		filepath.Join(testenv.Root(t), "examples", "paper", "1a-gradient.yaml"), "--csv", out).CombinedOutput()
	after, _ := os.ReadFile(out)
	if left, _ := os.ReadDir(dir); err == nil || string(after) != "good" || len(left) != 1 ||
		!strings.Contains(string(said), "cannot write "+out) {
		t.Errorf("%v: %s\nleft %v, holding %.20q", err, said, left, after)
	}
}
