package outfile

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weber/weber/recordings/folder"
)

func plant(t *testing.T, dir, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryCamerasFilesInAFlightAreSpared(t *testing.T) {
	dir := t.TempDir()
	header, err := json.Marshal(folder.Header{
		Format: folder.Format, Version: folder.Version, Mission: folder.Mission{Cameras: make([]folder.Camera, 3)},
	})
	if err != nil {
		t.Fatal(err)
	}
	plant(t, dir, folder.HeaderFile, header)
	for name, spared := range map[string]bool{
		"video.mkv": true, "video-2.mkv": true, "windows-3.mkv": true, "Frames-3.csv": true, "camera-2.yaml": true,
		"steps.csv": false, "annotated-2.mkv": false, "video-4.mkv": false,
	} {
		err := Check(plant(t, dir, name, []byte("recorded")))
		if (err != nil) != spared || spared && !strings.Contains(err.Error(), "part of a recorded flight") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestABagIsSparedEvenIfAnotherNameOfItIsTheInput(t *testing.T) {
	dir := t.TempDir()
	bag, err := os.ReadFile("../rosbag/testdata/small.mcap")
	if err != nil {
		t.Fatal(err)
	}
	for name, data := range map[string][]byte{"run_0.mcap": bag, "old_0.db3": []byte("x"), "older.bag": []byte("x")} {
		path := plant(t, dir, name, data)
		err := RefuseClash([]string{dir, path + "#/imu"}, Flag("--csv", path))
		if err == nil || !strings.Contains(err.Error(), "a ROS bag") {
			t.Errorf("%s: %v", name, err)
		}
	}
}
