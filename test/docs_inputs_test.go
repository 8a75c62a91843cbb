package test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio"
	"gonum.org/v1/gonum/mat"

	"github.com/weber/weber/internal/testenv"
)

// sharedInputs has what stands for an input in the manual's commands, by its name or its extension.
var sharedInputs = map[string]string{
	"photos/":       "real/calibration/sets/chessboard_pinhole",
	"camchain.yaml": "real/calibration/kalibr/grandtour_mixed.yaml",
	".jpg":          "real/markers/5x5/403.jpg",
	".mp4":          "flights/hexagon/video.mp4",
	".tlog":         "flights/hexagon/flight.tlog",
	".ulg":          "flights/steps/px4.ulg",
	".bin":          "flights/steps/arducopter.BIN",
}

// furnish puts into dir each input that a command of the manual names. A recorded flight stands for any under flights/.
func furnish(t *testing.T, dir string, words []string, flight string) {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	writeNPY := func(path string, m *mat.Dense) {
		var file bytes.Buffer
		must(npyio.Write(&file, m))
		must(os.WriteFile(path, file.Bytes(), 0o600))
	}
	examples := filepath.Join(testenv.Root(t), "examples")
	must(os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(examples)))
	copyExample := func(name, as string) {
		text, err := os.ReadFile(filepath.Join(examples, "scenarios", name))
		must(err)
		must(os.WriteFile(filepath.Join(dir, as), text, 0o600))
	}
	for i, word := range words {
		if word == "#" || words[1] == "init" || words[1] == "export" && word == "--video" {
			return
		}
		if i < 2 || words[i-1] == "--out" || words[i-1] == "--record" {
			continue
		}
		path, shared := filepath.Join(dir, word), sharedInputs[word]+sharedInputs[strings.ToLower(filepath.Ext(word))]
		switch {
		case words[i-1] == "--log": // the only log that goes with the video; its format is told by its content
			must(os.Symlink(testenv.Shared(t, sharedInputs[".tlog"]), path))
		case shared != "":
			must(os.Symlink(testenv.Shared(t, shared), path))
		case strings.HasPrefix(word, "flights/") && filepath.Ext(word) != "": // a file in a flight, which comes with it
		case strings.HasPrefix(word, "flights/"):
			must(os.CopyFS(path, os.DirFS(flight)))
		case word == "mission.yaml" && words[1] == "plan":
			mustRun(t, "init", path, "--ids", "1,2,3,4")
		case word == "mission.yaml": // the hexagon flight has this scenario's markers and lens
			copyExample("still.yaml", word)
			copyExample("camera.yaml", "camera.yaml")
		case words[i-1] == "--detections":
			must(os.WriteFile(path, hexagonDetections(t), 0o600))
		case word == "flight.mcap":
			must(os.Symlink(filepath.Join(testenv.Root(t), "internal", "base", "rosbag", "testdata", "small.mcap"), path))
		case word == "camera.yaml":
			copyExample(word, word)
		case word == "matrix.npy":
			writeNPY(path, mat.NewDense(3, 3, []float64{440, 0, 500, 0, 440, 375, 0, 0, 1}))
		case word == "dist.npy":
			writeNPY(path, mat.NewDense(1, 4, []float64{0.04, 0.04, -0.04, 0.01}))
		}
	}
}
