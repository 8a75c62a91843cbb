package test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weber/weber/internal/testenv"
)

func TestNoOutputReplacesALogAMissionOrAFlight(t *testing.T) {
	root := testenv.Root(t)
	t.Chdir(t.TempDir())
	for name, from := range map[string]string{"scenarios": "examples/scenarios", "lenses": "calib/testdata"} {
		if err := os.CopyFS(name, os.DirFS(filepath.Join(root, from))); err != nil {
			t.Fatal(err)
		}
	}
	const fly = "sim scenarios/still.yaml --no-render --duration 1 "
	mustRun(t, strings.Fields(fly+"--record flight")...)
	mustRun(t, "init", "mission.yaml")
	writeFootageFile(t, ".", "faulty.yaml", []byte("Beacons: [1, 2\n"))
	writeFootageFile(t, ".", "00000042.BIN", []byte("the only copy"))

	const lens, pdf = "calib show lenses/ros.yaml --out ", "markers --dictionary 4x4_50 --ids 1 --size 0.1 --out "
	for line, want := range map[string]string{
		lens + "flight/camera.yaml":                 "part of a recorded flight",
		lens + "mission.yaml":                       "would replace a mission",
		lens + "faulty.yaml":                        "would replace a mission",
		pdf + "flight/steps.jsonl":                  "part of a recorded flight",
		pdf + "lenses/ros.yaml":                     "a mission or a calibration",
		fly + "--csv flight/flight.json":            "part of a recorded flight",
		"report flight --out mission.yaml":          "a mission or a calibration",
		"export flight --mcap 00000042.BIN":         "an autopilot's log",
		"export flight --plot lenses/ost.txt":       "ends in .png",
		"replay flight --csv lenses/opencv.xml":     "a mission or a calibration",
		"log flight/flight.tlog --csv 00000042.BIN": "an autopilot's log",
	} {
		args := strings.Fields(line)
		before, err := os.ReadFile(args[len(args)-1])
		if err != nil {
			t.Fatal(err)
		}
		got := run(t, args...)
		after, _ := os.ReadFile(args[len(args)-1])
		if got.code != 2 || !strings.Contains(got.stderr, want) || string(after) != string(before) {
			t.Errorf("%s: %+v; want %q, and the file as it was", line, got, want)
		}
	}

	for range 2 {
		mustRun(t, "export", "flight", "--mcap", "exported.mcap")
	}
	mustRun(t, strings.Fields(lens+"lenses/opencv.yml")...)
	if text, _ := os.ReadFile("lenses/opencv.yml"); !strings.Contains(string(text), "projection_matrix") {
		t.Errorf("a new lens did not replace the old one:\n%s", text)
	}
}
