package test

import (
	"image"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func fieldPicture(name string) string {
	return filepath.Join("..", "vision", "testdata", "markers", name)
}

func mirroredCopy(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	decoded, err := png.Decode(strings.NewReader(string(data)))
	if err != nil {
		t.Fatal(err)
	}
	img := decoded.(*image.Gray)
	for row := range slices.Chunk(img.Pix, img.Stride) {
		slices.Reverse(row)
	}
	var file strings.Builder
	if err := png.Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	path = filepath.Join(t.TempDir(), "mirrored.png")
	if err := os.WriteFile(path, []byte(file.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestDetectSaysWhichSettingWouldFindMarkers(t *testing.T) {
	for _, c := range []struct{ file, given, advice string }{
		{"inverted.png", "--dictionary 36h11", "--inverted"},
		{"double-border.png", "--dictionary 36h11", "--border 2"},
		{"double-border.png", "--dictionary 4x4_50 --inverted",
			"--dictionary DICT_APRILTAG_36h11 --border 2 --inverted=false"},
		{"arm-shadow.png", "--dictionary 36h11", "--dictionary DICT_4X4_50"},
	} {
		args := append([]string{"detect", fieldPicture(c.file)}, strings.Fields(c.given)...)
		got := mustRun(t, args...)
		if !strings.Contains(got.stdout, "no markers") ||
			!strings.Contains(got.stderr, "With "+c.advice+", a frame shows 4") {
			t.Errorf("%v: %+v", c, got)
		}
		if got = mustRun(t, append(args, strings.Fields(c.advice)...)...); strings.Count(got.stdout, "id ") != 4 {
			t.Errorf("%v, as advised: %+v", c, got)
		}
	}
	got := mustRun(t, "detect", mirroredCopy(t, fieldPicture("thin-margin.png")), "--dictionary", "36h11")
	if !strings.Contains(got.stderr, "The mirror image of a frame shows 4") {
		t.Errorf("mirrored: %+v", got)
	}
	if got = run(t, "detect", fieldPicture("nested.png"), "--dictionary", "36h11", "--border", "0"); got.code != 2 {
		t.Errorf("a border of 0: %+v", got)
	}
}

func TestAMissionsMarkerStyleIsPrintedFlownAndRecorded(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"camera.yaml", "hidden.yaml"} {
		data, err := os.ReadFile(filepath.Join("..", "examples", "scenarios", name))
		if err != nil {
			t.Fatal(err)
		}
		styled := strings.Replace(string(data), "size: 0.4}", "size: 0.4, border: 2, inverted: true}", 1)
		if err := os.WriteFile(filepath.Join(dir, name), []byte(styled), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	scenario, flight := filepath.Join(dir, "hidden.yaml"), filepath.Join(dir, "flight")
	style := []string{"--dictionary", "4x4_50", "--border", "2", "--inverted"}

	mustRun(t, "markers", scenario, "--ids", "3", "--size", "0.05", "--out", filepath.Join(dir, "m.png"))
	got := mustRun(t, append([]string{"detect", filepath.Join(dir, "m.png")}, style...)...)
	if !strings.Contains(got.stdout, "id 3 ") {
		t.Errorf("the print: %+v", got)
	}
	mustRun(t, "sim", scenario, "--duration", "1", "--record", flight)
	got = mustRun(t, append([]string{"detect", filepath.Join(flight, "video.mkv")}, style...)...)
	if first, _, _ := strings.Cut(got.stdout, "\n"); strings.Count(first, "id ") != 6 {
		t.Errorf("the flight's first frame: %s", first)
	}
	for file, key := range map[string]string{"mission.yaml": "inverted: true", "flight.json": `"marker_border": 2`} {
		if data, err := os.ReadFile(filepath.Join(flight, file)); err != nil || !strings.Contains(string(data), key) {
			t.Errorf("%s lacks %s (%v)", file, key, err)
		}
	}
}
