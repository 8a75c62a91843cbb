package missionfile

import (
	"reflect"
	"strings"
	"testing"
	"time"
)

const twoCameras = `beacons: [1, 2, 3]
cameras:
  - {name: front, calibration: camera.yaml, source: /dev/video0, mount: forward, fps: 20}
  - name: belly # the second
    calibration: camera.yaml
    size: 640x360
    delay: 0.05
`

func TestCamerasAreReadAndWrittenBack(t *testing.T) {
	dir := folder(t)
	m := mustLoad(t, dir, twoCameras)
	c := m.Cameras()
	if len(c) != 2 || c[0].Name != "front" || c[0].FPS != 20 || c[1].Name != "belly" || c[1].Width != 640 ||
		c[1].Delay != 50*time.Millisecond || c[0].Mount == c[1].Mount {
		t.Fatalf("read %+v", c)
	}
	text, err := Marshal(m)
	if err != nil {
		t.Fatal(err)
	}
	if again := mustLoad(t, dir, string(text)); !reflect.DeepEqual(again.Cameras(), c) {
		t.Errorf("read back %+v from\n%s", again.Cameras(), text)
	}
}

func TestBadCamerasAreRefused(t *testing.T) {
	dir := folder(t)
	for more, want := range map[string]string{
		"camera: {calibration: camera.yaml}":                            "both camera and cameras",
		"  - {calibration: camera.yaml}":                                ":8: cameras[2].name is missing",
		"  - {name: Front, calibration: camera.yaml}":                   ":8: two cameras are named Front",
		"  - {name: ../up, calibration: camera.yaml}":                   "letters, digits",
		"  - {name: up}":                                                ":8: cameras[2].calibration is missing",
		"  - {name: up, calibration: camera.yaml, size: big}":           "cameras[2].size",
		"  - {name: up, calibration: camera.yaml, source: /dev/video0}": "front and up have the same source",
		strings.Repeat("  - {name: up}\n", 5):                           "from 1 to 6",
	} {
		if _, err := Load(write(t, dir, "mission.yaml", twoCameras+more)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", more, err, want)
		}
	}
}

func TestWithCameraChangesOnlyTheOneNamed(t *testing.T) {
	path := write(t, t.TempDir(), "mission.yaml", twoCameras)
	for name, want := range map[string]string{
		"front": strings.Replace(twoCameras, "fps: 20}", "fps: 20, delay: 0.07}", 1),
		"belly": strings.Replace(twoCameras, "0.05", "0.07", 1),
	} {
		if got, err := WithCamera(path, name, CameraKey{"delay", "0.07"}); err != nil || string(got) != want {
			t.Errorf("%s: got\n%s(%v)", name, got, err)
		}
	}
}
