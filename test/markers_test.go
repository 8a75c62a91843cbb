package test

import (
	endian "encoding/binary"
	"encoding/json"
	"encoding/xml"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMarkersAreWrittenAsTheirEndingSays(t *testing.T) {
	dir := t.TempDir()
	write := func(name, ids string) result {
		out := filepath.Join(dir, name)
		return run(t, "markers", "--dictionary", "4x4_50", "--size", "0.3", "--ids", ids, "--out", out)
	}
	read := func(name string) []byte {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	write("m.PNG", "3,7")
	var found struct {
		Markers []struct {
			ID      int
			Corners [4][2]float64
		}
	}
	got := mustRun(t, "detect", filepath.Join(dir, "m-7.PNG"), "--dictionary", "4x4_50", "--json")
	err := json.Unmarshal([]byte(got.stdout), &found)
	if err != nil || len(found.Markers) != 1 || found.Markers[0].ID != 7 {
		t.Fatalf("found %s (%v)", got.stdout, err)
	}
	_, resolution, _ := strings.Cut(string(read("m-7.PNG")), "pHYs")
	corners := found.Markers[0].Corners
	side := (corners[1][0] - corners[0][0]) / float64(endian.BigEndian.Uint32([]byte(resolution)))
	if math.Abs(side-0.3) > 0.001 {
		t.Errorf("at its stated resolution the marker is %.4f m wide", side)
	}

	write("m.svg", "3")
	var svg struct {
		Width string `xml:"width,attr"`
	}
	if err := xml.Unmarshal(read("m.svg"), &svg); err != nil || svg.Width != "400.0000mm" {
		t.Errorf("the SVG is %q wide (%v)", svg.Width, err)
	}
	if write("m.pdf", "3"); !strings.HasPrefix(string(read("m.pdf")), "%PDF") {
		t.Error("m.pdf is no PDF")
	}
	if got := write("m.jpg", "3"); got.code != 2 || !strings.Contains(got.stderr, ".pdf, .png or .svg") {
		t.Errorf("a JPEG gave %+v", got)
	}
}
