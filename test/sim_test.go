package test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const stillScenario = "../examples/scenarios/still.yaml"

type simResult struct {
	Model, Law, Mode string
	RMS              float64 `json:"rms_error"`
	Held, Failsafe   bool
}

func parseSimResult(t *testing.T, stdout string) (result simResult) {
	t.Helper()
	if err := json.Unmarshal([]byte(stdout), &result); err != nil {
		t.Fatalf("%v in %q", err, stdout)
	}
	return result
}

// editScenario copies the sample scenarios, and makes replacements in one of them.
func editScenario(t *testing.T, name string, pairs ...string) string {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, name)
	if err := os.CopyFS(dir, os.DirFS("../examples/scenarios")); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, []byte(strings.NewReplacer(pairs...).Replace(string(text))), 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// TestSimHolds is the part of the manual's table that CI flies from rendered frames.
func TestSimHolds(t *testing.T) {
	for _, c := range []struct {
		scenario, model, law string
		limit                float64
	}{{"still", "px4", "gradient", 0.05}, {"sway", "ardupilot", "damped-sliding", 0.20}} {
		t.Run(c.scenario, func(t *testing.T) {
			out := filepath.Join(t.TempDir(), "flown.csv")
			result := parseSimResult(t, mustRun(t, "sim", "../examples/scenarios/"+c.scenario+".yaml", "--model", c.model, "--law", c.law, "--csv", out, "--json").stdout)
			flown := readTrajectory(t, out)
			if got := strings.Join(flown.heading, ","); got != "t,x,y,error" {
				t.Fatalf("the columns begin %s", got)
			}
			var squares, count, before float64
			for _, row := range flown.rows {
				if row[0]-before > 0.05 {
					t.Fatalf("there is no row between %v and %v s", before, row[0])
				}
				if before = row[0]; row[0] >= 30 {
					squares, count = squares+row[3]*row[3], count+1
				}
			}
			rms := math.Sqrt(squares / count)
			if !(rms <= c.limit) || math.Abs(rms-result.RMS) > 1e-4 || before != 60 || !result.Held || result.Model != c.model || result.Law != c.law {
				t.Errorf("the CSV ends at %v s with %.4f m RMS, and the result is %+v", before, rms, result)
			}
		})
	}
}

func TestSimFailsWhenGuidanceLosesTheVehicle(t *testing.T) {
	scenario := editScenario(t, "no-gps.yaml", "vision_aiding: true", "vision_aiding: false")
	got := run(t, "sim", scenario, "--no-render", "--json")
	result := parseSimResult(t, got.stdout)
	if got.code != 1 || result.Held || !result.Failsafe || result.Mode == "guided" {
		t.Errorf("the exit status is %d, and the result %+v", got.code, result)
	}
}

func TestSimNamesWhyGuidanceEnded(t *testing.T) {
	for want, edits := range map[string][]string{
		"beacon 2 cannot be found": {"[0, 2]", "[0, 2], hidden: [[0, 100]]"},
		"no beacon is in view":     {"px4, position: [1.2, -0.8]", "ardupilot, position: [20, 20]"},
	} {
		got := run(t, "sim", editScenario(t, "still.yaml", edits...), "--no-render")
		if got.code != 1 || !strings.Contains(got.stderr, "to the end: "+want) {
			t.Errorf("exit status %d, with %q; want 1 and %q", got.code, got.stderr, want)
		}
	}
}

func TestSimExplainsAMiss(t *testing.T) {
	path := editScenario(t, "still.yaml", "height: 7", "geometry: space")
	stderr := run(t, "sim", path, "--no-render", "--duration", "20").stderr
	if !strings.Contains(stderr, "below limits.floor") {
		t.Errorf("a point on the ground is not explained: %s", stderr)
	}
}

func TestSimWarnsOfAStartUnderTheGround(t *testing.T) {
	for start, warns := range map[string]bool{"[1.2, -0.8, 5]": true, "[1.2, -0.8, -5]": false} {
		got := mustRun(t, "sim", editScenario(t, "still.yaml", "[1.2, -0.8]", start), "--no-render", "--duration", "1")
		if strings.Contains(got.stderr, "write -5 to start 5 m up") != warns {
			t.Errorf("from %s: %q", start, got.stderr)
		}
	}
}

func TestSimTakesADurationWithOrWithoutAUnit(t *testing.T) {
	for _, duration := range []string{"1.5", "1.5s", "1500ms"} {
		got := mustRun(t, "sim", stillScenario, "--no-render", "--duration", duration).stdout
		if !strings.Contains(got, "px4, 1.5 s\n") {
			t.Errorf("--duration %s flew:\n%s", duration, got)
		}
	}
	if help := mustRun(t, "sim", "--help").stdout; strings.Contains(help, "(default 0") {
		t.Errorf("the help gives zero as a default:\n%s", help)
	}
}

func TestSimRefuses(t *testing.T) {
	const paper = "../examples/paper/1a-gradient.yaml"
	own := editScenario(t, "still.yaml")
	for want, args := range map[string][]string{
		"use one of gradient":  {stillScenario, "--law", "pid"},
		"use one of px4":       {stillScenario, "--model", "dji"},
		"give seconds with a":  {stillScenario, "--duration", "nan"},
		"--duration is 90000":  {stillScenario, "--duration", "25h"},
		"--duration is 0":      {stillScenario, "--duration", "0"},
		"camera.calibration":   {paper, "--model", "px4"},
		"no camera or":         {paper, "--record", t.TempDir()},
		"is also an input":     {own, "--csv", own},
		"no such file":         {stillScenario, "--csv", filepath.Join(t.TempDir(), "absent", "x.csv")},
		"1 m under the ground": {editScenario(t, "still.yaml", "[1, 1]", "[1, 1, 1]")},
	} {
		got := run(t, append([]string{"sim"}, args...)...)
		if got.code != 2 || !strings.Contains(got.stderr, want) || got.stdout != "" {
			t.Errorf("weber sim %v exited with %d, saying %q; want 2 and %q", args, got.code, got.stderr, want)
		}
	}
}

func TestDemo(t *testing.T) {
	dir := t.TempDir()
	got := mustRun(t, "demo", "--duration", "1s", "--out", dir)
	if !strings.Contains(got.stdout, "m RMS") || !strings.Contains(got.stderr, "flying 100%") {
		t.Errorf("the demo printed %q and %q", got.stdout, got.stderr)
	}
	for name, mark := range map[string]string{"report.html": "<html", "trajectory.png": "PNG", "video.mp4": "ftyp"} {
		path := filepath.Join(dir, name)
		data, err := os.ReadFile(path)
		if err != nil || !strings.Contains(string(data), mark) || !strings.Contains(got.stdout, path) {
			t.Errorf("%s is not named, or is not what its name says: %v", name, err)
		}
	}
	mustRun(t, "replay", filepath.Join(dir, "flight"), "--verify")
	mustRun(t, "sim", filepath.Join(dir, "scenarios", "convoy.yaml"), "--no-render", "--duration", "1")
	if again := run(t, "demo", "--out", dir); again.code != 2 || !strings.Contains(again.stderr, "not empty") {
		t.Errorf("a second demo in the same folder exited with %d: %s", again.code, again.stderr)
	}
}
