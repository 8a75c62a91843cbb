package missionfile

import (
	"strings"
	"testing"
)

func TestACommaThatMayGroupThousandsHasBothReadings(t *testing.T) {
	dir := folder(t)
	for text, want := range map[string]string{
		"limits:\n  distance: 1,500":    "write 1.5 or 1500,",
		"limits: {distance: 1,500}":     "write 1.5 or 1500,",
		"limits: {distance: 2,000}":     "write 2 or 2000,",
		"limits:\n  distance: 1,500.25": "write 1500.25",
		"limits:\n  distance: 1,50":     "decimal comma in 1,50; write 1.50",
		"marker:\n  size: 0,400":        "decimal comma in 0,400; write 0.400",
	} {
		_, err := Load(write(t, dir, "mission.yaml", least+text))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestWhatWasUnderstoodIsSaid(t *testing.T) {
	dir := folder(t)
	for line, want := range map[string]string{
		"mount: {pitch: 0.5}":     "mission.yaml:4: camera.mount.pitch is read as 0.5 radians, which is 28.6°",
		"mount: {pitch: 0.5 rad}": "",
		"mount: {pitch: 0.5 deg}": "",
		"mount: {pitch: 0.0}":     "",
		"delay: 0.95":             "camera.delay is 950ms, and a frame is refused once it is 1s old",
		"delay: 0.9":              "",
	} {
		m, err := Load(write(t, dir, "mission.yaml", cameraLine(line)))
		if got := strings.Join(m.Warnings, ""); err != nil || !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, %v; want %q", line, got, err, want)
		}
	}
	bare, _ := Load(write(t, dir, "mission.yaml", cameraLine("mount: {pitch: 0.5}")))
	named, _ := Load(write(t, dir, "mission.yaml", cameraLine("mount: {pitch: 0.5 rad}")))
	if bare.Camera.Mount != named.Camera.Mount {
		t.Errorf("0.5 is %v, but 0.5 rad is %v", bare.Camera.Mount, named.Camera.Mount)
	}
}

func TestADelayThatCanNeverEngageIsRefusedUnlessRecorded(t *testing.T) {
	path := write(t, folder(t), "mission.yaml", cameraLine("delay: 1"))
	if _, err := Load(path); err == nil || !strings.Contains(err.Error(), "camera.delay is 1s") {
		t.Errorf("got %v", err)
	}
	if _, err := LoadStored(path); err != nil {
		t.Error(err)
	}
}

func TestMissionsFromMarkdownAndFromPython(t *testing.T) {
	dir := folder(t)
	for _, text := range []string{
		"```yaml\nname: 🚁\n" + least + "```\n",
		`{"name": "\ud83d\ude81", "camera": {"calibration": "camera.yaml"}, "beacons": [1, 2, 3]}`,
	} {
		if m, err := Load(write(t, dir, "mission.yaml", text)); err != nil || m.Name != "🚁" {
			t.Errorf("%q: got %q, %v", text, m.Name, err)
		}
	}
}
