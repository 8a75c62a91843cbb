package test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weber/weber/internal/testenv"
)

func TestDetectPrintsALineOfJSONAFrame(t *testing.T) {
	got := mustRun(t, "detect", testenv.Shared(t, "real", "markers", "opencv", "singlemarkersoriginal.jpg"), "--dictionary", "6x6_250", "--json")
	var line struct {
		Markers []struct {
			ID      int
			Corners [4][2]float64
		}
	}
	err := json.Unmarshal([]byte(got.stdout), &line)
	if err != nil || !strings.HasPrefix(got.stdout, `{"frame":0,"markers":[{"id":23,`) {
		t.Fatalf("%v in %s", err, got.stdout)
	}
	if corner := line.Markers[0].Corners[1]; len(line.Markers) != 6 || math.Hypot(corner[0]-334, corner[1]-186) > 1.5 {
		t.Errorf("got %s", got.stdout)
	}

	got = mustRun(t, "detect", testenv.Shared(t, "real", "markers", "no_marker", "sudoku.png"), "--dictionary", "DICT_4X4_50", "--json")
	if got.stdout != `{"frame":0,"markers":[]}`+"\n" || !strings.Contains(got.stderr, "--dictionary") {
		t.Errorf("without markers: %+v", got)
	}
}

func TestDetectGoesOnPastADamagedImage(t *testing.T) {
	photo, err := os.ReadFile(testenv.Shared(t, "real", "markers", "5x5", "403.jpg"))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for name, data := range map[string][]byte{"1.jpg": []byte("not an image"), "2.jpg": photo} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	got := run(t, "detect", dir, "--dictionary", "5x5_1000")
	if got.code != 2 || !strings.Contains(got.stdout, `2.jpg": id 403 at`) || !strings.Contains(got.stderr, "1.jpg") {
		t.Errorf("got %+v", got)
	}
}

func TestBenchRunsTheWholePath(t *testing.T) {
	flight := testenv.Shared(t, "flights", "hexagon")
	got := mustRun(t, "bench", filepath.Join(flight, "mission.yaml"), "--video", filepath.Join(flight, "video.mp4"), "--frames", "15", "--json")
	var result map[string]any
	if err := json.Unmarshal([]byte(got.stdout), &result); err != nil {
		t.Fatalf("%v in %s", err, got.stdout)
	}
	for key, least := range map[string]float64{"opencv_ms": 1e-6, "weber_ms": 1e-6, "sightings": 90, "weber_recall": 1, "guided_frames": 5} {
		if value, _ := result[key].(float64); value < least {
			t.Errorf("%s is %v, under %v", key, result[key], least)
		}
	}
}

func TestBenchNeedsOnlyADictionary(t *testing.T) {
	picture := fieldPicture("double-border.png")
	for _, args := range [][]string{{picture}, {"--video", picture}} {
		got := mustRun(t, append([]string{"bench", "--dictionary", "36h11", "--border", "2", "--json"}, args...)...)
		var r struct {
			Sightings int
			Recall    float64 `json:"weber_recall"`
			OpenCV    float64 `json:"opencv_recall"`
			Share     float64 `json:"core_share"`
		}
		err := json.Unmarshal([]byte(got.stdout), &r)
		if err != nil || r.Sightings != 4 || r.Recall != 1 || r.OpenCV != 1 || r.Share <= 0 {
			t.Errorf("%v: %v in %s", args, err, got.stdout)
		}
	}
}

func TestDetectAndBenchRefuseBadInput(t *testing.T) {
	mission := testenv.Shared(t, "flights", "hexagon", "mission.yaml")
	video := testenv.Shared(t, "real", "video", "aruco_single.avi")
	for want, args := range map[string][]string{
		"--dictionary 4x4_50":      {"detect", video},
		"did you mean DICT_4X4_50": {"detect", video, "--dictionary", "4x4_5"},
		"absent.png":               {"detect", "absent.png", "--dictionary", "4x4_50"},
		"--video":                  {"bench", mission},
		"leave out either":         {"bench", mission, "--video", video, "--dictionary", "4x4_50"},
		"at least 1":               {"bench", mission, "--video", video, "--frames", "0"},
		"640x480":                  {"bench", mission, "--video", video},
	} {
		if got := run(t, args...); got.code != 2 || got.stdout != "" || !strings.Contains(got.stderr, want) {
			t.Errorf("weber %q: got %+v, want status 2 and %q", args, got, want)
		}
	}
}
