package test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weber/weber/examples"
)

func TestInitPlanAndSimGoTogether(t *testing.T) {
	t.Chdir(t.TempDir())
	mustRun(t, "init", "boat/m.yaml", "--ids", "7,8,9", "--calibration", "lens.yaml")
	written, err := os.ReadFile("boat/m.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if got := run(t, "init", "boat/m.yaml"); got.code != 2 || !strings.Contains(got.stderr, "already exists") {
		t.Errorf("a second init exited with %d: %s", got.code, got.stderr)
	}
	if kept, _ := os.ReadFile("boat/m.yaml"); !bytes.Equal(kept, written) {
		t.Error("a second init changed the file")
	}
	got := mustRun(t, "plan", "boat/m.yaml")
	if strings.Count(got.stderr, "warning") != 1 || !strings.Contains(got.stderr, "no calibration") {
		t.Errorf("before the calibration, plan said: %s", got.stderr)
	}

	lens, _ := examples.FS.ReadFile("scenarios/camera.yaml")
	if err := os.WriteFile("lens.yaml", lens, 0o600); err != nil {
		t.Fatal(err)
	}
	got = mustRun(t, "plan", "boat/m.yaml", "--layout", "0,0 2,0 0,2", "--json")
	var plan struct {
		Point   [3]float64
		Heights struct{ Min, Max float64 }
		Picture string
	}
	if err := json.Unmarshal([]byte(got.stdout), &plan); err != nil {
		t.Fatal(err)
	}
	// The Fermat point of a right isosceles triangle.
	want := 1 - 1/math.Sqrt(3)
	if math.Hypot(plan.Point[0]-want, plan.Point[1]-want) > 1e-6 || plan.Heights.Min > 7 || plan.Heights.Max < 7 {
		t.Errorf("plan = %s", got.stdout)
	}
	if pictures, _ := filepath.Glob("plan*.png"); len(pictures) != 2 || plan.Picture != "plan-2.png" {
		t.Errorf("two plans left %q, and the second named %s", pictures, plan.Picture)
	}
	mustRun(t, "sim", "boat/m.yaml", "--no-render", "--duration", "5")
}

func TestInitAndPlanRefuseBadFlags(t *testing.T) {
	unplaced := writeFootageFile(t, t.TempDir(), "mission.yaml", []byte("beacons: [1, 2, 3]\n"))
	t.Chdir(t.TempDir())
	for want, args := range map[string][]string{
		"takes --layout":   {"plan", unplaced},
		"at least three":   {"init", "--ids", "1,2"},
		"2 is repeated; ":  {"init", "--ids", "1,2,2"},
		"decimal comma":    {"init", "--size", "0,4"},
		"1.5 or 1500":      {"init", "--height", "1,500"},
		"no kind of link":  {"init", "--connect", "pigeon:1"},
		"name a mission":   {"plan"},
		"is no place":      {"plan", "--layout", "0,0 1,1 north"},
		"--fov is NaN":     {"plan", "--layout", "0,0 1,1 0,1", "--fov", "nan"},
		"ends in .png":     {"plan", "--layout", "0,0 1,1 0,1", "--out", "mission.yaml"},
		"is no address to": {"sim", "s.yaml", "--listen", "a:b:c"},
	} {
		if got := run(t, args...); got.code != 2 || !strings.Contains(got.stderr, want) {
			t.Errorf("%q exited with %d: %s; want 2 and %q", args, got.code, got.stderr, want)
		}
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("they left %v", left)
	}
}
