package test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/calib"
	"github.com/weber/weber/internal/base/geom"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/setup/bundle"
	"github.com/weber/weber/internal/testenv"
)

func decodeCalib(t *testing.T, text string, into any) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), into); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
}

func TestCalibShowConverts(t *testing.T) {
	const input = "../calib/testdata/mrcal.cameramodel"
	const want = `{"model":"plumb_bob","width":1280,"height":720,"fx":700,"fy":705,"cx":640,"cy":360,"distortion":[-0.21,0.06,0.0007,-0.0004,0],"warnings":[]}` + "\n"
	for format, mark := range map[string]string{"ros": "projection_matrix", "opencv": "!!opencv-matrix"} {
		out := filepath.Join(t.TempDir(), "camera.yaml")
		mustRun(t, "calib", "show", input, "--out", out, "--format", format)
		got := run(t, "calib", "show", out, "--out", out)
		if got.code != 2 || !strings.Contains(got.stderr, "also an input") {
			t.Errorf("converting in place: %+v", got)
		}
		written, _ := os.ReadFile(out)
		got = mustRun(t, "calib", "show", out, "--json")
		if got.stdout != want || got.stderr != "" || !strings.Contains(string(written), mark) {
			t.Errorf("%s: %+v from\n%s", format, got, written)
		}
	}
}

func TestCalibIntrinsicsOfRealCameras(t *testing.T) {
	for _, set := range []struct {
		name, flags, warning string
		tolerance            float64
	}{
		{"chessboard_pinhole", "--board chessboard:9x6 --square 0.025", "", 0.01},
		{"chessboard_fisheye", "--board chessboard:15x9 --square 0.026", "", 0.01},
		// These four views fix the focal length only to about 5%.
		{"charuco_opencv", "--board charuco:5x7 --square 0.04 --marker 0.02 --dictionary 6x6_250", "weakly constrained: it rests on only 4 views", 0.05},
	} {
		t.Run(set.name, func(t *testing.T) {
			dir, out := testenv.Shared(t, "real", "calibration", "sets", set.name), filepath.Join(t.TempDir(), "camera.yaml")
			var expected struct {
				Lens calib.Lens `json:"opencv_4_6_0"`
			}
			description, _ := os.ReadFile(filepath.Join(dir, "board.json"))
			decodeCalib(t, string(description), &expected)
			got := mustRun(t, append([]string{"calib", "intrinsics", dir, "--out", out, "--json"}, strings.Fields(set.flags)...)...)
			t.Log(got.stdout)
			var quality struct {
				HeldOut float64 `json:"held_out_rms_px"`
				Bearing float64 `json:"bearing_sigma_deg"`
			}
			decodeCalib(t, got.stdout, &quality)
			lens, _, err := calib.Load(out, calib.LoadOptions{})
			if want := expected.Lens; err != nil || lens.Model != want.Model || lens.Width != want.Width ||
				math.Abs(lens.Fx/want.Fx-1) > set.tolerance || math.Abs(lens.Fy/want.Fy-1) > set.tolerance {
				t.Errorf("got %+v, %v; want %+v", lens, err, want)
			}
			if !strings.Contains(got.stderr, set.warning) || !(quality.HeldOut > 0.1 && quality.HeldOut < 0.5) || (quality.Bearing > 0.5) != (set.warning != "") {
				t.Errorf("got %+v and %q", quality, got.stderr)
			}
		})
	}
}

func TestAFailedCalibrationKeepsTheOldFile(t *testing.T) {
	dir, out := testenv.Shared(t, "real", "calibration", "sets", "charuco_opencv"), filepath.Join(t.TempDir(), "camera.yaml")
	if err := os.WriteFile(out, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	got := run(t, "calib", "intrinsics", dir, "--board", "charuco:5x7", "--square", "0.04", "--marker", "0.02", "--dictionary", "4x4_50", "--out", out)
	kept, _ := os.ReadFile(out)
	if got.code != 1 || !strings.Contains(got.stderr, "check --dictionary") || string(kept) != "old" {
		t.Errorf("got %+v, and the file holds %q", got, kept)
	}
}

func TestCalibMountOnTheHexagonFlight(t *testing.T) {
	dir := testenv.Shared(t, "flights", "hexagon")
	load := func(camera string) mission.Mission {
		path := filepath.Join(t.TempDir(), "mission.yaml")
		text := fmt.Sprintf("%s  calibration: %q\nbeacons: [{id: 1}, {id: 2}, {id: 3}]\n", camera, filepath.Join(dir, "camera.yaml"))
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		m, err := missionfile.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	truth, _ := calib.NewMount("down", "forward")
	for _, c := range []struct {
		mount, start string
		change       float64
	}{
		{"{facing: down, top: forward, pitch: 5 deg}", "--video-start=28.3", 5},
		{"{facing: down, top: right}", "--video-start=28.5", 90},
		{"{facing: forward, top: up}", "--json", 90}, // and no start at all
	} {
		t.Run(c.mount, func(t *testing.T) {
			if c.start == "--json" {
				testenv.Long(t)
			}
			var got struct {
				Start   float64 `json:"video_start_s"`
				Change  float64 `json:"change_deg"`
				Mission string
			}
			decodeCalib(t, mustRun(t, "calib", "mount", load("camera:\n  mount: "+c.mount+"\n").Path, "--json", c.start,
				"--video", filepath.Join(dir, "video.mp4"), "--log", filepath.Join(dir, "flight.tlog")).stdout, &got)
			pasted := load(got.Mission).Camera.Mount.CameraToBody
			miss := r3.Norm(bundle.Log(geom.Compose(pasted, geom.Inverse(truth.CameraToBody)))) * 180 / math.Pi
			t.Logf("%.3f degrees and %.2f ms off", miss, 1000*(got.Start-28.4))
			if miss > 0.3 || math.Abs(got.Start-28.4) > 0.003 || math.Abs(got.Change-c.change) > 0.3 {
				t.Errorf("%.2f degrees off: %+v", miss, got)
			}
		})
	}
}

func TestCalibMountOfARecordedFlight(t *testing.T) {
	flown := func(scenario string) result {
		folder := filepath.Join(t.TempDir(), "flight")
		mustRun(t, "sim", scenario, "--model", "ardupilot", "--no-render", "--duration", "20", "--record", folder)
		return run(t, "calib", "mount", folder, "--json")
	}
	weaving := editScenario(t, "sway.yaml", "{amplitude: 0.5, frequency: 0.5}", "{amplitude: 0.6, frequency: 1.3}", "{constant: 0.5}", "{amplitude: 0.6, frequency: 0.9}")
	var got struct {
		Delay  float64   `json:"delay_s"`
		Change float64   `json:"change_deg"`
		Sigma  []float64 `json:"sigma_deg"`
	}
	// A guided flight tilts by a few degrees only: that gives the delay, and the mount no better than is stated.
	measured := flown(weaving)
	if decodeCalib(t, measured.stdout, &got); math.Abs(got.Delay-0.08) > 0.01 || got.Change > 3*floats.Norm(got.Sigma, 2) {
		t.Errorf("got %+v", measured)
	}
	calm := editScenario(t, "still.yaml", "position: [1.2, -0.8]", "position: [0, 0]")
	gentle := flown(calm)
	if gentle.code != 1 || gentle.stdout != "" || !strings.Contains(gentle.stderr, "the motion was not enough") {
		t.Errorf("a calm hover: %+v", gentle)
	}
}

func TestMarkersOfAnUncalibratedMission(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	text := "camera: {calibration: later.yaml}\nmarker: {dictionary: 4x4_50, size: 0.15}\nbeacons: [{id: 1}, {id: 2}, {id: 17}]\n"
	if err := os.WriteFile("mission.yaml", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	got := mustRun(t, "markers", "mission.yaml")
	if pdf, _ := os.ReadFile("markers.pdf"); !strings.HasPrefix(string(pdf), "%PDF") || !strings.Contains(got.stdout, "pages: 3") ||
		strings.Count(got.stderr, "warning") != 1 || !strings.Contains(got.stderr, "id 17") {
		t.Errorf("got %+v", got)
	}
	for flags, want := range map[string]string{
		"--paper letter": "markers.pdf exists", "--out mission.yaml": "also an input", "--size 150": "in metres", "--ids 50 --out b.pdf": "50", "--paper b5": "a4",
	} {
		got := run(t, append([]string{"markers", "mission.yaml"}, strings.Fields(flags)...)...)
		if got.code != 2 || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: %+v", flags, got)
		}
	}
}
