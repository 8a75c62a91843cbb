package missionfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/internal/mission"
)

func parseGimbal(camera string) (mission.Mission, error) {
	text := camera + "\nmarker: {dictionary: DICT_4X4_50}\nbeacons: [{id: 1}, {id: 2}, {id: 3}]\n"
	s, err := (&document{path: filepath.Join(os.TempDir(), "m.yaml"), uncalibrated: true}).parse([]byte(text), false)
	return s.Mission, err
}

func TestAGimbalReadsAndIsWrittenBack(t *testing.T) {
	for text, want := range map[string]mission.Gimbal{
		"false": {}, "true": {Present: true, Point: true, Latency: 50 * time.Millisecond},
		"{point: No, latency: 0.12}": {Present: true, Latency: 120 * time.Millisecond},
	} {
		m, err := parseGimbal("camera: {gimbal: " + text + "}")
		ahead := m.Camera.Mount.CameraToBody.Rotate(r3.Vec{Z: 1}).X > 0.99
		if err != nil || m.Camera.Gimbal != want || ahead != want.Present || m.Warnings != nil {
			t.Fatalf("%s read as %+v: %v", text, m, err)
		}
		written, _ := Marshal(m)
		s, err := (&document{uncalibrated: true, stored: true}).parse(written, false)
		named := strings.Contains(string(written), "gimbal")
		if err != nil || s.Mission.Camera.Gimbal != want || named != want.Present {
			t.Errorf("%s was written as %s: %v", text, written, err)
		}
	}
}

func TestADoubtfulGimbalIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"camera: {gimbal: siyi}":                                      "true or false",
		"camera: {gimbal: {latency: 80}}":                             "from -0.2 to 0.3",
		"camera: {gimbal: true}\nagent: {gimbal: {rate: 1 deg}}":      "5 deg",
		"cameras: [{name: a, gimbal: true}, {name: b, gimbal: true}]": "both on a gimbal",
		"camera: {gimbal: true, mount: down}":                         "does not face forward",
	} {
		m, err := parseGimbal(text)
		if err != nil {
			m.Warnings = []string{err.Error()}
		}
		if got := strings.Join(m.Warnings, ""); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
