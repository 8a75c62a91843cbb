package missionfile

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/weber/weber/internal/mission/scenario"
)

func beaconLines(lines ...string) string {
	return "camera: {calibration: camera.yaml}\nbeacons:\n  - " + strings.Join(lines, "\n  - ") + "\n"
}

func cameraLine(line string) string {
	return "beacons: [1, 2, 3]\ncamera:\n  calibration: camera.yaml\n  " + line + "\n"
}

// Each refusal has its line, its cause, and after a semicolon its fix.
var refusals = []struct {
	text       string
	line       int
	cause, fix string
}{
	{beaconLines("1", "2"), 2, "2 beacons", "at least three"},
	{"camera: {calibration: camera.yaml}", 1, "0 beacons", "at least three"},
	{beaconLines("{id: 1}", "{id: 2}", "{id: 1}"), 5, "id 1 is repeated from line 3", "marker of its own"},
	{beaconLines("1", "{id: 2, weight: 0}", "3"), 4, "weight is 0", "above 0"},
	{beaconLines("1", "{id: 2, weight: -2}", "3"), 2, "must be positive", "raise the positive"},
	{beaconLines("1", "{id: 2, weight: .nan}", "3"), 4, "weight", "finite"},
	{beaconLines("1", "{weight: 2}", "3"), 4, "id is missing", "give the id"},
	{beaconLines("1", "2.5", "3"), 4, "2.5", "whole number"},
	{beaconLines("1", "2", "50"), 5, "no marker 50", "0 to 49"},
	{beaconLines("1", "2", "{id:3}"), 5, `"id:3"`, "space after the colon"},
	{beaconLines("1", "2", "{id: 3, wieght: 1}"), 5, `"wieght"`, `did you mean "weight"`},
	{beaconLines("1", "2", "{id: 3, lost_after: 2}"), 5, "a beacon that may leave", "optional: true"},
	{beaconLines("1", "2", "{id: 3, marker_size: 40}"), 5, "marker_size is 40", "to 10"},
	{least + "adjustable: {speed: [1, 2]}", 3, `"speed"`, "weights, height, laws"},
	{least + "adjustable: {weights: [3, 0.5]}", 3, "from 3 to 0.5", "least value"},
	{least + "adjustable: {laws: [slidng]}", 3, `"slidng"`, `did you mean "sliding"`},
	{least + "adjustable: {height: [3, 9]}", 3, "needs a height", "give"},
	{least + "height: 7\nadjustable: {height: [1, 9]}", 4, "starts at 1 m", "limits.floor"},
	{least + "height: 7\nadjustable: {height: [3, 18]}", 4, "default ceiling, 17 m", "limits.ceiling"},
	{least + "geometry: space\nlanding_target: true", 4, "in the air", "remove landing_target"},
	{least + "hieght: 5", 3, `"hieght"`, `did you mean "height"`},
	{least + "height: 5\nHeight: 6", 4, "also given on line 3", "keep one"},
	{least + "law: {name: gradeint}", 3, `"gradeint"`, `did you mean "gradient"`},
	{least + "law:\n  name: finite-time\n  a: 1.5", 5, "gain a is 1.5", "below 1"},
	{least + "law: {name: damped, k: -1}", 3, "gain k is -1", "above 0"},
	{least + "law: {name: gradient, k: 1}", 3, "takes no gains", "remove k"},
	{least + "marker: {dictionary: 4x4_60}", 3, "did you mean DICT_4X4_50", "choose"},
	{least + "failsafe: RTL", 3, `"RTL"`, `did you mean "return"`},
	{least + "failsafe: parachute", 3, `"parachute"`, "choose from hold, land, return"},
	{least + "limits:\nspeed: 1", 4, `"speed"`, "indent it under limits"},
	{least + "geometry: 3d", 3, `"3d"`, "space"},
	{least + "height: 7 m", 3, `"7 m"`, "no unit"},
	{least + "height: 1", 3, "below limits.floor", "fly higher"},
	{least + "height: 30\nlimits: {ceiling: 20}", 3, "above limits.ceiling", "fly lower"},
	{least + "limits: {speed: 50}", 3, "limits.speed is 50", "to 20"},
	{least + "vision_aiding: maybe", 3, `"maybe"`, "true or false"},
	{least + "height: 7,5", 3, "decimal comma", "7.5"},
	{least + "marker: {dictionary: 4x4_50, size: 0,4}", 3, "marker.size has a decimal comma", "0.4"},
	{least + "wind: [1,5, 2]", 3, "decimal comma", "1.5"},
	{least + "link: {endpoint: carrier-pigeon:9}", 3, "link.endpoint", "udpin:"},
	{least + "link: {endpoint: /dev/ttyAMA0,921600}", 3, "921600", "in quotes"},
	{least + "link: {signing_key: lost.txt}", 3, "lost.txt", "check the path"},
	{least + "link: {signing_key: empty.txt}", 3, "holds no signing key", "64 hexadecimal digits"},
	{"beacons: [1, 2, 3]", 1, "camera.calibration is missing", "weber calib intrinsics"},
	{"beacons: [1, 2, 3]\ncamera:\n  calibration: lost.yaml", 3, "lost.yaml", "check the path"},
	{cameraLine("source: lost.mp4"), 4, "lost.mp4", "check the path"},
	{cameraLine("size: 640x480"), 4, "1280x720", "weber calib intrinsics"},
	{cameraLine("delay: 80"), 4, "camera.delay is 80", "-0.1 to 1"},
	{cameraLine("mount: {facing: down, top: up}"), 4, "camera.mount", ""},
	{cameraLine("mount: {yaw: 90}"), 4, "radians", `"90 deg"`},
	{cameraLine("mount: {pitch: -5}"), 4, "-5 radians", `"-5 deg"`},
	{cameraLine("mount: {quaternion: [1, 1, 0, 0]}"), 4, "length 1.41", "unit quaternion"},
	{"", 1, "empty", "weber init"},
	{"just words", 1, "must hold keys", ""},
	{least + "limits:\n\tspeed: 1", 4, "not valid YAML", "not tabs"},
	{least + "---\nheight: 5", 3, "second YAML document", "one mission"},
	{least + "name: " + strings.Repeat("[", 40) + strings.Repeat("]", 40), 1, "16 levels", "check"},
	{least + "limits: &a {<<: *a}", 3, "merges more than", "write them out"},
	{"beacons: [" + strings.Repeat("1, ", 300) + "]", 1, "300 items", "256"},
}

func TestRefusalsNameFileLineAndFix(t *testing.T) {
	dir := folder(t)
	for _, c := range refusals {
		path := write(t, dir, "mission.yaml", c.text)
		_, err := Load(path)
		if err == nil {
			t.Errorf("accepted:\n%s", c.text)
			continue
		}
		rest, placed := strings.CutPrefix(err.Error(), fmt.Sprintf("%s:%d: ", path, c.line))
		_, fix, _ := strings.Cut(rest, ";")
		if !placed || !strings.Contains(rest, c.cause) || !strings.Contains(fix, c.fix) {
			t.Errorf("%.200s\ngave %v\nwant line %d, %q and the fix %q", c.text, err, c.line, c.cause, c.fix)
		}
	}
}

func TestWhatIsNoMissionIsRefused(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{
		dir:                                   "is a folder",
		dir + "/lost.yaml":                    "check the path",
		write(t, dir, "a", "\x89PNG\r\n\x00"): "not a text file",
		write(t, dir, "b", strings.Repeat("#", maxFileBytes+1)): "256 KiB",
	} {
		_, err := Load(path)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
	_, err := LoadScenario(write(t, folder(t), "m.yaml", least))
	if err == nil || !strings.Contains(err.Error(), "position is missing") {
		t.Errorf("a scenario without positions gave %v", err)
	}
}

// FuzzParse holds that any text is either refused with its line, or can be stored and read back.
func FuzzParse(f *testing.F) {
	f.Add([]byte(full))
	for _, c := range refusals {
		f.Add([]byte(c.text))
	}
	placed := regexp.MustCompile(`^m\.yaml:\d+: `)
	parse := func(text []byte) (scenario.Scenario, error) {
		return (&document{path: "m.yaml", stored: true, uncalibrated: true}).parse(text, false)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		s, err := parse(text)
		if err != nil {
			if !placed.MatchString(err.Error()) {
				t.Fatalf("the refusal has no line: %v", err)
			}
			return
		}
		stored, err := Marshal(s.Mission)
		if err != nil {
			t.Fatal(err)
		}
		again, err := parse(stored)
		if err != nil {
			t.Fatalf("%v, reading back:\n%s", err, stored)
		}
		a, b := s.Mission, again.Mission
		if a.Limits != b.Limits || a.Camera.Mount != b.Camera.Mount || len(a.Beacons) != len(b.Beacons) {
			t.Fatalf("%+v read back as %+v", a, b)
		}
	})
}
