package test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weber/weber/internal/testenv"
)

func hexagonFile(t testing.TB, name string) string {
	return testenv.Shared(t, "flights", "hexagon", name)
}

func detectionLine(t float64, markers []string) string {
	return fmt.Sprintf(`{"t": %.4f, "markers": [%s]}`+"\n", t, strings.Join(markers, ", "))
}

// hexagonDetections is the hexagon flight's true pixels, as a user's detector would write them.
func hexagonDetections(t testing.TB) (lines []byte) {
	const start = 28.4
	rows := readNamedCells(t, hexagonFile(t, "truth.csv"))
	var markers []string
	for i, row := range rows {
		markers = append(markers, fmt.Sprintf(`{"id": %s, "center": [%s, %s]}`, row["id"], row["u"], row["v"]))
		if i == len(rows)-1 || rows[i+1]["frame"] != row["frame"] {
			line := detectionLine(cellNumber(t, row, "t")-start, markers)
			lines, markers = fmt.Appendf(lines, `{"frame": %s, %s`, row["frame"], line[1:]), nil
		}
	}
	return lines
}

func TestDetectionsAreRefused(t *testing.T) {
	dir := t.TempDir()
	replay := []string{"replay", hexagonFile(t, "mission.yaml"), "--log", hexagonFile(t, "flight.tlog"), "--detections"}
	lines := writeFootageFile(t, dir, "d.jsonl", []byte("u,v\n1,2\n"))
	for want, more := range map[string][]string{
		"does not exist":   {filepath.Join(dir, "none")},
		"is a folder":      {dir},
		"has no good line": {lines},
		"is also an input": {lines, "--bearings", lines},
	} {
		if got := run(t, append(replay, more...)...); got.code != 2 || !strings.Contains(got.stderr, want) {
			t.Errorf("%q gave %+v; want %q", more, got, want)
		}
	}
}
